/* Complex numbers, points and boxes. A 2D point has z = 0. */
#pragma once

#include <complex.h>
#include <float.h>
#include <math.h>
#include <stdbool.h>
#include <stddef.h>

typedef double _Complex cq_complex;

/* The golden ratio's fraction. Steps of it cover a period evenly, and no grid keeps time with them.
 */
#define CQ_GOLDEN 0.6180339887498949

/* glibc offers CMPLX to GCC alone. */
static inline cq_complex cq_complex_of(double re, double im) {
    return __builtin_complex(re, im);
}

static inline size_t cq_min(size_t a, size_t b) {
    return a < b ? a : b;
}

static inline size_t cq_max(size_t a, size_t b) {
    return a > b ? a : b;
}

static inline size_t cq_divide_up(size_t count, size_t parts) {
    return (count + parts - 1) / parts;
}

static inline double cq_clamp(double value, double low, double high) {
    return fmin(fmax(value, low), high);
}

/* Unlike fmin and fmax, these are single instructions. */
static inline double cq_lesser(double a, double b) {
    return a < b ? a : b;
}

static inline double cq_greater(double a, double b) {
    return a > b ? a : b;
}

typedef struct cq_vec {
    double x, y, z;
} cq_vec;

static inline cq_vec cq_add(cq_vec a, cq_vec b) {
    return (cq_vec){a.x + b.x, a.y + b.y, a.z + b.z};
}

static inline cq_vec cq_subtract(cq_vec a, cq_vec b) {
    return (cq_vec){a.x - b.x, a.y - b.y, a.z - b.z};
}

static inline cq_vec cq_scale(double factor, cq_vec a) {
    return (cq_vec){factor * a.x, factor * a.y, factor * a.z};
}

static inline double cq_dot(cq_vec a, cq_vec b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline cq_vec cq_cross(cq_vec a, cq_vec b) {
    return (cq_vec){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

static inline double cq_norm(cq_vec a) {
    return sqrt(cq_dot(a, a));
}

static inline cq_vec cq_unit(cq_vec a) {
    return cq_scale(1 / cq_norm(a), a);
}

static inline double cq_distance(cq_vec a, cq_vec b) {
    return cq_norm(cq_subtract(a, b));
}

typedef struct cq_box {
    cq_vec low, high;
} cq_box;

static inline cq_box cq_box_empty(void) {
    return (cq_box){{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
}

static inline cq_box cq_box_include(cq_box box, cq_vec point) {
    return (cq_box){
        {fmin(box.low.x, point.x), fmin(box.low.y, point.y), fmin(box.low.z, point.z)},
        {fmax(box.high.x, point.x), fmax(box.high.y, point.y), fmax(box.high.z, point.z)}};
}

static inline cq_vec cq_box_center(cq_box box) {
    return cq_scale(0.5, cq_add(box.low, box.high));
}

/* Neither may hold a NaN. */
static inline cq_box cq_box_union(cq_box a, cq_box b) {
    return (cq_box){
        {cq_lesser(a.low.x, b.low.x), cq_lesser(a.low.y, b.low.y), cq_lesser(a.low.z, b.low.z)},
        {cq_greater(a.high.x, b.high.x), cq_greater(a.high.y, b.high.y),
         cq_greater(a.high.z, b.high.z)}};
}

static inline cq_vec cq_box_longest_axis(cq_box box) {
    const cq_vec sides = cq_subtract(box.high, box.low);
    return sides.x >= sides.y && sides.x >= sides.z ? (cq_vec){1, 0, 0}
           : sides.y >= sides.z                     ? (cq_vec){0, 1, 0}
                                                    : (cq_vec){0, 0, 1};
}

static inline double cq_box_diagonal(cq_box box) {
    return cq_distance(box.low, box.high);
}

static inline double cq_range_gap(double low, double high, double other_low, double other_high) {
    return low > other_high ? low - other_high : (other_low > high ? other_low - high : 0);
}

/* The least distance between two boxes; 0 if they overlap. */
static inline double cq_box_gap(cq_box a, cq_box b) {
    return cq_norm((cq_vec){cq_range_gap(a.low.x, a.high.x, b.low.x, b.high.x),
                            cq_range_gap(a.low.y, a.high.y, b.low.y, b.high.y),
                            cq_range_gap(a.low.z, a.high.z, b.low.z, b.high.z)});
}

/* The times start + n step, for n < count. */
typedef struct cq_time_grid {
    double start, step;
    size_t count;
} cq_time_grid;
