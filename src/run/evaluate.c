#include "run/evaluate.h"

#include "deck/syntax.h"
#include "run/planning.h"
#include "run/resume.h"
#include "run/stored_sizes.h"

static cq_status refuse_other_problem(const char *path, cq_error *error) {
    return CQ_BAD_INPUT(error,
                        "%s: its densities belong to another problem: the deck may change the "
                        "receivers alone, and the files that the run read must be as they were",
                        path);
}

static cq_status read_stored(cq_pool *pool, const char *path, const cq_settings *receivers,
                             cq_own_data own_data, cq_stored *stored, const cq_deck **deck,
                             cq_error *error) {
    cq_settings *original;
    cq_settings *merged;
    CQ_TRY(cq_result_read(pool, path, stored, error));
    if (!stored->has_density) {
        return CQ_BAD_INPUT(error, "%s: holds no densities; run again with output.density = true",
                            path);
    }
    CQ_TRY(cq_settings_create(pool, &original, error));
    CQ_TRY(cq_settings_parse(original, path, stored->deck, error));
    CQ_TRY(cq_settings_for_receivers(pool, original, receivers, &merged, error));
    CQ_TRY(cq_deck_read(pool, merged, own_data, deck, error));
    if (!(*deck)->problem.steps_given) {
        CQ_TRY(cq_deck_set_steps(pool, stored->steps, deck, error));
    }
    CQ_TRY(cq_deck_set_method(pool, cq_method_of(stored->sizes), deck, error));
    CQ_TRY(cq_deck_match_stored(pool, stored->physics_fingerprint, deck, error));
    const bool same = (*deck)->problem.physics_fingerprint == stored->physics_fingerprint;
    return same ? cq_check_stored_solver(&(*deck)->problem, path, stored->sizes.solver, error)
                : refuse_other_problem(path, error);
}

/* Without a callback there is nothing to compare, and the densities need none. */
static cq_status check_data(const cq_job *job, const cq_problem *problem, const char *path,
                            cq_data_mark mark, cq_error *error) {
    bool fit = true;
    if (job->rank == 0 && problem->own_data.function) {
        CQ_TRY(cq_data_fit_mark(problem, mark, &fit, error));
    }
    return fit ? CQWAVE_OK
               : CQ_BAD_INPUT(error,
                              "%s: its densities belong to other boundary data; set the callback "
                              "that the run had, or solve again",
                              path);
}

static cq_status check_basis(const cq_discretisation *discrete, const char *path,
                             const cq_stored *stored, cq_error *error) {
    const cq_basis *basis = discrete->equation->basis;
    /* Another machine's rounding may move a point, but by far less than this. */
    const double slack = 1e-9 * cq_box_diagonal(discrete->problem->scene.bounds);
    bool same = basis->count == stored->unknown_count;
    for (size_t j = 0; same && j < basis->count; j++) {
        same = cq_distance(cq_basis_anchor(basis, j), stored->unknown_places[j]) <= slack;
    }
    return same ? CQWAVE_OK : refuse_other_problem(path, error);
}

cq_status cq_run_evaluate(cq_pool *pool, cq_job *job, const char *stored_path,
                          const cq_settings *receivers, cq_own_data own_data, cq_outcome *outcome,
                          cq_error *error) {
    CQ_SCRATCH(scratch);
    cq_stored stored;
    const cq_deck *deck;
    CQ_TRY_ALL(job->comm,
               read_stored(pool, stored_path, receivers, own_data, &stored, &deck, error), error);
    const cq_problem *problem = &deck->problem;
    CQ_TRY_ALL(job->comm, check_data(job, problem, stored_path, stored.mark, error), error);
    CQ_TRY(cq_claim_result(&scratch, job, problem, &stored.mark, &outcome->report.already_finished,
                           error));
    if (outcome->report.already_finished) {
        return CQWAVE_OK;
    }
    const cq_excitation *excitation;
    cq_discretisation discrete;
    stored.sizes.had_own_data = stored.mark.node_count > 0;
    CQ_TRY(cq_survey_data(&scratch, job, problem, &excitation, error));
    CQ_TRY(cq_discretise(&scratch, job, problem, excitation,
                         &(cq_earlier_choice){stored.layout, stored.sizes, stored_path}, &discrete,
                         error));
    CQ_TRY_ALL(job->comm, check_basis(&discrete, stored_path, &stored, error), error);

    cq_workload work = cq_run_workload(&discrete, job->ranks);
    work.system.rows = 0; /* there is no matrix */
    CQ_TRY(cq_check_memory(problem, &work, job->ranks, job->memory_per_rank, error));
    outcome->report.sizes = cq_public_sizes(&discrete, job->ranks, job->ranks);
    outcome->report.sizes.solves = 0;
    CQ_TRY(cq_run_announce(job, &discrete, &outcome->report.sizes, error));

    cq_densities densities;
    CQ_TRY(cq_deal_solves(&scratch, job, &discrete, job->ranks, NULL, &densities, error));
    CQ_TRY_ALL(job->comm,
               cq_result_read_densities(stored_path, densities.deal.own_count,
                                        densities.deal.own_solves, densities.values, error),
               error);
    cq_job_lap(job, CQWAVE_PHASE_PLAN);
    return cq_run_deliver(pool, job, deck, &densities, stored.mark, outcome, error);
}
