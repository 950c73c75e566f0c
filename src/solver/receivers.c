/* Signals at probes and in the far field: each solve's home evaluates them, a transpose gathers
 * whole spectra, and every rank inverts its share. */
#include "base/blas.h"
#include "parallel/spectra.h"
#include "solver/run.h"
#include "time/transform.h"

static const cq_complex *density_in(const cq_system *system, size_t slot) {
    return system->densities + slot * system->space->unknown_count;
}

static cq_status invert_here(cq_run *run, const cq_spectra *spectra, const int64_t *advances,
                             const double **signals, cq_error *error) {
    CQ_SCRATCH(scratch);
    const cq_plan *plan = &run->system.plan;
    const size_t length = plan->settings.steps + 1;
    cq_inverse *inverse = NULL;
    double *values;
    CQ_ALLOCATE(&run->pool, values, spectra->share.count * length, error);
    if (spectra->share.count > 0) {
        CQ_TRY(cq_inverse_create(&scratch, plan, plan->layout.period, &inverse, error));
    }
    for (size_t i = 0; i < spectra->share.count; i++) {
        cq_inverse_signal(inverse, cq_spectra_of(spectra, i),
                          advances ? advances[spectra->share.first + i] : 0, values + i * length);
    }
    *signals = values;
    return CQWAVE_OK;
}

/* `evaluated` is this rank's status so far. */
static cq_status invert(cq_run *run, cq_status evaluated, cq_spectra *spectra,
                        const int64_t *advances, const double **signals, cq_error *error) {
    CQ_TRY(cq_agree(run->comm, evaluated, error));
    cq_run_lap(run, CQWAVE_PHASE_RECEIVERS);
    CQ_TRY(cq_spectra_transpose(spectra, error));
    CQ_TRY(cq_agree(run->comm, invert_here(run, spectra, advances, signals, error), error));
    cq_run_lap(run, CQWAVE_PHASE_INVERT);
    return CQWAVE_OK;
}

static cq_status probe_spectra(cq_pool *pool, cq_run *run, cq_spectra *spectra, cq_error *error) {
    const cq_system *system = &run->system;
    const cq_problem *problem = run->problem;
    CQ_TRY(cq_spectra_create(pool, &system->deal, problem->probe_count, spectra, error));
    for (size_t slot = 0; slot < system->deal.own_count && problem->probe_count > 0; slot++) {
        CQ_TRY(cq_run_go_on(run, error));
        cq_tune(run, system, system->deal.own_solves[slot]);
        CQ_TRY(system->space->operations->field(
            system->space, run->kernel, density_in(system, slot), problem->probe_count,
            problem->probes, cq_spectra_slot(spectra, slot), error));
    }
    return CQWAVE_OK;
}

static cq_status sample_incident(cq_run *run, cq_error *error) {
    const cq_problem *problem = run->problem;
    const cq_share share = run->result.probes;
    const cq_time_grid times = {0, run->system.plan.step, problem->time.steps + 1};
    double *values;
    CQ_ALLOCATE(&run->pool, values, share.count * times.count, error);
    for (size_t i = 0; i < share.count; i++) {
        const cq_trace trace = cq_value_at(problem->probes[share.first + i]);
        CQ_TRY(
            cq_incident_sample(problem->incident, &trace, times, values + i * times.count, error));
    }
    run->result.incident = values;
    return CQWAVE_OK;
}

cq_status cq_evaluate_probes(cq_run *run, cq_error *error) {
    CQ_SCRATCH(scratch);
    cq_spectra spectra;
    CQ_TRY(invert(run, probe_spectra(&scratch, run, &spectra, error), &spectra, NULL,
                  &run->result.scattered, error));
    run->result.probes = spectra.share;
    return cq_agree(run->comm, sample_incident(run, error), error);
}

/* A far field is timed from the origin, so part of the boundary is heard early. It is found on a
 * plane just beyond the boundary, a whole number of steps out, and then read that much later. */
static cq_status find_advances(const cq_run *run, int64_t *advances, cq_error *error) {
    const cq_problem *problem = run->problem;
    const cq_space *space = run->system.space;
    const cq_plan *plan = &run->system.plan;
    for (size_t i = 0; i < problem->direction_count; i++) {
        const cq_vec direction = problem->directions[i];
        double farthest = -INFINITY;
        for (size_t j = 0; j < space->row_count * space->traces_per_row; j++) {
            farthest = fmax(farthest, cq_dot(direction, space->row_traces[j].point));
        }
        for (size_t j = 0; j < space->unknown_count * space->emitters_per_unknown; j++) {
            farthest = fmax(farthest, cq_dot(direction, space->emitters[j].point));
        }
        advances[i] = (int64_t)floor(farthest / (problem->scene.wave_speed * plan->step) + 1.001);
        if (advances[i] + (int64_t)plan->settings.steps > plan->layout.last_step) {
            return CQ_BAD_INPUT(error, "the stored densities end too early for a far field; run "
                                       "the problem again with its [farfield] section");
        }
    }
    return CQWAVE_OK;
}

static cq_status far_spectra(cq_pool *pool, cq_run *run, cq_spectra *spectra, int64_t *advances,
                             cq_error *error) {
    const cq_system *system = &run->system;
    const cq_space *space = system->space;
    const cq_problem *problem = run->problem;
    const size_t count = space->unknown_count * space->emitters_per_unknown;
    const double step_length = problem->scene.wave_speed * system->plan.step;
    double *paths;
    cq_complex *strengths;
    cq_complex *values;
    CQ_TRY(find_advances(run, advances, error));
    CQ_TRY(cq_spectra_create(pool, &system->deal, problem->direction_count, spectra, error));
    CQ_ALLOCATE(pool, paths, count, error);
    CQ_ALLOCATE(pool, strengths, count, error);
    CQ_ALLOCATE(pool, values, count, error);
    for (size_t slot = 0; slot < system->deal.own_count; slot++) {
        CQ_TRY(cq_run_go_on(run, error));
        cq_tune(run, system, system->deal.own_solves[slot]);
        for (size_t j = 0; j < count; j++) {
            strengths[j] = space->emitters[j].strength *
                           density_in(system, slot)[j / space->emitters_per_unknown];
        }
        for (size_t i = 0; i < problem->direction_count; i++) {
            for (size_t j = 0; j < count; j++) {
                paths[j] = (double)advances[i] * step_length -
                           cq_dot(problem->directions[i], space->emitters[j].point);
            }
            cq_kernel_far_values(run->kernel, count, paths, values);
            cq_spectra_slot(spectra, slot)[i] = cq_blas_dot(count, values, strengths);
        }
    }
    return CQWAVE_OK;
}

cq_status cq_evaluate_farfield(cq_run *run, cq_error *error) {
    const size_t count = run->problem->direction_count;
    run->result.directions = cq_share_of(count, run->ranks, run->rank);
    if (count == 0) {
        return CQWAVE_OK;
    }
    CQ_SCRATCH(scratch);
    cq_spectra spectra;
    int64_t *advances = cq_pool_allocate(&scratch, count, sizeof *advances, error);
    const cq_status evaluated =
        advances ? far_spectra(&scratch, run, &spectra, advances, error) : CQWAVE_FAILURE;
    return invert(run, evaluated, &spectra, advances, &run->result.farfield, error);
}
