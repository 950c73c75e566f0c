#include "bem/3d/far.h"

/* Pairs are near within this many times the root of their squared radii. */
static const double NEAR_RADII = 4.3;

/* The variance is matched only within these, beyond which its expansion does not hold. */
static const double LEAST_STRETCH = 0.8;
static const double MOST_STRETCH = 1.2;

/* The largest |s| radius / c at which a power series is cheap and loses no digits. */
static const double SERIES_LIMIT = 3;

/* Below these phases a second and a first difference of exponentials lose digits, and series take
 * their place. Past this decay a wave is lost in rounding. */
static const double SECOND_DIFFERENCE_FROM = 0.5;
static const double FIRST_DIFFERENCE_FROM = 0.05;
static const double FULL_DECAY = 40;

cq_facet cq_facet_of(const cq_triangle *triangle) {
    cq_facet facet = {*triangle, cq_triangle_center(triangle), .area = cq_triangle_area(triangle)};
    const cq_vec *corners = triangle->corners;
    for (int k = 0; k < 3; k++) {
        facet.spokes[k] = cq_scale(1.0 / 3, cq_add(cq_subtract(corners[k], corners[(k + 1) % 3]),
                                                   cq_subtract(corners[k], corners[(k + 2) % 3])));
        facet.radius = fmax(facet.radius, cq_norm(facet.spokes[k]));
    }
    return facet;
}

void cq_facet_batch_load(cq_facet_batch *batch, const cq_facet *facets, const size_t *indices,
                         size_t count) {
    batch->count = cq_min(count, CQ_BATCH_FACETS);
    batch->largest_radius = 0;
    for (size_t i = 0; i < CQ_BATCH_FACETS; i++) {
        const size_t place = cq_min(i, count - 1);
        const cq_facet *facet = &facets[indices ? indices[place] : place];
        batch->facets[i] = facet;
        cq_set_lane(batch->center, i, facet->center);
        for (int k = 0; k < 3; k++) {
            cq_set_lane(batch->spokes[k], i, facet->spokes[k]);
            batch->spoke_squares[k][i] = cq_dot(facet->spokes[k], facet->spokes[k]);
        }
        batch->radius[i] = facet->radius;
        batch->largest_radius = fmax(batch->largest_radius, facet->radius);
    }
}

/* Of the offset x from a triangle's centre, and its part p along the line of sight. */
typedef struct side_moments {
    double least_p, p2, p3, x2, p_x2;
} side_moments;

/* Both vectors hold a number for each corner. */
static inline side_moments moments_of(cq_vec paths, cq_vec spoke_squares) {
    const cq_vec squares = {paths.x * paths.x, paths.y * paths.y, paths.z * paths.z};
    return (side_moments){cq_lesser(paths.x, cq_lesser(paths.y, paths.z)),
                          cq_dot(paths, paths) * (1.0 / 12), cq_dot(paths, squares) * (1.0 / 30),
                          (spoke_squares.x + spoke_squares.y + spoke_squares.z) * (1.0 / 12),
                          cq_dot(paths, spoke_squares) * (1.0 / 30)};
}

CQ_VECTORISED static void measure(const cq_facet_batch *restrict batch,
                                  const cq_facet *restrict target, cq_far_pairs *restrict pairs) {
    const cq_vec *spokes = target->spokes;
    const cq_vec spoke_squares = {cq_dot(spokes[0], spokes[0]), cq_dot(spokes[1], spokes[1]),
                                  cq_dot(spokes[2], spokes[2])};
    for (size_t i = 0; i < CQ_BATCH_FACETS; i++) {
        const cq_vec between = cq_subtract(cq_get_lane(batch->center, i), target->center);
        const double radii = batch->radius[i] * batch->radius[i] + target->radius * target->radius;
        const double near = NEAR_RADII * NEAR_RADII * radii;
        const double distance = sqrt(cq_greater(cq_dot(between, between), near));
        const double inverse = 1 / distance;
        const cq_vec sight = cq_scale(inverse, between);
        const cq_vec own_paths = {cq_dot(sight, cq_get_lane(batch->spokes[0], i)),
                                  cq_dot(sight, cq_get_lane(batch->spokes[1], i)),
                                  cq_dot(sight, cq_get_lane(batch->spokes[2], i))};
        const cq_vec target_paths = {-cq_dot(sight, spokes[0]), -cq_dot(sight, spokes[1]),
                                     -cq_dot(sight, spokes[2])};
        const side_moments a = moments_of(own_paths, cq_get_lane(batch->spoke_squares, i));
        const side_moments b = moments_of(target_paths, spoke_squares);
        /* With q = x^2 - p^2, the distance is d + p + q / (2 d) - p q / (2 d^2) + ... */
        const double p2 = a.p2 + b.p2;
        const double p3 = a.p3 + b.p3;
        const double q = a.x2 + b.x2 - p2;
        const double pq = a.p_x2 + b.p_x2 - p3;
        const double excess = (p2 - q / 2 + (1.5 * pq - p3) * inverse) * inverse * inverse;
        const double stretch = 1 + (pq - p3) * inverse / (2 * p2 + 1e-6 * radii);
        cq_set_lane(pairs->paths[0], i, own_paths);
        cq_set_lane(pairs->paths[1], i, target_paths);
        pairs->clearance[i] = cq_dot(between, between) - near;
        pairs->depth[i] = cq_greater(-(a.least_p + b.least_p), 0); /* face on, it is all rounding */
        pairs->gap[i] = distance + (a.least_p + b.least_p);
        pairs->mean[i] = distance * (1 - excess * (1 - excess));
        pairs->stretch[i] = cq_lesser(cq_greater(stretch, LEAST_STRETCH), MOST_STRETCH);
        pairs->tail[i] = q * inverse / 2;
        pairs->shifts[i] = 0;
    }
}

void cq_far_measure(const cq_facet_batch *batch, const cq_facet *target, cq_far_pairs *pairs) {
    measure(batch, target, pairs);
}

/* The distance between the two corners that lead towards each other. */
CQ_VECTORISED static void bound_above(const cq_facet_batch *restrict batch,
                                      const cq_facet *restrict target,
                                      const cq_far_pairs *restrict pairs, double *restrict bounds) {
    for (size_t i = 0; i < CQ_BATCH_FACETS; i++) {
        const cq_vec own =
            cq_leading_spoke(cq_get_lane(pairs->paths[0], i), cq_get_lane(batch->spokes[0], i),
                             cq_get_lane(batch->spokes[1], i), cq_get_lane(batch->spokes[2], i));
        const cq_vec other = cq_leading_spoke(cq_get_lane(pairs->paths[1], i), target->spokes[0],
                                              target->spokes[1], target->spokes[2]);
        bounds[i] = cq_norm(cq_add(cq_subtract(cq_get_lane(batch->center, i), target->center),
                                   cq_subtract(own, other)));
    }
}

double cq_facet_distance(const cq_facet *facet, const cq_facet *target) {
    if (target->radius == 0) {
        return cq_distance(target->center, cq_triangle_nearest(&facet->triangle, target->center));
    }
    cq_vec where;
    return facet < target ? cq_triangle_distance(&facet->triangle, &target->triangle, &where)
                          : cq_triangle_distance(&target->triangle, &facet->triangle, &where);
}

/* The true distance is needed only if its two bounds have different shifts. */
void cq_far_shift(const cq_kernel *kernel, const cq_facet_batch *batch, const cq_facet *target,
                  cq_far_pairs *pairs) {
    if (cq_kernel_shift_length(kernel) == 0) {
        return;
    }
    cq_facet_lanes upper;
    bound_above(batch, target, pairs, upper);
    cq_kernel_shifts(kernel, CQ_BATCH_FACETS, upper, upper);
    cq_kernel_shifts(kernel, CQ_BATCH_FACETS, pairs->gap, pairs->shifts);
    for (size_t i = 0; i < batch->count; i++) {
        if (upper[i] != pairs->shifts[i] && pairs->clearance[i] >= 0) {
            const double distance = cq_facet_distance(batch->facets[i], target);
            cq_kernel_shifts(kernel, 1, &distance, &pairs->shifts[i]);
        }
    }
}

static inline void multiply_lane(cq_far_pairs *pairs, size_t lane, double real, double imaginary) {
    const double product = pairs->real[lane] * real - pairs->imaginary[lane] * imaginary;
    pairs->imaginary[lane] = pairs->real[lane] * imaginary + pairs->imaginary[lane] * real;
    pairs->real[lane] = product;
}

/* The kernel with its tail, at the centres or, if `leading`, at the leading corners. No part of the
 * wave may arrive before the shift, since it would then grow with the frequency. */
CQ_VECTORISED static void start_values(cq_kernel *kernel, bool leading,
                                       cq_far_pairs *restrict pairs) {
    const double decay = creal(cq_kernel_wavenumber(kernel));
    const double turning = cimag(cq_kernel_wavenumber(kernel));
    const double lead = leading ? 1 : 0;
    cq_facet_lanes distances;
    cq_complex values[CQ_BATCH_FACETS];
    for (size_t i = 0; i < CQ_BATCH_FACETS; i++) {
        const double room = cq_greater(pairs->mean[i] - pairs->shifts[i], 0);
        pairs->stretch[i] =
            cq_lesser(pairs->stretch[i], room / (pairs->depth[i] + 1e-20 * pairs->mean[i]));
        const double depth = pairs->stretch[i] * pairs->depth[i];
        pairs->tail[i] = cq_lesser(pairs->tail[i], room - depth);
        distances[i] = pairs->mean[i] - pairs->tail[i] - lead * depth;
    }
    cq_kernel_values(kernel, CQ_BATCH_FACETS, distances, pairs->shifts, values);
    const double *parts = (const double *)values;
    for (size_t i = 0; i < CQ_BATCH_FACETS; i++) {
        const double real = 1 + decay * pairs->tail[i];
        const double imaginary = turning * pairs->tail[i];
        const double scale =
            distances[i] / (pairs->mean[i] * (real * real + imaginary * imaginary));
        pairs->real[i] = parts[2 * i];
        pairs->imaginary[i] = parts[2 * i + 1];
        multiply_lane(pairs, i, scale * real, -scale * imaginary);
    }
}

/* The mean of exp(-z p) over a triangle is the sum of 2 (-z)^n h_n / (n + 2)!, with h_n the
 * complete symmetric polynomial in the corners' paths. As they add up to 0, h_n = e3 h_(n-3) - e2
 * h_(n-2). */
CQ_VECTORISED static void multiply_by_series(cq_complex wavenumber, double radius, int side,
                                             cq_far_pairs *restrict pairs) {
    cq_facet_lanes e2, e3, h[3], real, imaginary;
    const double scale = 1 / radius;
    for (size_t i = 0; i < CQ_BATCH_FACETS; i++) {
        const cq_vec paths = cq_scale(
            scale * pairs->stretch[i],
            (cq_vec){pairs->paths[side][0][i], pairs->paths[side][1][i], pairs->paths[side][2][i]});
        e2[i] = -cq_dot(paths, paths) / 2;
        e3[i] = paths.x * paths.y * paths.z;
        h[0][i] = h[2][i] = imaginary[i] = 0;
        h[1][i] = real[i] = 1;
    }
    const cq_complex step = -wavenumber * radius;
    cq_complex last = step / 3;
    for (int n = 2; fabs(creal(last)) + fabs(cimag(last)) > 1e-15; n += 3) {
        const cq_complex first = last * (step * (1.0 / (n + 2)));
        const cq_complex second = first * (step * (1.0 / (n + 3)));
        last = second * (step * (1.0 / (n + 4)));
        for (size_t i = 0; i < CQ_BATCH_FACETS; i++) {
            const double a = e3[i] * h[0][i] - e2[i] * h[1][i];
            const double b = e3[i] * h[1][i] - e2[i] * h[2][i];
            const double c = e3[i] * h[2][i] - e2[i] * a;
            real[i] += creal(first) * a + creal(second) * b + creal(last) * c;
            imaginary[i] += cimag(first) * a + cimag(second) * b + cimag(last) * c;
            cq_set_lane(h, i, (cq_vec){a, b, c});
        }
    }
    for (size_t i = 0; i < CQ_BATCH_FACETS; i++) {
        multiply_lane(pairs, i, real[i], imaginary[i]);
    }
}

/* Twice the divided difference of exp(-x) at 0, z a and z b, for 0 <= a <= b: the mean of the wave
 * over a triangle, relative to its leading corner. `size` is |z|. */
static cq_complex mean_from_corner(cq_complex z, double size, double a, double b) {
    if (size * b < SECOND_DIFFERENCE_FROM) {
        cq_complex sum = 1;
        cq_complex term = 1;
        double power = 1;
        double symmetric = 1;
        for (int n = 1; n < 15; n++) {
            term *= -z * (1 / (size * (n + 2)));
            power *= size * a;
            symmetric = symmetric * size * b + power;
            sum += term * symmetric;
        }
        return sum;
    }
    const cq_complex inverse = conj(z) * (1 / (size * size));
    const double lengths[2] = {a, b - a};
    cq_complex waves[2];
    cq_complex means[2]; /* of the wave along each length */
    for (int i = 0; i < 2; i++) {
        const cq_complex x = z * lengths[i];
        if (size * lengths[i] < FIRST_DIFFERENCE_FROM) {
            means[i] = 1;
            for (int n = 9; n >= 2; n--) {
                means[i] = 1 - x * (1.0 / n) * means[i];
            }
            waves[i] = 1 - x * means[i];
        } else {
            waves[i] = creal(x) < FULL_DECAY ? cexp(-x) : 0;
            means[i] = (1 - waves[i]) * inverse * (1 / lengths[i]);
        }
    }
    return (means[0] - waves[0] * means[1]) * inverse * (2 / b);
}

static void multiply_in_closed_form(cq_complex wavenumber, int side, cq_far_pairs *pairs) {
    const double size = cabs(wavenumber);
    for (size_t i = 0; i < CQ_BATCH_FACETS; i++) {
        if (pairs->real[i] != 0 || pairs->imaginary[i] != 0) {
            const cq_vec paths = {pairs->paths[side][0][i], pairs->paths[side][1][i],
                                  pairs->paths[side][2][i]};
            const double low = cq_lesser(paths.x, cq_lesser(paths.y, paths.z));
            const double high = cq_greater(paths.x, cq_greater(paths.y, paths.z));
            const double middle = cq_greater(cq_lesser(paths.x, paths.y),
                                             cq_lesser(cq_greater(paths.x, paths.y), paths.z));
            const cq_complex mean =
                mean_from_corner(wavenumber, size, pairs->stretch[i] * (middle - low),
                                 pairs->stretch[i] * (high - low));
            multiply_lane(pairs, i, creal(mean), cimag(mean));
        }
    }
}

/* The series and the closed form agree to rounding. */
void cq_far_evaluate(cq_kernel *kernel, const cq_facet_batch *batch, const cq_facet *target,
                     cq_far_pairs *pairs) {
    const cq_complex wavenumber = cq_kernel_wavenumber(kernel);
    const double radii[2] = {batch->largest_radius, target->radius};
    const bool large =
        sqrt(creal(wavenumber * conj(wavenumber))) * cq_greater(radii[0], radii[1]) > SERIES_LIMIT;
    start_values(kernel, large, pairs);
    for (int side = 0; side < 2 && radii[side] > 0; side++) {
        if (large) {
            multiply_in_closed_form(wavenumber, side, pairs);
        } else {
            multiply_by_series(wavenumber, MOST_STRETCH * radii[side], side, pairs);
        }
    }
}
