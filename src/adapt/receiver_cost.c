#include "adapt/receiver_cost.h"

#include <mpi.h>

#include "adapt/radiation.h"
#include "methods/far_planes.h"

/* Samples grow by this factor, until one takes the time or has them all. */
enum { FIRST_SAMPLE = 64, GROWTH = 4 };
#define PLAIN_SECONDS 0.02
#define FAST_SECONDS 0.3 /* a fast sum shows its gain only with many receivers */

/* The time of a fast sum grows at least as this power of the receivers. */
#define LEAST_POWER 0.5

typedef enum receiver_kind { PROBES, PIXELS, DIRECTIONS, KIND_COUNT } receiver_kind;

typedef struct timing {
    const cq_discretisation *discrete;
    cq_frequency frequency;
    cq_complex *density;
} timing;

static size_t count_of(const cq_problem *problem, receiver_kind kind) {
    const cq_snapshot_grid *grid = &problem->snapshots;
    const size_t pixels = grid->time_count > 0 ? grid->row_count * grid->column_count : 0;
    return kind == PROBES   ? problem->probe_count
           : kind == PIXELS ? pixels
                            : problem->direction_count;
}

/* One out of each of `count` runs, at a place that the golden ratio spreads. Returns how many of
 * them count. */
static size_t draw(const cq_problem *problem, receiver_kind kind, size_t count, cq_vec *points) {
    const cq_snapshot_grid *grid = &problem->snapshots;
    const size_t total = count_of(problem, kind);
    size_t drawn = 0;
    for (size_t i = 0; i < count; i++) {
        const size_t run = total / count;
        const size_t at =
            i * total / count + (size_t)(fmod((double)i * CQ_GOLDEN, 1) * (double)run);
        points[drawn] = kind == PROBES   ? problem->probes[at]
                        : kind == PIXELS ? cq_snapshot_point(grid, at % grid->column_count,
                                                             at / grid->column_count)
                                         : problem->directions[at];
        drawn += kind != PIXELS || cq_pixel_is_in_fluid(problem, points[drawn]);
    }
    return drawn;
}

static cq_status time_sample(const timing *state, receiver_kind kind, size_t size, double *seconds,
                             cq_error *error) {
    CQ_SCRATCH(scratch);
    cq_potential *potential = state->discrete->equation->potential;
    cq_vec *points;
    cq_far_plane *planes;
    int64_t *advances;
    cq_complex *values;
    CQ_ALLOCATE(&scratch, points, size, error);
    CQ_ALLOCATE(&scratch, planes, size, error);
    CQ_ALLOCATE(&scratch, advances, size, error);
    CQ_ALLOCATE(&scratch, values, size, error);
    const size_t count = draw(state->discrete->problem, kind, size, points);
    CQ_TRY(cq_far_planes_for(state->discrete, kind == DIRECTIONS ? count : 0, points, planes,
                             advances, error));
    /* The first call places the points, which a run does once for all its solves. */
    for (int repeat = 0; repeat < 2; repeat++) {
        const double start = MPI_Wtime();
        CQ_TRY(kind == DIRECTIONS
                   ? potential->far_field(potential, state->frequency, state->density, count,
                                          planes, values, error)
                   : potential->field(potential, state->frequency, state->density, count, points,
                                      values, error));
        *seconds = MPI_Wtime() - start;
    }
    return CQWAVE_OK;
}

/* Beyond the last sample the time of a fast sum keeps growing as it last did, within a band. */
static cq_status time_kind(const timing *state, receiver_kind kind, double *seconds,
                           cq_error *error) {
    const size_t total = count_of(state->discrete->problem, kind);
    const bool fast = state->frequency.accuracy > 0 && state->frequency.shift_step == 0;
    const size_t bands = kind == PIXELS ? cq_divide_up(total, CQ_BAND_PIXELS) : 1;
    const size_t most = total / cq_max(bands, 1);
    double power = 1;
    size_t size = 0;
    *seconds = 0;
    while (size < most && *seconds < (fast ? FAST_SECONDS : PLAIN_SECONDS)) {
        const double fewer = (double)size;
        const double before = *seconds;
        size = cq_min(most, cq_max(GROWTH * size, FIRST_SAMPLE));
        CQ_TRY(time_sample(state, kind, size, seconds, error));
        if (before > 0 && fast) {
            power = cq_clamp(log(*seconds / before) / log((double)size / fewer), LEAST_POWER, 1);
        }
    }
    *seconds *= size > 0 ? (double)bands * pow((double)total / (double)(bands * size), power) : 0;
    return CQWAVE_OK;
}

static cq_status time_observers(const timing *state, double *seconds, cq_error *error) {
    CQ_SCRATCH(scratch);
    cq_radiation *radiation;
    cq_complex *misfits;
    cq_complex values[CQ_MOST_OBSERVERS + 1];
    CQ_ALLOCATE(&scratch, misfits, state->discrete->equation->residual_points.count, error);
    CQ_TRY(cq_radiation_create(&scratch, state->discrete, &radiation, error));
    const double start = MPI_Wtime();
    CQ_TRY(cq_observe(radiation, state->frequency, state->density, values, error));
    CQ_TRY(cq_radiate(radiation, state->frequency, state->density, misfits, values, error));
    *seconds = MPI_Wtime() - start;
    return CQWAVE_OK;
}

cq_status cq_time_receivers(const cq_discretisation *discrete, cq_frequency frequency,
                            double *seconds, cq_error *error) {
    CQ_SCRATCH(scratch);
    const cq_basis *basis = discrete->equation->basis;
    const double wavenumber = cimag(frequency.s) / discrete->problem->scene.wave_speed;
    timing state = {discrete, frequency, NULL};
    CQ_ALLOCATE(&scratch, state.density, basis->count, error);
    for (size_t j = 0; j < basis->count; j++) {
        state.density[j] = cexp(I * wavenumber * basis->supports[j].low.x);
    }
    double of_kinds = 0;
    for (receiver_kind kind = PROBES; kind < KIND_COUNT; kind++) {
        CQ_TRY(time_kind(&state, kind, seconds, error));
        of_kinds += *seconds;
    }
    CQ_TRY(time_observers(&state, seconds, error));
    *seconds += of_kinds;
    return CQWAVE_OK;
}
