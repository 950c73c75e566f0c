#include "run/check.h"

#include "adapt/forecast.h"
#include "deck/groups.h"
#include "run/method_choice.h"
#include "run/reading.h"

/* What rank 0 finds of its machine. */
typedef struct measurements {
    cq_rates rates;
    double planning_seconds, memory_per_rank;
} measurements;

static cq_status measure(const cq_job *job, const cq_discretisation *discrete,
                         const cq_workload *work, measurements *found, cq_error *error) {
    *found = (measurements){.planning_seconds = job->seconds[CQWAVE_PHASE_PLAN],
                            .memory_per_rank = job->meant_for.memory_per_rank};
    CQ_TRY_ALL(job->comm,
               job->rank == 0 ? cq_measure_rates(discrete, work, &found->rates, error) : CQWAVE_OK,
               error);
    MPI_Bcast(found, sizeof *found, MPI_BYTE, 0, job->comm);
    return CQWAVE_OK;
}

static cq_status take_notes(cq_pool *pool, const cq_deck *deck, cq_notes *notes, cq_error *error) {
    CQ_TRY(cq_note_groups(pool, &deck->problem.scene, notes, error));
    return cq_notes_copy(pool, deck->notes.count, deck->notes.lines, notes, error);
}

cq_status cq_run_check(cq_job *job, const cq_settings *settings, cq_own_data own_data,
                       cqwave_forecast *forecast, double seconds[CQWAVE_PHASE_COUNT],
                       cq_notes *notes, cq_error *error) {
    CQ_SCRATCH(scratch);
    const cq_deck *deck;
    const cq_excitation *excitation;
    cq_discretisation discrete;
    measurements found;
    const int ranks = job->meant_for.ranks;
    CQ_TRY(cq_run_read(&scratch, job, settings, own_data, &deck, error));
    const cq_problem *problem = &deck->problem;
    CQ_TRY_ALL(job->comm, take_notes(job->warnings.pool, deck, notes, error), error);
    CQ_TRY(cq_survey_data(&scratch, job, problem, &excitation, error));
    CQ_TRY(cq_discretise_deck(&scratch, job, &deck, excitation, NULL, &discrete, error));
    problem = &deck->problem;
    cq_job_lap(job, CQWAVE_PHASE_PLAN);
    CQ_TRY_ALL(job->comm, cq_warn_early(&discrete, &job->warnings, error), error);
    cq_workload work = cq_run_workload(&discrete, ranks);
    const cq_workload alone = cq_run_workload(&discrete, 1);
    CQ_TRY(measure(job, &discrete, &work, &found, error));
    work.measures = &found.rates.solver;

    const double memory_per_rank = found.memory_per_rank;
    const int group_count = cq_group_count(&work, memory_per_rank);
    forecast->sizes = cq_public_sizes(&discrete, ranks, group_count);
    forecast->memory_per_rank = cq_memory_per_rank(&work, group_count);
    forecast->output_bytes =
        cq_predict_result_bytes(&work, discrete.equation->basis, problem->store_density);
    forecast->checkpoint_bytes = cq_predict_checkpoint_bytes(&work, discrete.equation->basis);
    const cq_overheads overheads = {found.planning_seconds, forecast->output_bytes,
                                    problem->transform_ranks};
    forecast->one_rank_seconds = cq_predict_seconds(&alone, 1, &found.rates, overheads, seconds);
    forecast->total_seconds =
        cq_predict_seconds(&work, group_count, &found.rates, overheads, seconds);

    /* The job may be meant for larger nodes than this one, so this is no error. */
    cq_error shortage;
    const bool fits =
        cq_check_memory(problem, &work, group_count, memory_per_rank, &shortage) == CQWAVE_OK;
    return cq_agree(job->comm, fits ? CQWAVE_OK : cq_warn(&job->warnings, shortage.message, error),
                    error);
}
