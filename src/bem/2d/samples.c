#include "bem/2d/samples.h"

/* The sums of an integrand times 1, u, t and t u, with t the test's parameter and u the source's,
 * and that of the bare kernel. */
enum { BARE = 4, POWERS };

typedef struct powers {
    double real[POWERS][CQ_VECTOR_LANES], imaginary[POWERS][CQ_VECTOR_LANES];
} powers;

void cq_samples_evaluate(cq_layer_samples *samples, cq_kernel *kernel, unsigned layers) {
    const size_t count = samples->count * CQ_VECTOR_LANES;
    if (layers & CQ_VALUE_LAYERS) {
        cq_kernel_values(kernel, count, samples->distances, samples->shifts, samples->values);
    }
    if (layers & CQ_SLOPE_LAYERS) {
        cq_kernel_slopes(kernel, count, samples->distances, samples->shifts, samples->slopes);
    }
}

/* What multiplies the kernel or its slope, in the parameters' measure. A normal times its speed is
 * (dy, -dx). */
static inline double factor_of(cq_layer layer, const cq_sample_row *row, size_t lane,
                               double distance) {
    const cq_row_side *test = &row->test;
    const cq_row_side *source = &row->source;
    switch (layer) {
    case CQ_SINGLE_LAYER:
        return test->speed[lane] * source->speed[lane];
    case CQ_HYPERSINGULAR:
        return test->dx[lane] * source->dx[lane] + test->dy[lane] * source->dy[lane];
    case CQ_DOUBLE_LAYER:
        return (row->y[lane] * source->dx[lane] - row->x[lane] * source->dy[lane]) *
               test->speed[lane] / distance;
    default:
        return (row->x[lane] * test->dy[lane] - row->y[lane] * test->dx[lane]) *
               source->speed[lane] / distance;
    }
}

static inline void add_powers(double sums[POWERS][CQ_VECTOR_LANES], size_t lane, double term,
                              double t, double u) {
    sums[0][lane] += term;
    sums[1][lane] += term * u;
    sums[2][lane] += term * t;
    sums[3][lane] += term * t * u;
}

static inline void to_shapes(double sums[POWERS][CQ_VECTOR_LANES], size_t lane,
                             double shapes[2][2][CQ_VECTOR_LANES]) {
    const double upper = sums[2][lane] - sums[3][lane];
    shapes[0][0][lane] = sums[0][lane] - sums[1][lane] - upper;
    shapes[0][1][lane] = sums[1][lane] - sums[3][lane];
    shapes[1][0][lane] = upper;
    shapes[1][1][lane] = sums[3][lane];
}

/* Multiplies by (s/c)^2 and adds the curls' term, for which dl_a/dt is -1 or 1. */
static inline void finish_maue(cq_complex wavenumber, const double *mean_real,
                               const double *mean_imaginary, cq_lane_sums *restrict sums) {
    const cq_complex square = wavenumber * wavenumber;
    for (int corners = 0; corners < 4; corners++) {
        double *real = sums->real[CQ_HYPERSINGULAR][corners / 2][corners % 2];
        double *imaginary = sums->imaginary[CQ_HYPERSINGULAR][corners / 2][corners % 2];
        const double sign = corners / 2 == corners % 2 ? 1 : -1;
        CQ_EACH_LANE(lane) {
            const double re = creal(square) * real[lane] - cimag(square) * imaginary[lane];
            const double im = creal(square) * imaginary[lane] + cimag(square) * real[lane];
            real[lane] = re + sign * mean_real[lane];
            imaginary[lane] = im + sign * mean_imaginary[lane];
        }
    }
}

/* Inlined with a constant layer. */
static inline void sum_layer(cq_layer layer, const cq_layer_samples *restrict samples, size_t first,
                             size_t end, unsigned layers, cq_complex wavenumber,
                             cq_lane_sums *restrict sums) {
    if (!(layers >> layer & 1)) {
        return;
    }
    /* As pairs of reals, since loads of complex numbers do not vectorise. */
    const double *entries =
        (const double *)(layer < CQ_DOUBLE_LAYER ? samples->values : samples->slopes);
    powers found;
    CQ_EACH_LANE(lane) { /* an initialiser would be a slow string instruction */
        for (int power = 0; power < POWERS; power++) {
            found.real[power][lane] = found.imaginary[power][lane] = 0;
        }
    }
    for (size_t i = first; i < end; i++) {
        const cq_sample_row *row = &samples->rows[i];
        CQ_EACH_LANE(lane) {
            const size_t sample = i * CQ_VECTOR_LANES + lane;
            const double re = row->weight[lane] * entries[2 * sample];
            const double im = row->weight[lane] * entries[2 * sample + 1];
            const double factor = factor_of(layer, row, lane, samples->distances[sample]);
            add_powers(found.real, lane, factor * re, row->test.t[lane], row->source.t[lane]);
            add_powers(found.imaginary, lane, factor * im, row->test.t[lane], row->source.t[lane]);
            if (layer == CQ_HYPERSINGULAR) {
                found.real[BARE][lane] += re;
                found.imaginary[BARE][lane] += im;
            }
        }
    }
    CQ_EACH_LANE(lane) {
        to_shapes(found.real, lane, sums->real[layer]);
        to_shapes(found.imaginary, lane, sums->imaginary[layer]);
    }
    if (layer == CQ_HYPERSINGULAR) {
        finish_maue(wavenumber, found.real[BARE], found.imaginary[BARE], sums);
    }
}

CQ_VECTORISED static void sum_layers(const cq_layer_samples *samples, size_t first, size_t end,
                                     unsigned layers, cq_complex wavenumber, cq_lane_sums *sums) {
    sum_layer(CQ_SINGLE_LAYER, samples, first, end, layers, wavenumber, sums);
    sum_layer(CQ_HYPERSINGULAR, samples, first, end, layers, wavenumber, sums);
    sum_layer(CQ_DOUBLE_LAYER, samples, first, end, layers, wavenumber, sums);
    sum_layer(CQ_ADJOINT_LAYER, samples, first, end, layers, wavenumber, sums);
}

void cq_samples_sum(const cq_layer_samples *samples, size_t first, size_t end, unsigned layers,
                    cq_complex wavenumber, cq_lane_sums *sums) {
    sum_layers(samples, first, end, layers, wavenumber, sums);
}
