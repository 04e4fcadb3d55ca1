/* basis DEGREES ANGLES prints the fundamental solution of q = 1 on that grid, for figures.py. A row has the
 * n for which a_n(1) = 1; 0 for a or 1 for b, as in distributed/tau.h; a mode; and its Chebyshev
 * coefficients, each as two numbers. */
#include <stdio.h>
#include <stdlib.h>

#include "base/system.h"
#include "distributed/fundamental.h"

static void print_basis(const fundamental *solutions)
{
    const tau_operator *tau = &solutions->tau;
    for (int n = 0; n < solutions->rim.modes; n++)
        for (int which = 0; which < 2; which++)
            for (int mode = -tau->half; mode < tau->half; mode++) {
                const double complex *terms =
                    solutions->basis + (size_t)n * tau->size + tau_index(tau, 0, which, mode, 0);
                printf("%d %d %d", n, which, mode);
                for (int j = 0; j < tau->degrees; j++)
                    printf(" %.17g %.17g", creal(terms[j]), cimag(terms[j]));
                putchar('\n');
            }
}

static int size_in(const char *word)
{
    char *end;
    long size = strtol(word, &end, 10);
    return !*end && size >= 4 && size <= 2 * RIM_MAX_MODES ? (int)size : 0;
}

int main(int count, char **words)
{
    if (count != 3 || !size_in(words[1]) || !size_in(words[2])) {
        fprintf(stderr, "usage: basis DEGREES ANGLES, each from 4 to %d\n", 2 * RIM_MAX_MODES);
        return 2;
    }
    MPI_Init(NULL, NULL);
    team ranks = team_from_comm(MPI_COMM_WORLD);
    fundamental_request request = {.reach = 1,
                                   .tol = 1e-14,
                                   .nr = size_in(words[1]),
                                   .nphi = size_in(words[2]),
                                   .memory = system_memory(ranks.size),
                                   .keep_basis = true};
    dbar_potential *potential = NULL;
    fundamental *solutions = NULL;
    dbar_code code = dbar_potential_from_expression("1", NULL, &potential);
    if (!code)
        code = fundamental_create(&ranks, potential, &request, &solutions);
    if (code)
        fprintf(stderr, "basis: %s\n", dbar_last_error());
    else if (ranks.rank == 0)
        print_basis(solutions);
    fundamental_destroy(solutions);
    dbar_potential_destroy(potential);
    team_free(&ranks);
    MPI_Finalize();
    return code ? 1 : 0;
}
