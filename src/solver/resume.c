#include "solver/resume.h"

#include <unistd.h>

#include "base/blas.h"
#include "base/hash.h"

/* A caller's own boundary data are known only by what they gave. */
static uint64_t fingerprint_of(const cq_run *run) {
    uint64_t hash = run->problem->physics_fingerprint;
    if (run->data.own.function) {
        hash = cq_hash(hash, &run->profile.peak, sizeof run->profile.peak);
        hash =
            cq_hash(hash, &run->profile.typical_frequency, sizeof run->profile.typical_frequency);
    }
    return hash;
}

/* Every size that the deck gives is the one that was used. */
static bool sizes_fit(cq_space_sizes asked, cq_space_sizes used) {
    return (!asked.points || asked.points == used.points) &&
           (!asked.sources || asked.sources == used.sources) &&
           (asked.source_radius == 0 || asked.source_radius == used.source_radius) &&
           (!asked.panels || asked.panels == used.panels);
}

/* A run that was killed just after writing its result has left its checkpoint. */
static void remove_spent_checkpoint(cq_pool *pool, const cq_run *run, cq_space_sizes used) {
    cq_checkpoint_header header;
    cq_error ignored;
    bool found;
    const char *path = run->options.result_path;
    if (cq_checkpoint_read_header(pool, path, &header, &found, &ignored) == CQWAVE_OK && found &&
        header.physics_fingerprint == run->problem->physics_fingerprint &&
        sizes_fit(used, header.sizes)) {
        cq_checkpoint_remove(path);
    }
}

static cq_status claim_here(cq_pool *pool, cq_run *run, cq_error *error) {
    const char *path = run->options.result_path;
    CQ_TRY(cq_result_claim(pool, path, error));
    if (access(path, F_OK) != 0) {
        return CQWAVE_OK;
    }
    cq_stored stored;
    run->report.already_finished =
        run->options.resume && cq_result_read(pool, path, &stored, error) == CQWAVE_OK &&
        stored.physics_fingerprint == run->problem->physics_fingerprint &&
        stored.receivers_fingerprint == run->problem->receivers_fingerprint &&
        sizes_fit(run->asked, stored.sizes);
    if (run->report.already_finished) {
        remove_spent_checkpoint(pool, run, stored.sizes);
    }
    if (run->report.already_finished || run->options.force) {
        return CQWAVE_OK;
    }
    return CQ_BAD_INPUT(error, "%s: the file exists%s; use --force to replace it, or another name",
                        path, run->options.resume ? ", and is not the result of this deck" : "");
}

cq_status cq_claim_result(cq_pool *pool, cq_run *run, cq_error *error) {
    const bool acts = run->rank == 0 && run->options.result_path;
    CQ_TRY(cq_agree(run->comm, acts ? claim_here(pool, run, error) : CQWAVE_OK, error));
    MPI_Bcast(&run->report.already_finished, 1, MPI_C_BOOL, 0, run->comm);
    return CQWAVE_OK;
}

static cq_status find_here(cq_pool *pool, const cq_run *run, cq_earlier *earlier, cq_error *error) {
    const char *path = run->options.result_path;
    if (run->options.force && !run->options.resume) {
        return CQWAVE_OK;
    }
    bool found;
    CQ_TRY(cq_checkpoint_read_header(pool, path, &earlier->header, &found, error));
    if (!found) {
        return CQWAVE_OK;
    }
    if (!run->options.resume) {
        return CQ_BAD_INPUT(
            error,
            "%s: an unfinished run left a checkpoint; use --resume to finish it, or "
            "--force to start afresh",
            path);
    }
    if (earlier->header.physics_fingerprint != fingerprint_of(run) ||
        !sizes_fit(run->asked, earlier->header.sizes)) {
        return CQ_BAD_INPUT(
            error,
            "%s: the checkpoint belongs to another problem: the deck, or a file that "
            "it names, has changed; restore it, or use --force without --resume to "
            "start afresh",
            path);
    }
    earlier->resuming = true;
    return CQWAVE_OK;
}

cq_status cq_find_checkpoint(cq_pool *pool, cq_run *run, cq_earlier *earlier, cq_error *error) {
    *earlier = (cq_earlier){0};
    const bool acts = run->rank == 0 && run->options.result_path;
    CQ_TRY(cq_agree(run->comm, acts ? find_here(pool, run, earlier, error) : CQWAVE_OK, error));
    MPI_Bcast(earlier, sizeof *earlier, MPI_BYTE, 0, run->comm);
    return CQWAVE_OK;
}

/* Each rank tests some of the records. */
static cq_status find_saved(const cq_run *run, bool *done, cq_error *error) {
    CQ_SCRATCH(scratch);
    cq_complex *density;
    CQ_ALLOCATE(&scratch, density, run->system.space->unknown_count, error);
    const size_t count = run->system.plan.layout.solve_count;
    for (size_t solve = (size_t)run->rank; solve < count; solve += (size_t)run->ranks) {
        done[solve] = cq_checkpoint_load(run->checkpoint, solve, density);
    }
    return CQWAVE_OK;
}

static cq_status load_saved(const cq_run *run, const bool *done, cq_error *error) {
    const cq_system *system = &run->system;
    for (size_t slot = 0; slot < system->deal.own_count; slot++) {
        const size_t solve = system->deal.own_solves[slot];
        cq_complex *density = system->densities + slot * system->space->unknown_count;
        if (done[solve] && !cq_checkpoint_load(run->checkpoint, solve, density)) {
            return CQ_FAILURE(error, "%s: the checkpoint changed while it was being read",
                              run->options.result_path);
        }
    }
    return CQWAVE_OK;
}

cq_status cq_deal_with_checkpoint(cq_pool *pool, cq_run *run, const cq_earlier *earlier,
                                  int group_count, cq_error *error) {
    const char *path = run->options.result_path;
    cq_system *system = &run->system;
    if (!path || run->problem->time.marching) {
        return cq_deal_solves(&run->pool, run, group_count, NULL, system, error);
    }
    const cq_checkpoint_header header = {fingerprint_of(run), run->asked, run->problem->sizes,
                                         system->plan.layout, system->space->unknown_count};
    if (earlier->resuming && earlier->header.unknown_count != header.unknown_count) {
        return CQ_BAD_INPUT(error, "%s: the checkpoint is for another discretisation", path);
    }
    const bool creates = run->rank == 0 && !earlier->resuming;
    CQ_TRY(cq_agree(run->comm, creates ? cq_checkpoint_create(path, &header, error) : CQWAVE_OK,
                    error));
    CQ_TRY(cq_agree(run->comm, cq_checkpoint_open(pool, path, &header, &run->checkpoint, error),
                    error));

    const size_t count = header.layout.solve_count;
    bool *done = cq_pool_allocate(pool, count, sizeof *done, error);
    const cq_status found = !done               ? CQWAVE_FAILURE
                            : earlier->resuming ? find_saved(run, done, error)
                                                : CQWAVE_OK;
    CQ_TRY(cq_agree(run->comm, found, error));
    MPI_Allreduce(MPI_IN_PLACE, done, cq_narrow(count), MPI_C_BOOL, MPI_LOR, run->comm);
    CQ_TRY(cq_deal_solves(&run->pool, run, group_count, done, system, error));
    run->report.solves_resumed = count - system->deal.pending_count;
    CQ_TRY(cq_agree(run->comm, load_saved(run, done, error), error));
    cq_run_lap(run, CQWAVE_PHASE_CHECKPOINT);
    return CQWAVE_OK;
}

cq_status cq_solve_and_save(cq_run *run, cq_error *error) {
    const cq_status status = cq_solve_densities(run, &run->system, error);
    if (status != CQWAVE_OK && status != CQWAVE_STOPPED && run->checkpoint) {
        bool holds_work = run->has_saved || run->report.solves_resumed > 0;
        MPI_Allreduce(MPI_IN_PLACE, &holds_work, 1, MPI_C_BOOL, MPI_LOR, run->comm);
        if (run->rank == 0 && !holds_work) {
            cq_checkpoint_remove(run->options.result_path);
        }
    }
    return status;
}
