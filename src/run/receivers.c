#include "run/receivers.h"

#include "methods/far_planes.h"
#include "parallel/spectra.h"
#include "time/transform.h"

/* Points, or planes that are each read a number of steps later. */
typedef struct receivers {
    size_t count;
    const cq_vec *points;
    cq_far_plane *planes;
    int64_t *advances;
} receivers;

static cq_status find_spectra(cq_pool *pool, const cq_job *job, const cq_densities *densities,
                              const receivers *at, cq_spectra *spectra, cq_error *error) {
    cq_potential *potential = densities->discrete->equation->potential;
    CQ_TRY(cq_spectra_create(pool, &densities->deal, at->count, spectra, error));
    for (size_t slot = 0; slot < densities->deal.own_count && at->count > 0; slot++) {
        const cq_frequency frequency = cq_frequency_in(densities, slot);
        const cq_complex *density = cq_density_in(densities, slot);
        cq_complex *values = cq_spectra_slot(spectra, slot);
        CQ_TRY(cq_job_go_on(job, error));
        CQ_TRY(at->planes ? potential->far_field(potential, frequency, density, at->count,
                                                 at->planes, values, error)
                          : potential->field(potential, frequency, density, at->count, at->points,
                                             values, error));
    }
    return CQWAVE_OK;
}

static cq_status invert_share(cq_pool *pool, const cq_plan *plan, const cq_spectra *spectra,
                              const int64_t *advances, cq_own_signals *signals, cq_error *error) {
    CQ_SCRATCH(scratch);
    const size_t length = plan->settings.steps + 1;
    cq_inverse *inverse = NULL;
    double *values;
    CQ_ALLOCATE(pool, values, spectra->share.count * length, error);
    if (spectra->share.count > 0) {
        CQ_TRY(cq_inverse_create(&scratch, plan, plan->layout.period, &inverse, error));
    }
    for (size_t i = 0; i < spectra->share.count; i++) {
        cq_inverse_signal(inverse, cq_spectra_of(spectra, i),
                          advances ? advances[spectra->share.first + i] : 0, values + i * length);
    }
    *signals = (cq_own_signals){spectra->share, .scattered = values};
    return CQWAVE_OK;
}

static cq_status find_signals(cq_pool *pool, cq_job *job, const cq_densities *densities,
                              const receivers *at, cq_own_signals *signals, cq_error *error) {
    CQ_SCRATCH(scratch);
    cq_spectra spectra;
    CQ_TRY_ALL(job->comm, find_spectra(&scratch, job, densities, at, &spectra, error), error);
    cq_job_lap(job, CQWAVE_PHASE_RECEIVERS);
    CQ_TRY(cq_spectra_transpose(&spectra, error));
    CQ_TRY_ALL(
        job->comm,
        invert_share(pool, &densities->discrete->plan, &spectra, at->advances, signals, error),
        error);
    cq_job_lap(job, CQWAVE_PHASE_INVERT);
    return CQWAVE_OK;
}

static cq_status sample_incident(cq_pool *pool, const cq_discretisation *discrete,
                                 cq_own_signals *signals, cq_error *error) {
    const cq_problem *problem = discrete->problem;
    const cq_time_grid times = {0, discrete->plan.step, problem->time.steps + 1};
    double *values;
    CQ_ALLOCATE(pool, values, signals->share.count * times.count, error);
    for (size_t i = 0; i < signals->share.count; i++) {
        const cq_trace trace = cq_value_at(problem->probes[signals->share.first + i]);
        const size_t first = i * times.count;
        CQ_TRY(cq_incident_sample(problem->incident, &trace, times, values + first, error));
        if (cq_gives_total(discrete->equation->potential, &problem->scene, trace.point)) {
            for (size_t n = first; n < first + times.count; n++) {
                signals->scattered[n] -= values[n];
            }
        }
    }
    signals->incident = values;
    return CQWAVE_OK;
}

cq_status cq_evaluate_probes(cq_pool *pool, cq_job *job, const cq_densities *densities,
                             cq_own_signals *signals, cq_error *error) {
    const cq_discretisation *discrete = densities->discrete;
    const receivers at = {discrete->problem->probe_count, .points = discrete->problem->probes};
    CQ_TRY(find_signals(pool, job, densities, &at, signals, error));
    return cq_agree(job->comm, sample_incident(pool, discrete, signals, error), error);
}

static cq_status place_planes(cq_pool *pool, const cq_discretisation *discrete, receivers *at,
                              cq_error *error) {
    const cq_plan *plan = &discrete->plan;
    CQ_ALLOCATE(pool, at->planes, at->count, error);
    CQ_ALLOCATE(pool, at->advances, at->count, error);
    CQ_TRY(cq_far_planes_for(discrete, at->count, discrete->problem->directions, at->planes,
                             at->advances, error));
    for (size_t i = 0; i < at->count; i++) {
        if (at->advances[i] + (int64_t)plan->settings.steps > plan->layout.last_step) {
            return CQ_BAD_INPUT(error, "the stored densities end too early for a far field; run "
                                       "the problem again with its [farfield] section");
        }
    }
    return CQWAVE_OK;
}

cq_status cq_evaluate_farfield(cq_pool *pool, cq_job *job, const cq_densities *densities,
                               cq_own_signals *signals, cq_error *error) {
    const cq_discretisation *discrete = densities->discrete;
    CQ_SCRATCH(scratch);
    receivers at = {.count = discrete->problem->direction_count};
    CQ_TRY_ALL(job->comm, place_planes(&scratch, discrete, &at, error), error);
    return find_signals(pool, job, densities, &at, signals, error);
}
