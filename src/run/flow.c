#include "run/flow.h"

#include "run/assessment.h"
#include "run/grouping.h"
#include "run/marching.h"
#include "run/method_choice.h"
#include "run/reading.h"
#include "run/receivers.h"
#include "run/resume.h"
#include "run/snapshots.h"
#include "run/solver_choice.h"

cq_status cq_run_solve(cq_pool *pool, cq_job *job, const cq_settings *settings,
                       cq_own_data own_data, cq_outcome *outcome, cq_error *error) {
    CQ_SCRATCH(scratch);
    const cq_deck *deck;
    CQ_TRY(cq_run_read(pool, job, settings, own_data, &deck, error));
    const cq_problem *problem = &deck->problem;
    CQ_TRY(cq_claim_result(&scratch, job, problem, NULL, &outcome->report.already_finished, error));
    if (outcome->report.already_finished) {
        return CQWAVE_OK;
    }
    CQ_TRY(cq_check_least_memory(job, problem, error));

    const cq_excitation *excitation;
    const cq_checkpoint_header *earlier;
    cq_discretisation discrete;
    CQ_TRY(cq_survey_data(&scratch, job, problem, &excitation, error));
    CQ_TRY(cq_find_checkpoint(&scratch, job, problem, &excitation->profile, &earlier, error));
    const cq_earlier_choice *resumed =
        earlier ? &(cq_earlier_choice){earlier->layout, earlier->sizes, job->options.result_path}
                : NULL;
    CQ_TRY(cq_discretise_deck(&scratch, job, &deck, excitation, resumed, &discrete, error));
    cq_workload work;
    int group_count;
    CQ_TRY(cq_choose_groups(&scratch, job, &discrete, &work, &group_count, error));
    outcome->report.sizes = cq_public_sizes(&discrete, job->ranks, group_count);
    CQ_TRY(cq_run_announce(job, &discrete, &outcome->report.sizes, error));

    cq_data_mark mark;
    cq_densities densities;
    CQ_TRY(cq_share_mark(job, &discrete, &mark, error));
    CQ_TRY(problem->time.marching ? cq_march(&scratch, job, &discrete, &work, &densities, error)
                                  : cq_solve_and_save(&scratch, job, &discrete, mark, &work,
                                                      group_count, earlier, &densities, error));
    CQ_TRY(cq_run_deliver(pool, job, deck, &densities, mark, outcome, error));
    if (job->rank == 0 && job->options.result_path) {
        cq_checkpoint_remove(job->options.result_path);
    }
    return CQWAVE_OK;
}

cq_status cq_run_announce(cq_job *job, const cq_discretisation *discrete, const cqwave_sizes *sizes,
                          cq_error *error) {
    if (job->options.planned) {
        job->options.planned(sizes, job->options.context);
    }
    CQ_TRY_ALL(job->comm, cq_warn_early(discrete, &job->warnings, error), error);
    cq_job_lap(job, CQWAVE_PHASE_PLAN);
    return CQWAVE_OK;
}

typedef struct ending {
    cq_job *job;
    cqwave_report *report;
} ending;

static const cqwave_report *finish(void *context) {
    const ending *end = context;
    cq_job_finish(end->job, end->report);
    return end->report;
}

/* High-order panels are searched for again, so a search that its budget ended must keep that. */
static cq_status resolve(cq_pool *pool, const cq_deck *deck, const cq_size_choice *choice,
                         int group_size, const char **text, cq_error *error) {
    if (choice->sizes.high_order.count > 0 && choice->expected > 0 &&
        choice->expected >= choice->target) {
        CQ_TRY(cq_deck_keep_unasked(pool, &deck, error));
    }
    return cq_deck_resolve(pool, deck, choice->sizes, group_size, text, error);
}

cq_status cq_run_deliver(cq_pool *pool, cq_job *job, const cq_deck *deck,
                         const cq_densities *densities, cq_data_mark mark, cq_outcome *outcome,
                         cq_error *error) {
    const cq_discretisation *discrete = densities->discrete;
    CQ_SCRATCH(scratch);
    cqwave_report *report = &outcome->report;
    cq_result result = {discrete, .densities = densities, .mark = mark};
    CQ_TRY(cq_evaluate_probes(pool, job, densities, &result.probes, error));
    CQ_TRY(cq_evaluate_farfield(pool, job, densities, &result.farfield, error));
    CQ_TRY(cq_evaluate_snapshots(&scratch, job, densities, &result.snapshots, error));
    CQ_TRY(cq_assess(pool, job, &result, report, error));
    CQ_TRY(cq_evaluate_surface(&scratch, job, densities, &result.surface, error));
    cq_job_lap(job, CQWAVE_PHASE_RECEIVERS);
    *outcome =
        (cq_outcome){&deck->problem, *report, result.probes, result.farfield, result.verdict};
    if (!job->options.result_path) {
        cq_job_finish(job, report);
        return CQWAVE_OK;
    }
    CQ_TRY_ALL(
        job->comm,
        resolve(&scratch, deck, &discrete->choice, report->sizes.group_size, &result.deck, error),
        error);
    return cq_result_write(job->comm, job->options.result_path, &result, finish,
                           &(ending){job, report}, error);
}
