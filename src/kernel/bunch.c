#include "kernel/bunch.h"

#include "base/lanes.h"
#include "kernel/single_wave.h"

enum { COUNT = CQ_BUNCH_SOURCES, LANES = 2 * CQ_VECTOR_LANES };

/* In radii. Nearer, the squares of distances cancel; further, they overflow. */
#define NEAREST 1.4
#define FARTHEST 1e12

/* Over the radius; each multiplies the rounding. The phase is that for the finest accuracy. */
#define MOST_DECAY 8.0
#define MOST_PHASE 16.0

static inline double largest_of(const double sizes[COUNT]) {
    double peaks[CQ_VECTOR_LANES] = {0};
    for (size_t first = 0; first < COUNT; first += CQ_VECTOR_LANES) {
        CQ_EACH_LANE(l) {
            const double size = sizes[first + l];
            peaks[l] = size > peaks[l] ? size : peaks[l];
        }
    }
    double peak = DBL_MIN;
    for (size_t l = 0; l < CQ_VECTOR_LANES; l++) {
        peak = peaks[l] > peak ? peaks[l] : peak;
    }
    return peak;
}

CQ_VECTORISED static void convert(cq_bunch *restrict bunch,
                                  const cq_bunch_sources *restrict sources) {
    const double center[3] = {bunch->center.x, bunch->center.y, bunch->center.z};
    const double per_radius = 1 / bunch->radius;
    const double per_scale = 1 / bunch->scale;
    for (size_t i = 0; i < COUNT; i++) {
        double square = 0;
        double level = 0;
        for (int axis = 0; axis < 3; axis++) {
            const double offset = (sources->points[axis][i] - center[axis]) * per_radius;
            bunch->points[axis][i] = (float)offset;
            bunch->normals[axis][i] = (float)sources->normals[axis][i];
            square += offset * offset;
            level += offset * sources->normals[axis][i];
        }
        bunch->squares[i] = (float)square;
        bunch->levels[i] = (float)level;
        for (int part = 0; part < 2; part++) {
            bunch->jumps[part][i] = (float)(sources->jumps[part][i] * per_radius * per_scale);
            bunch->fluxes[part][i] = (float)(sources->fluxes[part][i] * per_scale);
        }
    }
}

static inline double mean_of(const double values[COUNT]) {
    double sums[CQ_VECTOR_LANES] = {0};
    for (size_t first = 0; first < COUNT; first += CQ_VECTOR_LANES) {
        CQ_EACH_LANE(l) {
            sums[l] += values[first + l];
        }
    }
    double sum = 0;
    for (size_t l = 0; l < CQ_VECTOR_LANES; l++) {
        sum += sums[l];
    }
    return sum / COUNT;
}

CQ_VECTORISED static void measure(cq_bunch *restrict bunch,
                                  const cq_bunch_sources *restrict sources) {
    const double(*points)[COUNT] = sources->points;
    const cq_vec center = {mean_of(points[0]), mean_of(points[1]), mean_of(points[2])};
    double squares[COUNT], jumps[COUNT], fluxes[COUNT];
    for (size_t i = 0; i < COUNT; i++) {
        const cq_vec offset =
            cq_subtract((cq_vec){points[0][i], points[1][i], points[2][i]}, center);
        squares[i] = cq_dot(offset, offset);
        jumps[i] = fabs(sources->jumps[0][i]) + fabs(sources->jumps[1][i]);
        fluxes[i] = fabs(sources->fluxes[0][i]) + fabs(sources->fluxes[1][i]);
    }
    bunch->center = center;
    bunch->radius = sqrt(largest_of(squares));
    bunch->scale = mean_of(jumps) / bunch->radius + mean_of(fluxes) + DBL_MIN;
}

bool cq_bunch_load(cq_bunch *bunch, size_t count, cq_bunch_sources *sources, cq_complex wavenumber,
                   double accuracy) {
    for (size_t i = count; i < COUNT; i++) {
        for (int axis = 0; axis < 3; axis++) {
            sources->points[axis][i] = sources->points[axis][i - count];
        }
        sources->jumps[0][i] = sources->jumps[1][i] = sources->fluxes[0][i] =
            sources->fluxes[1][i] = 0;
    }
    measure(bunch, sources);
    bunch->wavenumber = wavenumber * bunch->radius;
    convert(bunch, sources);
    return fabs(creal(bunch->wavenumber)) < MOST_DECAY &&
           fabs(cimag(bunch->wavenumber)) < MOST_PHASE * accuracy / CQ_BUNCH_ACCURACY;
}

bool cq_bunch_serves(const cq_bunch *bunch, double distance) {
    return distance > NEAREST * bunch->radius && distance < FARTHEST * bunch->radius;
}

/* How each source lies from a target. */
typedef struct sight {
    _Alignas(64) float paths[COUNT]; /* less the centre's */
    float gains[COUNT];              /* the centre's distance over its own */
    float inverses[COUNT];           /* of its distance */
    float cosines[COUNT];            /* to its normal */
} sight;

static inline float dot_with(const float x[3], const float parts[3][COUNT], size_t i) {
    return x[0] * parts[0][i] + x[1] * parts[1][i] + x[2] * parts[2][i];
}

/* Each pass is one long chain of dependent steps; in short loops the processor overlaps those of
 * several vectors. dG/dn_y is G (s / c + 1 / r) cosine. */
static inline cq_complex sum_seen(const cq_bunch *restrict bunch, const sight *restrict seen) {
    const float rate[2] = {(float)creal(bunch->wavenumber), (float)cimag(bunch->wavenumber)};
    const float decay = (float)(-creal(bunch->wavenumber) * M_LOG2E);
    const float turning = (float)(-cimag(bunch->wavenumber) * M_1_PI);
    _Alignas(64) float sizes[COUNT], waves[2][COUNT];
    for (size_t i = 0; i < COUNT; i++) {
        sizes[i] = seen->gains[i] * cq_single_power_of_two(decay * seen->paths[i]);
    }
    for (size_t i = 0; i < COUNT; i++) {
        const cq_single_wave wave = cq_single_polar(sizes[i], turning * seen->paths[i]);
        waves[0][i] = wave.re;
        waves[1][i] = wave.im;
    }
    _Alignas(64) float sums[2][LANES] = {{0}};
    for (size_t first = 0; first < COUNT; first += LANES) {
        _Pragma("GCC unroll 1") for (size_t l = 0; l < LANES; l++) {
            const size_t i = first + l;
            const float by[2] = {(rate[0] + seen->inverses[i]) * seen->cosines[i],
                                 rate[1] * seen->cosines[i]};
            const float re =
                by[0] * bunch->jumps[0][i] - by[1] * bunch->jumps[1][i] - bunch->fluxes[0][i];
            const float im =
                by[0] * bunch->jumps[1][i] + by[1] * bunch->jumps[0][i] - bunch->fluxes[1][i];
            sums[0][l] += re * waves[0][i] - im * waves[1][i];
            sums[1][l] += re * waves[1][i] + im * waves[0][i];
        }
    }
    double totals[2] = {0};
    for (size_t l = 0; l < LANES / 2; l++) {
        totals[0] += sums[0][l] + sums[0][l + LANES / 2];
        totals[1] += sums[1][l] + sums[1][l + LANES / 2];
    }
    return bunch->scale * cq_complex_of(totals[0], totals[1]);
}

CQ_VECTORISED static cq_complex field_at(const cq_bunch *restrict bunch, cq_vec at) {
    const float x[3] = {(float)at.x, (float)at.y, (float)at.z};
    const float square = (float)cq_dot(at, at);
    const float distance = (float)cq_norm(at);
    sight seen;
    for (size_t i = 0; i < COUNT; i++) {
        const float excess = bunch->squares[i] - 2 * dot_with(x, bunch->points, i);
        const float r = sqrtf(square + excess);
        const float shared = 1 / (r * (r + distance));
        seen.paths[i] = excess * r * shared;
        seen.inverses[i] = (r + distance) * shared;
        seen.gains[i] = distance * seen.inverses[i];
        seen.cosines[i] = (dot_with(x, bunch->normals, i) - bunch->levels[i]) * seen.inverses[i];
    }
    return sum_seen(bunch, &seen);
}

cq_complex cq_bunch_field(const cq_bunch *bunch, cq_vec point) {
    return field_at(bunch, cq_scale(1 / bunch->radius, cq_subtract(point, bunch->center)));
}

CQ_VECTORISED static cq_complex field_along(const cq_bunch *restrict bunch, cq_vec direction) {
    const float x[3] = {(float)direction.x, (float)direction.y, (float)direction.z};
    sight seen;
    for (size_t i = 0; i < COUNT; i++) {
        seen.paths[i] = -dot_with(x, bunch->points, i);
        seen.inverses[i] = 0;
        seen.gains[i] = 1;
        seen.cosines[i] = dot_with(x, bunch->normals, i);
    }
    return sum_seen(bunch, &seen);
}

cq_complex cq_bunch_far_field(const cq_bunch *bunch, cq_vec direction) {
    return field_along(bunch, direction);
}
