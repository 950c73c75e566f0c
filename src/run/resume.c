#include "run/resume.h"

#include <unistd.h>

#include "adapt/window.h"
#include "base/blas.h"
#include "base/hash.h"
#include "result/result.h"
#include "run/panel_lists.h"
#include "run/stored_sizes.h"

static cq_status mark_here(const cq_problem *problem, cq_space_sizes sizes, cq_data_mark *mark,
                           cq_error *error) {
    double horizon;
    CQ_TRY(cq_window_horizon(problem, &horizon, error));
    return cq_mark_data(problem, sizes, horizon, mark, error);
}

cq_status cq_share_mark(const cq_job *job, const cq_discretisation *discrete, cq_data_mark *mark,
                        cq_error *error) {
    const bool acts = job->rank == 0 && job->options.result_path;
    *mark = (cq_data_mark){0};
    CQ_TRY_ALL(job->comm,
               acts ? mark_here(discrete->problem, discrete->choice.sizes, mark, error) : CQWAVE_OK,
               error);
    MPI_Bcast(mark, sizeof *mark, MPI_BYTE, 0, job->comm);
    return CQWAVE_OK;
}

/* A checkpoint's. A caller's own boundary data are known only by what they gave. */
static uint64_t fingerprint_of(uint64_t physics, cq_data_mark mark) {
    return mark.node_count > 0 ? cq_hash(physics, &mark.sum, sizeof mark.sum) : physics;
}

/* That of version 1.0.0, whose checkpoints must still resume. It is blind to a change of sign. */
static uint64_t first_fingerprint_of(const cq_problem *problem, const cq_profile *profile) {
    uint64_t hash = problem->physics_fingerprint;
    if (problem->own_data.function) {
        hash = cq_hash(hash, &profile->peak, sizeof profile->peak);
        hash = cq_hash(hash, &profile->typical_frequency, sizeof profile->typical_frequency);
    }
    return hash;
}

/* A run that was killed just after writing its result has left its checkpoint. */
static void remove_spent_checkpoint(cq_pool *pool, const char *path, const cq_stored *stored) {
    cq_checkpoint_header header;
    cq_error ignored;
    bool found;
    if (cq_checkpoint_read_header(pool, path, &header, &found, &ignored) == CQWAVE_OK && found &&
        header.physics_fingerprint == fingerprint_of(stored->physics_fingerprint, stored->mark) &&
        cq_sizes_agree(stored->sizes, header.sizes)) {
        cq_checkpoint_remove(path);
    }
}

static bool has_same_deck(const cq_problem *problem, const cq_stored *stored) {
    return stored->physics_fingerprint == problem->physics_fingerprint &&
           stored->receivers_fingerprint == problem->receivers_fingerprint &&
           cq_sizes_fit(problem->sizes, stored->sizes);
}

static bool has_finished(const cq_deck *deck, const cq_stored *stored) {
    CQ_SCRATCH(scratch);
    cq_error ignored;
    bool fit = false;
    return (deck->problem.steps_given ||
            cq_deck_set_steps(&scratch, stored->steps, &deck, &ignored) == CQWAVE_OK) &&
           cq_deck_set_method(&scratch, cq_method_of(stored->sizes), &deck, &ignored) ==
               CQWAVE_OK &&
           has_same_deck(&deck->problem, stored) &&
           cq_data_fit_mark(&deck->problem, stored->mark, &fit, &ignored) == CQWAVE_OK && fit;
}

/* Faults in the files are met later. */
cq_precedent cq_find_precedent(const cq_job *job, const cq_deck *deck) {
    const char *path = job->options.result_path;
    if (!path || !job->options.resume) {
        return (cq_precedent){0};
    }
    CQ_SCRATCH(scratch);
    cq_error ignored;
    cq_stored stored;
    if (cq_result_read(&scratch, path, &stored, &ignored) == CQWAVE_OK &&
        has_finished(deck, &stored)) {
        return (cq_precedent){true, stored.steps, cq_method_of(stored.sizes)};
    }
    cq_checkpoint_header header;
    bool found = false;
    cq_checkpoint_read_header(&scratch, path, &header, &found, &ignored);
    return found ? (cq_precedent){true, header.steps, cq_method_of(header.sizes)}
                 : (cq_precedent){0};
}

static cq_status claim_here(cq_pool *pool, const cq_job *job, const cq_problem *problem,
                            const cq_data_mark *origin, bool *finished, cq_error *error) {
    const char *path = job->options.result_path;
    CQ_TRY(cq_result_claim(pool, path, error));
    if (access(path, F_OK) != 0) {
        return CQWAVE_OK;
    }
    cq_stored stored;
    *finished = job->options.resume && cq_result_read(pool, path, &stored, error) == CQWAVE_OK &&
                has_same_deck(problem, &stored);
    const bool same_deck = *finished;
    if (same_deck && origin) {
        *finished = cq_marks_agree(stored.mark, *origin);
    } else if (same_deck) {
        CQ_TRY(cq_data_fit_mark(problem, stored.mark, finished, error));
    }
    if (*finished) {
        remove_spent_checkpoint(pool, path, &stored);
    }
    if (*finished || job->options.force) {
        return CQWAVE_OK;
    }
    return CQ_BAD_INPUT(error, "%s: the file exists%s; use --force to replace it, or another name",
                        path,
                        same_deck             ? ", and was made with other boundary data"
                        : job->options.resume ? ", and is not the result of this deck"
                                              : "");
}

cq_status cq_match_checkpoint(cq_pool *pool, const cq_job *job, const cq_deck **deck,
                              cq_error *error) {
    CQ_SCRATCH(scratch);
    const char *path = job->options.result_path;
    cq_checkpoint_header header = {.physics_fingerprint = (*deck)->problem.physics_fingerprint};
    bool found;
    if (job->rank == 0 && path && job->options.resume && (*deck)->read_otherwise_before) {
        cq_checkpoint_read_header(&scratch, path, &header, &found,
                                  error); /* faults are met later */
    }
    MPI_Bcast(&header.physics_fingerprint, 1, MPI_UINT64_T, 0, job->comm);
    return cq_agree(job->comm, cq_deck_match_stored(pool, header.physics_fingerprint, deck, error),
                    error);
}

cq_status cq_claim_result(cq_pool *pool, const cq_job *job, const cq_problem *problem,
                          const cq_data_mark *origin, bool *already_finished, cq_error *error) {
    const bool acts = job->rank == 0 && job->options.result_path;
    *already_finished = false;
    CQ_TRY_ALL(job->comm,
               acts ? claim_here(pool, job, problem, origin, already_finished, error) : CQWAVE_OK,
               error);
    MPI_Bcast(already_finished, 1, MPI_C_BOOL, 0, job->comm);
    return CQWAVE_OK;
}

static cq_status find_here(cq_pool *pool, const cq_job *job, const cq_problem *problem,
                           const cq_profile *profile, cq_checkpoint_header *header, bool *found,
                           cq_error *error) {
    const char *path = job->options.result_path;
    if (job->options.force && !job->options.resume) {
        return CQWAVE_OK;
    }
    CQ_TRY(cq_checkpoint_read_header(pool, path, header, found, error));
    if (!*found) {
        return CQWAVE_OK;
    }
    if (!job->options.resume) {
        return CQ_BAD_INPUT(
            error,
            "%s: an unfinished run left a checkpoint; use --resume to finish it, or "
            "--force to start afresh",
            path);
    }
    cq_data_mark mark;
    CQ_TRY(mark_here(problem, header->sizes, &mark, error));
    const bool same =
        header->physics_fingerprint == fingerprint_of(problem->physics_fingerprint, mark) ||
        header->physics_fingerprint == first_fingerprint_of(problem, profile);
    CQ_TRY(same ? cq_check_stored_solver(problem, path, header->sizes.solver, error) : CQWAVE_OK);
    if (!same || !cq_sizes_fit(problem->sizes, header->sizes)) {
        return CQ_BAD_INPUT(
            error,
            "%s: the checkpoint belongs to another problem: the deck, or a file that "
            "it names, has changed%s; restore it, or use --force without --resume to "
            "start afresh",
            path, problem->own_data.function ? ", or the callback's boundary data have" : "");
    }
    return CQWAVE_OK;
}

cq_status cq_find_checkpoint(cq_pool *pool, const cq_job *job, const cq_problem *problem,
                             const cq_profile *profile, const cq_checkpoint_header **earlier,
                             cq_error *error) {
    cq_checkpoint_header *header = cq_pool_allocate(pool, 1, sizeof *header, error);
    bool found = false;
    const bool acts = job->rank == 0 && job->options.result_path;
    const cq_status status = !header ? CQWAVE_FAILURE
                             : acts  ? find_here(pool, job, problem, profile, header, &found, error)
                                     : CQWAVE_OK;
    CQ_TRY_ALL(job->comm, status, error);
    MPI_Bcast(&found, 1, MPI_C_BOOL, 0, job->comm);
    MPI_Bcast(header, sizeof *header, MPI_BYTE, 0, job->comm);
    *earlier = found ? header : NULL;
    return found ? cq_share_panels(pool, job, &header->sizes.high_order, error) : CQWAVE_OK;
}

static cq_status open_checkpoint(cq_pool *pool, const cq_job *job,
                                 const cq_discretisation *discrete, cq_data_mark mark,
                                 const cq_checkpoint_header *earlier, cq_checkpoint **checkpoint,
                                 cq_error *error) {
    const char *path = job->options.result_path;
    const size_t unknown_count = discrete->equation->basis->count;
    if (earlier && earlier->unknown_count != unknown_count) {
        return CQ_BAD_INPUT(error, "%s: the checkpoint is for another discretisation", path);
    }
    const cq_problem *problem = discrete->problem;
    cq_checkpoint_header header =
        earlier ? *earlier
                : (cq_checkpoint_header){fingerprint_of(problem->physics_fingerprint, mark),
                                         problem->time.steps, discrete->choice.sizes,
                                         .unknown_count = unknown_count};
    header.layout = discrete->plan.layout; /* whose lists are on every rank */
    const bool creates = job->rank == 0 && !earlier;
    CQ_TRY_ALL(job->comm, creates ? cq_checkpoint_create(path, &header, error) : CQWAVE_OK, error);
    return cq_agree(job->comm, cq_checkpoint_open(pool, path, &header, checkpoint, error), error);
}

/* Each rank tests some of the records. */
static cq_status find_saved(cq_pool *pool, const cq_job *job, const cq_checkpoint_header *earlier,
                            cq_checkpoint *checkpoint, bool **done, cq_error *error) {
    const size_t count = earlier->layout.solve_count;
    cq_complex *density = cq_pool_allocate(pool, earlier->unknown_count, sizeof *density, error);
    *done = cq_pool_allocate(pool, count, sizeof **done, error);
    CQ_TRY_ALL(job->comm, density && *done ? CQWAVE_OK : CQWAVE_FAILURE, error);
    for (size_t solve = (size_t)job->rank; solve < count; solve += (size_t)job->ranks) {
        (*done)[solve] = cq_checkpoint_load(checkpoint, solve, density);
    }
    MPI_Allreduce(MPI_IN_PLACE, *done, cq_narrow(count), MPI_C_BOOL, MPI_LOR, job->comm);
    return CQWAVE_OK;
}

static cq_status load_saved(const char *path, cq_checkpoint *checkpoint, const bool *done,
                            cq_densities *densities, cq_error *error) {
    for (size_t slot = 0; done && slot < densities->deal.own_count; slot++) {
        const size_t solve = densities->deal.own_solves[slot];
        if (done[solve] && !cq_checkpoint_load(checkpoint, solve, cq_density_in(densities, slot))) {
            return CQ_FAILURE(error, "%s: the checkpoint changed while it was being read", path);
        }
    }
    return CQWAVE_OK;
}

static cq_status solve_rest(cq_pool *pool, cq_job *job, const cq_discretisation *discrete,
                            cq_data_mark mark, const cq_workload *work, int group_count,
                            const cq_checkpoint_header *earlier, cq_densities *densities,
                            cq_error *error) {
    const char *path = job->options.result_path;
    cq_checkpoint *checkpoint = NULL;
    bool *done = NULL;
    if (path) {
        CQ_TRY(open_checkpoint(pool, job, discrete, mark, earlier, &checkpoint, error));
    }
    if (earlier) {
        CQ_TRY(find_saved(pool, job, earlier, checkpoint, &done, error));
    }
    CQ_TRY(cq_deal_solves(pool, job, discrete, group_count, done, densities, error));
    CQ_TRY_ALL(job->comm, load_saved(path, checkpoint, done, densities, error), error);
    cq_job_lap(job, CQWAVE_PHASE_CHECKPOINT);

    const cq_status status = cq_solve_pending(job, *work, checkpoint, densities, error);
    if (status != CQWAVE_OK && status != CQWAVE_STOPPED && checkpoint) {
        bool holds_work = cq_checkpoint_has_saved(checkpoint) ||
                          densities->deal.pending_count < densities->deal.solve_count;
        MPI_Allreduce(MPI_IN_PLACE, &holds_work, 1, MPI_C_BOOL, MPI_LOR, job->comm);
        if (job->rank == 0 && !holds_work) {
            cq_checkpoint_remove(path);
        }
    }
    return status;
}

cq_status cq_solve_and_save(cq_pool *pool, cq_job *job, cq_discretisation *discrete,
                            cq_data_mark mark, const cq_workload *work, int group_count,
                            const cq_checkpoint_header *earlier, cq_densities *densities,
                            cq_error *error) {
    const cq_status status =
        solve_rest(pool, job, discrete, mark, work, group_count, earlier, densities, error);
    MPI_Allreduce(MPI_IN_PLACE, &job->outgrew_rule, 1, MPI_C_BOOL, MPI_LOR, job->comm);
    if (!job->outgrew_rule) {
        return status;
    }
    discrete->plan.layout.reach = 0;
    discrete->rule_error = 0;
    return solve_rest(pool, job, discrete, mark, work, group_count, NULL, densities, error);
}
