/* Each rank keeps all the weights of some rows, so the transform that gives them and the sum over
 * the past are both local. All ranks share the first weight's factors. */
#include "run/marching.h"

#include "base/blas.h"
#include "base/share.h"
#include "run/right_sides.h"
#include "run/solves.h"
#include "time/transform.h"

/* A first weight with pivots further apart than this cannot be inverted step after step. */
#define SINGULAR_RATIO 1e-13

/* -log zeta for zeta = 0, and a density that the next steps would take to overflow. */
#define FAR_EXPONENT 500.0
#define UNBOUNDED 1e200

typedef struct march {
    cq_sampler history_sampler; /* a row per unknown */
    const cq_job *job;
    const cq_discretisation *discrete;
    const cq_solver_kind *solver;
    size_t step_count, row_count, unknown_count;
    cq_share rows;
    cq_solver *first_weight;
    double *weights; /* [lag][unknown][own row] */
    double *data;    /* the right-hand sides, as [own row][step] */
    double *history; /* the densities, latest step first */
    double *remainder;
    cq_complex *right_side, *solution;
} march;

static cq_status allocate(cq_pool *pool, march *state, cq_error *error) {
    const size_t rows = state->row_count;
    const size_t unknowns = state->unknown_count;
    const size_t planes = 2 * state->discrete->plan.layout.solve_count;
    CQ_ALLOCATE(pool, state->weights, planes * unknowns * state->rows.count, error);
    CQ_ALLOCATE(pool, state->data, state->rows.count * state->step_count, error);
    CQ_ALLOCATE(pool, state->history, state->step_count * unknowns, error);
    CQ_ALLOCATE(pool, state->remainder, rows, error);
    CQ_ALLOCATE(pool, state->right_side, rows, error);
    CQ_ALLOCATE(pool, state->solution, unknowns, error);
    return CQWAVE_OK;
}

static double step_length(const cq_discretisation *discrete) {
    return discrete->problem->scene.wave_speed * discrete->plan.step;
}

/* That of one of the spread sources; 0 for panels. */
static double source_depth(const cq_discretisation *discrete) {
    const double *depths = discrete->equation->basis->depths;
    return depths ? depths[0] : 0;
}

static cq_status refuse_singular(const cq_discretisation *discrete, cq_error *error) {
    const double gap = source_depth(discrete);
    if (discrete->plan.settings.modified && gap > 0) {
        cq_error_set(error,
                     "marching must invert the first weight, and the modified one is singular: it "
                     "holds only distances below the %g that sound covers in a step, and the "
                     "sources lie about %g from the boundary; use algorithm = decoupled",
                     step_length(discrete), gap);
    } else {
        cq_error_set(error, "marching must invert the first weight, which is singular to rounding; "
                            "use algorithm = decoupled, or fewer sources nearer the boundary");
    }
    return cq_problem_blame(discrete->problem, "time", "algorithm", CQWAVE_BAD_INPUT, error);
}

cq_status cq_check_marching(const cq_discretisation *discrete, cq_error *error) {
    const cq_time_settings *time = &discrete->plan.settings;
    const bool zero =
        time->marching && time->modified && source_depth(discrete) >= step_length(discrete);
    return zero ? refuse_singular(discrete, error) : CQWAVE_OK;
}

/* The first weight is the matrix at zeta = 0. A solve for no data tells whether it is regular. */
static cq_status prepare_first_weight(march *state, cq_error *error) {
    const cq_plan *plan = &state->discrete->plan;
    cq_solver *weight = state->first_weight;
    cq_mode modes[CQ_MOST_STAGES];
    cq_scheme_modes(plan->settings.scheme, FAR_EXPONENT, modes);
    cq_frequency frequency = cq_plan_frequency(plan, 0);
    frequency.s = modes[0].delta / plan->step;
    frequency.exact_s = FAR_EXPONENT / plan->step;
    CQ_TRY(state->solver->prepare(weight, frequency, error));
    const bool regular =
        state->solver->solve(weight, 1, state->right_side, state->solution, error) == CQWAVE_OK &&
        !weight->regularised && weight->reciprocal_condition > SINGULAR_RATIO;
    return regular ? CQWAVE_OK : refuse_singular(state->discrete, error);
}

/* Leaves the real and imaginary parts of this rank's rows at each frequency in planes of their own,
 * where the weights will stand. */
static cq_status fill_spectra(march *state, cq_error *error) {
    CQ_SCRATCH(scratch);
    const cq_plan *plan = &state->discrete->plan;
    cq_operator *matrix = state->discrete->equation->matrix;
    const size_t plane = state->rows.count * state->unknown_count;
    size_t *indices;
    cq_complex *entries;
    CQ_ALLOCATE(&scratch, indices, state->row_count, error);
    CQ_ALLOCATE(&scratch, entries, plane, error);
    for (size_t i = 0; i < state->row_count; i++) {
        indices[i] = i;
    }
    const cq_block block = {
        state->rows.count, state->unknown_count, indices + state->rows.first, indices,
        entries,           state->rows.count};
    for (size_t solve = 0; solve < plan->layout.solve_count; solve++) {
        CQ_TRY(cq_job_go_on(state->job, error));
        CQ_TRY(matrix->fill(matrix, cq_plan_frequency(plan, solve), &block, error));
        for (size_t i = 0; i < plane; i++) {
            state->weights[2 * solve * plane + i] = creal(entries[i]);
            state->weights[(2 * solve + 1) * plane + i] = cimag(entries[i]);
        }
    }
    return CQWAVE_OK;
}

static cq_status find_weights(march *state, cq_error *error) {
    CQ_TRY(fill_spectra(state, error));
    CQ_SCRATCH(scratch);
    const cq_plan *plan = &state->discrete->plan;
    const size_t plane = state->rows.count * state->unknown_count;
    cq_inverse *inverse;
    cq_complex *spectrum;
    CQ_TRY(cq_inverse_create(&scratch, plan, plan->layout.period, &inverse, error));
    CQ_ALLOCATE(&scratch, spectrum, plan->layout.solve_count, error);
    const double scale = 1 / (double)plan->layout.period;
    for (size_t i = 0; i < plane; i++) {
        double *entry = state->weights + i;
        for (size_t k = 0; k < plan->layout.solve_count; k++) {
            spectrum[k] = cq_complex_of(entry[2 * k * plane], entry[(2 * k + 1) * plane]);
        }
        const double *weights = cq_inverse_run(inverse, spectrum);
        for (size_t lag = 0; lag < state->step_count; lag++) {
            entry[lag * plane] = scale * weights[lag];
        }
    }
    return CQWAVE_OK;
}

static double *density_at(const march *state, size_t step) {
    return state->history + (state->step_count - 1 - step) * state->unknown_count;
}

static cq_status take_step(march *state, size_t step, cq_error *error) {
    const size_t rows = state->row_count;
    const size_t unknowns = state->unknown_count;
    double *own = state->remainder + state->rows.first;
    double *density = density_at(state, step);
    memset(state->remainder, 0, rows * sizeof *state->remainder);
    for (size_t i = 0; i < state->rows.count; i++) {
        own[i] = state->data[i * state->step_count + step];
    }
    cq_blas_subtract_product(state->rows.count, step * unknowns,
                             state->weights + state->rows.count * unknowns, density + unknowns,
                             own);
    MPI_Allreduce(MPI_IN_PLACE, state->remainder, cq_narrow(rows), MPI_DOUBLE, MPI_SUM,
                  state->job->comm);
    for (size_t i = 0; i < rows; i++) {
        state->right_side[i] = state->remainder[i];
    }
    CQ_TRY(state->solver->solve(state->first_weight, 1, state->right_side, state->solution, error));
    for (size_t j = 0; j < unknowns; j++) {
        density[j] = creal(state->solution[j]);
        if (!(fabs(density[j]) < UNBOUNDED)) {
            return CQ_FAILURE(error, "marching grew without bound; use algorithm = decoupled");
        }
    }
    cq_job_progress(state->job, CQWAVE_PHASE_SOLVE, step + 1, state->step_count);
    return cq_job_go_on(state->job, error);
}

/* The plan samples every step, from the window's start. */
static cq_status sample_history(const cq_sampler *sampler, size_t unknown, cq_time_grid times,
                                double *values, cq_error *error) {
    (void)error;
    const march *state = (const march *)sampler;
    for (size_t step = 0; step < times.count; step++) {
        values[step] = step < state->step_count ? density_at(state, step)[unknown] : 0;
    }
    return CQWAVE_OK;
}

static cq_status transform_history(const march *state, cq_densities *densities, cq_error *error) {
    CQ_SCRATCH(scratch);
    const cq_deal *deal = &densities->deal;
    cq_transform *transform;
    cq_complex *spectrum;
    CQ_TRY(cq_transform_create(&scratch, &state->discrete->plan, &transform, error));
    CQ_ALLOCATE(&scratch, spectrum, deal->solve_count, error);
    for (size_t j = 0; j < state->unknown_count; j++) {
        CQ_TRY(cq_transform_row(transform, &state->history_sampler, j, spectrum, error));
        for (size_t slot = 0; slot < deal->own_count; slot++) {
            cq_density_in(densities, slot)[j] = spectrum[deal->own_solves[slot]];
        }
    }
    return CQWAVE_OK;
}

cq_status cq_march(cq_pool *pool, cq_job *job, const cq_discretisation *discrete,
                   const cq_workload *work, cq_densities *densities, cq_error *error) {
    CQ_SCRATCH(scratch);
    cq_operator *matrix = discrete->equation->matrix;
    march state = {{matrix->column_count, sample_history},
                   job,
                   discrete,
                   work->solver,
                   cq_layout_window(&discrete->plan.layout),
                   matrix->row_count,
                   matrix->column_count,
                   .rows = cq_share_of(matrix->row_count, job->ranks, job->rank)};
    CQ_TRY(cq_deal_solves(pool, job, discrete, 1, NULL, densities, error));
    CQ_TRY(work->solver->create(&scratch, job->comm, matrix, work->system, (cq_sweep){0},
                                &state.first_weight, error));
    CQ_TRY_ALL(job->comm, allocate(&scratch, &state, error), error);
    CQ_TRY(prepare_first_weight(&state, error));
    CQ_TRY_ALL(job->comm, find_weights(&state, error), error);
    cq_job_lap(job, CQWAVE_PHASE_ASSEMBLE);
    CQ_TRY(cq_right_sides_in_time(densities, state.data, error));
    cq_job_lap(job, CQWAVE_PHASE_TRANSFORM);
    cq_job_progress(job, CQWAVE_PHASE_SOLVE, 0, state.step_count);
    for (size_t step = 0; step < state.step_count; step++) {
        CQ_TRY_ALL(job->comm, take_step(&state, step, error), error);
    }
    cq_job_lap(job, CQWAVE_PHASE_SOLVE);
    return cq_agree(job->comm, transform_history(&state, densities, error), error);
}
