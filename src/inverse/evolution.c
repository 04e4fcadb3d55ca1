#include "inverse/evolution.h"

#include "base/options.h"
#include "table/format.h"

static dbar_code read_request(const dbar_evolution *given, const potential_facts *facts,
                              dbar_evolution *request)
{
    TRY(options_overlay(given, request, sizeof *request));
    if (facts->table.present)
        return FAIL(DBAR_ERROR_INPUT,
                    "a potential made from a table of R cannot be evolved; give it a time instead");
    if (!request->times || request->time_count < 1 || request->time_count > MAX_FRAMES)
        return FAIL(DBAR_ERROR_INPUT, "evolving needs from 1 to %d times", MAX_FRAMES);
    for (size_t i = 0; i < request->time_count; i++)
        if (!isfinite(request->times[i]))
            return FAIL(DBAR_ERROR_INPUT, "the time %g is not finite", request->times[i]);
    if (!(request->kcut >= 0 && isfinite(request->kcut)))
        return FAIL(DBAR_ERROR_INPUT, "`kcut` is %g; it must be positive", request->kcut);
    return DBAR_OK;
}

dbar_code evolution_start(const k_solver *initial, const dbar_evolution *request, evolution *self)
{
    run *work = initial->work;
    point_set first_grid;
    *self = (evolution){work, DBAR_EVOLUTION_INIT};
    TRY(read_request(request, &initial->potential->facts, &self->request));
    TRY(solver_create(work, initial->potential, dbar_evolution_radius_tol(work->options.tol),
                      &self->forward));
    self->centre = initial->potential->facts.centre;
    self->forward.potential->facts.centre = 0;
    TRY(scatter_choose_cut(&self->forward, work->options.tol, &self->request.kcut));
    return scatter_points(&self->forward, self->request.kcut, 0, &first_grid);
}

void evolution_free(evolution *self)
{
    solver_destroy(&self->forward);
    reflection_free(&self->table);
}

static dbar_code run_frame(evolution *self, size_t frame, frame_fn visit, void *data)
{
    const team *ranks = &self->work->ranks;
    const dbar_evolution *request = &self->request;
    dbar_inverse_options options = {sizeof options, request->times[frame], request->kcut,
                                    .insist = request->insist};
    dbar_potential *potential = NULL;
    k_solver solver = {0};
    dbar_code code = team_agree(
        ranks, ranks->rank == 0 ? reflection_potential(&self->table, &options, &potential) : DBAR_OK);
    if (potential)
        potential->facts.table.centre = self->centre;
    if (!code)
        code = solver_create(self->work, potential, self->work->options.tol, &solver);
    dbar_potential_destroy(potential);
    if (!code && solver.potential->facts.error >= self->worst.error)
        self->worst = solver.potential->facts;
    if (!code)
        code = visit(data, &solver, frame);
    solver_destroy(&solver);
    return code;
}

dbar_code evolution_run(evolution *self, store *saved, frame_fn visit, void *data)
{
    TRY(scatter_table(&self->forward, saved, self->work->options.tol, self->request.kcut, &self->table));
    solver_destroy(&self->forward);
    for (size_t frame = 0; frame < self->request.time_count; frame++)
        TRY(run_frame(self, frame, visit, data));
    return DBAR_OK;
}
