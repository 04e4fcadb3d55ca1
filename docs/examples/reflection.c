/* cc reflection.c $(pkg-config --cflags --libs dbar) */
#include <complex.h>
#include <dbar.h>
#include <stdio.h>

int main(void)
{
    dbar_potential *q = NULL;
    dbar_plan *plan = NULL;
    dbar_complex k[] = {0, 1, 6 + 8 * I};
    dbar_value R[3];
    int failed = dbar_potential_from_expression("1", NULL, &q) || dbar_plan_create(q, NULL, &plan) ||
                 dbar_reflection(plan, 3, k, R);
    if (failed)
        fprintf(stderr, "%s\n", dbar_last_error());
    for (int i = 0; !failed && i < 3; i++)
        printf("%.15f %+.15f %s\n", creal(R[i].value), cimag(R[i].value), dbar_status_name(R[i].status));
    dbar_plan_destroy(plan);
    dbar_potential_destroy(q);
    return failed;
}
