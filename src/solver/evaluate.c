/* New receivers from stored densities: the flow without its solves. */
#include "solver/flow.h"
#include "solver/resources.h"
#include "solver/resume.h"

static cq_status read_stored(cq_pool *pool, const char *path, const cq_settings *receivers,
                             cq_stored *stored, cq_settings **settings, cq_error *error) {
    cq_settings *original;
    CQ_TRY(cq_result_read(pool, path, stored, error));
    if (!stored->has_density) {
        return CQ_BAD_INPUT(error, "%s: holds no densities; run again with output.density = true",
                            path);
    }
    CQ_TRY(cq_settings_create(pool, &original, error));
    CQ_TRY(cq_settings_parse(original, path, stored->deck, error));
    return cq_settings_for_receivers(pool, original, receivers, settings, error);
}

static bool same_unknowns(const cq_run *run, const cq_stored *stored) {
    const cq_space *space = run->system.space;
    const double slack = 1e-9 * cq_box_diagonal(run->problem->scene.bounds);
    bool same = space->unknown_count == stored->unknown_count;
    for (size_t j = 0; same && j < space->unknown_count; j++) {
        const cq_vec place = space->emitters[j * space->emitters_per_unknown].point;
        same = cq_distance(place, stored->unknown_places[j]) <= slack;
    }
    return same;
}

static cq_status refuse_other_problem(const char *path, cq_error *error) {
    return CQ_BAD_INPUT(error,
                        "%s: its densities belong to another problem: the deck may change the "
                        "receivers alone, and the files that the run read must be as they were",
                        path);
}

static cq_status evaluate(cq_pool *pool, cq_run *run, const cqwave_problem *receivers,
                          const char *path, cq_error *error) {
    cq_stored stored;
    cq_settings *settings;
    cq_system *system = &run->system;
    CQ_TRY(cq_agree(run->comm,
                    read_stored(&run->pool, path, receivers->settings, &stored, &settings, error),
                    error));
    CQ_TRY(cq_read_problem(run, settings, receivers->own_data, error));
    if (run->problem->physics_fingerprint != stored.physics_fingerprint) {
        return refuse_other_problem(path, error);
    }
    CQ_TRY(cq_claim_result(pool, run, error));
    if (run->report.already_finished) {
        return CQWAVE_OK;
    }
    CQ_TRY(cq_survey_data(run, error));
    CQ_TRY(cq_make_plan(run, &stored.layout, error));
    CQ_TRY(cq_choose_sizes(run, &stored.sizes, error));
    CQ_TRY(cq_discretise(run, error));
    CQ_TRY(cq_agree(run->comm,
                    same_unknowns(run, &stored) ? CQWAVE_OK : refuse_other_problem(path, error),
                    error));

    cq_workload work = cq_workload_of(run, system);
    work.rows = 0; /* there is no matrix */
    CQ_TRY(cq_check_memory(&work, run->ranks, run->memory_per_rank, error));
    run->report.sizes.solves = 0;
    cq_announce(run, run->ranks, run->ranks);
    CQ_TRY(cq_warn_early(run, error));
    CQ_TRY(cq_deal_solves(&run->pool, run, run->ranks, NULL, system, error));
    CQ_TRY(cq_agree(run->comm,
                    cq_result_read_densities(path, system->deal.own_count, system->deal.own_solves,
                                             system->densities, error),
                    error));
    cq_run_lap(run, CQWAVE_PHASE_PLAN);
    return cq_deliver(run, error);
}

cqwave_status cqwave_evaluate(MPI_Comm comm, const char *stored_path,
                              const cqwave_problem *receivers, const cqwave_options *options,
                              cqwave_solution **solution, cqwave_error *error) {
    return cq_run_flow(evaluate, comm, receivers, stored_path, options, solution, error);
}
