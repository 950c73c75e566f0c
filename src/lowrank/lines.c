#include "lowrank/lines.h"

#include <string.h>

#include "lowrank/clusters.h"

enum { LANES = CQ_VECTOR_LANES, PARTS = CQ_CLUSTER_GRAIN / LANES, GRAIN = 2 * CQ_CLUSTER_GRAIN };

static inline double value_at(const void *values, bool single, size_t index) {
    return single ? ((const float *)values)[index] : ((const double *)values)[index];
}

CQ_VECTORISED static void round_to_floats(size_t count, const double *restrict from,
                                          float *restrict to) {
    for (size_t i = 0; i < count; i++) {
        to[i] = (float)from[i];
    }
}

void cq_lines_store(size_t count, const double *from, bool single, void *to) {
    if (single) {
        round_to_floats(count, from, to);
    } else {
        memcpy(to, from, count * sizeof *from);
    }
}

static inline void add(cq_lines lines, bool single, const cq_complex *restrict factors,
                       double *restrict sum) {
    for (size_t k = 0; k < lines.count; k++) {
        const double re = creal(factors[k]);
        const double im = cimag(factors[k]);
        for (size_t i = 0, at = 2 * k * lines.length; i < 2 * lines.length; i += GRAIN) {
            for (size_t part = i; part < i + GRAIN; part += GRAIN / PARTS) {
                CQ_EACH_LANE(l) {
                    const double a = value_at(lines.values, single, at + part + l);
                    const double b = value_at(lines.values, single, at + part + LANES + l);
                    sum[part + l] += re * a - im * b;
                    sum[part + LANES + l] += re * b + im * a;
                }
            }
        }
    }
}

CQ_VECTORISED static void add_any(cq_lines lines, const cq_complex *factors, double *sum) {
    if (lines.single) {
        add(lines, true, factors, sum);
    } else {
        add(lines, false, factors, sum);
    }
}

void cq_lines_add(cq_lines lines, const cq_complex *factors, double *sum) {
    add_any(lines, factors, sum);
}

static inline void dot(cq_lines lines, bool single, const double *restrict other,
                       cq_complex *restrict products) {
    for (size_t k = 0; k < lines.count; k++) {
        double re[LANES] = {0};
        double im[LANES] = {0};
        for (size_t i = 0, at = 2 * k * lines.length; i < 2 * lines.length; i += GRAIN / PARTS) {
            CQ_EACH_LANE(l) {
                const double a = value_at(lines.values, single, at + i + l);
                const double b = value_at(lines.values, single, at + i + LANES + l);
                re[l] += a * other[i + l] - b * other[i + LANES + l];
                im[l] += a * other[i + LANES + l] + b * other[i + l];
            }
        }
        products[k] = cq_complex_of(cq_sum_lanes(re), cq_sum_lanes(im));
    }
}

CQ_VECTORISED static void dot_any(cq_lines lines, const double *other, cq_complex *products) {
    if (lines.single) {
        dot(lines, true, other, products);
    } else {
        dot(lines, false, other, products);
    }
}

void cq_lines_dot(cq_lines lines, const double *other, cq_complex *products) {
    dot_any(lines, other, products);
}
