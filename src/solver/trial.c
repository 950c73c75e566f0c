#include "solver/trial.h"

#include "solver/resources.h"

enum { MOST_TO_RESOLVE = 20000 };

/* The last frequency is tried at which the data still exceed the target to each of these powers. */
static const double levels[] = {0, 0.3, 0.6, 0.85};

/* Undoing the damping magnifies the part of the error that is not causal, which least squares make.
 * Where digits are cheap, as with sources in 2D, the margin for that can be wide. */
static double margin_of(const cq_problem *problem) {
    if (problem->method == CQ_GALERKIN) {
        return 1.5;
    }
    return problem->scene.dimension == 2 ? 200 : 10;
}

static cq_status pick_frequencies(cq_pool *pool, const cq_run *run,
                                  const cq_time_settings *settings, cq_density_layout *layout,
                                  double *summit, cq_error *error) {
    cq_plan plan;
    double *amplitudes;
    uint64_t *picked;
    CQ_TRY(cq_layout_design(pool, settings, (cq_demands){0}, &run->survey.base, &run->profile,
                            layout, error));
    CQ_TRY(cq_plan_create(pool, settings, layout, &plan, error));
    CQ_ALLOCATE(pool, amplitudes, layout->solve_count, error);
    CQ_ALLOCATE(pool, picked, CQ_COUNT_OF(levels), error);
    CQ_TRY(cq_plan_amplitudes(&plan, &run->survey.base, amplitudes, error));
    for (size_t solve = 0; solve < layout->solve_count; solve++) {
        *summit = fmax(*summit, amplitudes[solve]);
    }
    size_t count = 0;
    for (size_t i = 0; i < CQ_COUNT_OF(levels) && *summit > 0; i++) {
        size_t solve = layout->solve_count - 1;
        while (amplitudes[solve] < *summit * pow(settings->tolerance, levels[i])) {
            solve--;
        }
        if (count == 0 || picked[count - 1] < layout->indices[solve]) {
            picked[count++] = layout->indices[solve];
        }
    }
    layout->indices = picked;
    layout->solve_count = count;
    return CQWAVE_OK;
}

cq_status cq_trial_create(cq_pool *pool, cq_run *run, double target, cq_trial *trial,
                          cq_error *error) {
    CQ_SCRATCH(scratch);
    const cq_time_settings *time = &run->problem->time;
    const cq_time_settings exact = {time->final, time->steps, CQ_SPECTRAL, .tolerance = target};
    cq_density_layout layout = {0};
    trial->summit = 0;
    const cq_status status =
        run->rank == 0 ? pick_frequencies(&scratch, run, &exact, &layout, &trial->summit, error)
                       : CQWAVE_OK;
    CQ_TRY(cq_agree(run->comm, status, error));
    MPI_Bcast(&trial->summit, 1, MPI_DOUBLE, 0, run->comm);
    CQ_TRY(cq_share_plan(pool, run, &exact, layout, &trial->plan, error));
    const size_t count = trial->plan.layout.solve_count;
    const cq_complex top = count ? cq_plan_frequency(&trial->plan, count / 2).s : 0;
    trial->top_wavenumber = cimag(top) / run->problem->scene.wave_speed;
    trial->worthwhile = count > 0 && run->profile.unresolved < 0.5;
    cq_choose_witnesses(run, &trial->witnesses);
    return CQWAVE_OK;
}

static double error_of_solve(const cq_run *run, const cq_trial *trial, const cq_space *space,
                             const cq_residuals *residuals, size_t slot) {
    const cq_complex *misfits = cq_spectra_slot(&residuals->misfits, slot);
    const cq_complex *radiated = cq_spectra_slot(&residuals->radiated, slot);
    double on_boundary = 0;
    double at_witnesses = 0;
    for (size_t i = 0; i < space->check_count; i++) {
        const double misfit = cabs(misfits[i]);
        on_boundary = fmax(on_boundary, misfit);
        for (size_t w = 0; w < trial->witnesses.count; w++) {
            const double share =
                cq_ripple_share(run, &space->checks[i], trial->witnesses.points[w]);
            at_witnesses = fmax(at_witnesses, share * misfit);
        }
    }
    for (size_t w = 0; w < trial->witnesses.count; w++) {
        at_witnesses = fmax(at_witnesses, cq_radiation_margin(run) * cabs(radiated[w]));
    }
    /* Snapshots and stored densities are read right up to the boundary. */
    const cq_problem *problem = run->problem;
    const bool everywhere = problem->snapshots.time_count > 0 || problem->store_density;
    return margin_of(problem) *
           (everywhere && space->least_squares ? on_boundary : fmin(2 * on_boundary, at_witnesses));
}

cq_status cq_trial_error(cq_run *run, const cq_trial *trial, cq_space_sizes sizes, double *found,
                         cq_error *error) {
    CQ_SCRATCH(scratch);
    cq_system system = {.plan = trial->plan};
    cq_residuals residuals;
    CQ_TRY(cq_agree(run->comm, cq_make_space(&scratch, run, sizes, &system.space, error), error));

    /* So small a job is not worth spreading: groups are as small as memory allows. */
    cq_problem bare = {.settings = run->problem->settings, .method = run->problem->method};
    cq_workload work = cq_workload_of(run, &system);
    work.problem = &bare;
    work.solves = (size_t)run->ranks;
    work.period = 0;
    const int group_count = cq_group_count(&work, run->memory_per_rank);
    CQ_TRY(cq_check_memory(&work, group_count, run->memory_per_rank, error));
    CQ_TRY(cq_deal_solves(&scratch, run, group_count, NULL, &system, error));
    CQ_TRY(cq_solve_densities(run, &system, error));
    CQ_TRY(cq_find_residuals(&scratch, run, &system, &trial->witnesses, &residuals, error));
    double largest = 0;
    for (size_t slot = 0; slot < system.deal.own_count; slot++) {
        largest = fmax(largest, error_of_solve(run, trial, system.space, &residuals, slot));
    }
    *found = largest / trial->summit + cq_flattening_error(run, system.space);
    MPI_Allreduce(MPI_IN_PLACE, found, 1, MPI_DOUBLE, MPI_MAX, run->comm);
    return CQWAVE_OK;
}

cq_status cq_check_resolvable(const cq_run *run, const char *key, double needed, cq_error *error) {
    if (needed <= MOST_TO_RESOLVE) {
        return CQWAVE_OK;
    }
    cq_error_set(error,
                 "the obstacles are so many wavelengths across that about %.2g are needed, and at "
                 "most %d are chosen unasked; check the units and problem.wave_speed, or set it",
                 needed, MOST_TO_RESOLVE);
    return cq_run_blame(run, CQWAVE_BAD_INPUT, "space", key, error);
}
