/* K_0(k r) is the sum over m of (k r / 2)^(2 m) / m!^2 (H_m - gamma - log(k r / 2)). */
#include "hp/close_pairs.h"

#include <string.h>

#include "base/blas.h"
#include "base/lanes.h"
#include "hp/close_nodes.h"

#define EULER_GAMMA 0.57721566490153286

/* Up to this |k| r the series loses one digit, and needs no more than so many terms. */
#define MOST_ARGUMENT 4.0
enum { MOST_TERMS = 16 };

#define OVER_TYPICAL 8.0 /* the highest wavenumber that a series is made for */

enum { BATCH = CQ_CLOSE_BATCH };

/* The moments of (r / extent)^(2 m), and of that times its logarithm, as
 * [layer][m][with the logarithm][a][b]. Layers that the pair lacks take no room. */
typedef struct series {
    size_t source, term_count;
    double *moments;
    struct series *next;
} series;

struct cq_hp_close_pairs {
    cq_close_batch batch;
    _Alignas(64) double test_shapes[CQ_MOST_SHAPES * BATCH], source_shapes[CQ_MOST_SHAPES * BATCH];
    double weighted[CQ_MOST_SHAPES * BATCH];
    double radial[2 * MOST_TERMS][BATCH];
    double direct[CQ_HP_LAYERS * 2 * CQ_MOST_SHAPES * CQ_MOST_SHAPES];
    cq_pool *pool;
    const cq_gauss_rule *rules;
    const cq_hp_panel *panels;
    double digits, typical_wavenumber;
    series **of_tests;
};

/* Moments of some functions of the distance: a series' terms, or the two parts of the kernel. */
typedef struct integration {
    cq_hp_close_pairs *pairs;
    const cq_hp_panel *test, *source;
    cq_kernel *kernel; /* null for a series */
    double extent;
    size_t function_count;
    double *moments;
} integration;

cq_status cq_hp_close_pairs_create(cq_pool *pool, const cq_gauss_rule *rules, size_t panel_count,
                                   const cq_hp_panel *panels, double digits,
                                   double typical_wavenumber, cq_hp_close_pairs **pairs,
                                   cq_error *error) {
    cq_hp_close_pairs *made;
    CQ_ALLOCATE(pool, made, 1, error);
    made->pool = pool;
    made->rules = rules;
    made->panels = panels;
    made->digits = digits;
    made->typical_wavenumber = typical_wavenumber;
    CQ_ALLOCATE(pool, made->of_tests, panel_count, error);
    *pairs = made;
    return CQWAVE_OK;
}

static void find_powers(const integration *self, const cq_close_batch *batch) {
    double(*radial)[BATCH] = self->pairs->radial;
    double squares[BATCH];
    for (size_t i = 0; i < batch->count; i++) {
        const double r = batch->distances[i] / self->extent;
        radial[0][i] = 1;
        radial[1][i] = log(r);
        squares[i] = r > 1e-8 ? r * r : 0; /* subnormal powers would be slow */
    }
    for (size_t f = 2; f < self->function_count; f++) {
        for (size_t i = 0; i < batch->count; i++) {
            radial[f][i] = radial[f - 2][i] * squares[i];
        }
    }
}

static void find_kernel(const integration *self, const cq_close_batch *batch, bool slopes) {
    cq_complex values[BATCH];
    (slopes ? cq_kernel_slopes : cq_kernel_values)(self->kernel, batch->count, batch->distances,
                                                   NULL, values);
    for (size_t i = 0; i < batch->count; i++) {
        const double factor = slopes ? batch->distances[i] : 1;
        self->pairs->radial[0][i] = factor * creal(values[i]);
        self->pairs->radial[1][i] = factor * cimag(values[i]);
    }
}

CQ_VECTORISED static void add_layer(const integration *self, const cq_close_batch *batch,
                                    size_t layer, double *moments) {
    cq_hp_close_pairs *pairs = self->pairs;
    const size_t count = batch->count;
    const size_t rows = self->test->shape_count;
    const size_t columns = self->source->shape_count;
    double factors[BATCH];
    for (size_t i = 0; i < count; i++) {
        factors[i] =
            batch->weights[i] *
            cq_layer_factor(
                layer, cq_complex_of(batch->apart[0][i], batch->apart[1][i]), batch->distances[i],
                cq_complex_of(batch->test_tangents[0][i], batch->test_tangents[1][i]),
                cq_complex_of(batch->source_tangents[0][i], batch->source_tangents[1][i]));
    }
    for (size_t f = 0; f < self->function_count; f++) {
        for (size_t a = 0; a < rows; a++) {
            for (size_t i = 0; i < count; i++) {
                pairs->weighted[a * BATCH + i] =
                    factors[i] * pairs->radial[f][i] * pairs->test_shapes[a * BATCH + i];
            }
        }
        cq_blas_add_products(count, BATCH, rows, pairs->weighted, columns, pairs->source_shapes,
                             moments + f * rows * columns);
    }
}

static void take_batch(void *context, const cq_close_batch *batch) {
    const integration *self = context;
    cq_hp_close_pairs *pairs = self->pairs;
    cq_legendre_rows(self->test->shape_count, batch->count, batch->tests, BATCH,
                     pairs->test_shapes);
    cq_legendre_rows(self->source->shape_count, batch->count, batch->sources, BATCH,
                     pairs->source_shapes);
    if (self->kernel) {
        find_kernel(self, batch, false);
    } else {
        find_powers(self, batch);
    }
    double *moments = self->moments;
    bool has_slopes = false;
    for (size_t layer = 0; layer < CQ_HP_LAYERS; layer++) {
        if (!cq_has_layer(self->test, self->source, layer)) {
            continue;
        }
        if (self->kernel && layer >= CQ_HP_DOUBLE && !has_slopes) {
            find_kernel(self, batch, has_slopes = true);
        }
        add_layer(self, batch, layer, moments);
        moments += self->function_count * self->test->shape_count * self->source->shape_count;
    }
}

static void integrate(integration *self, cq_complex wavenumber) {
    cq_hp_close_pairs *pairs = self->pairs;
    const cq_close_rule rule = {pairs->rules,  pairs->digits, wavenumber,
                                &pairs->batch, take_batch,    self};
    cq_close_pair(&rule, self->test, self->source);
}

static size_t size_of(const cq_hp_panel *test, const cq_hp_panel *source, size_t function_count) {
    size_t layers = 0;
    for (size_t layer = 0; layer < CQ_HP_LAYERS; layer++) {
        layers += cq_has_layer(test, source, layer);
    }
    return layers * function_count * test->shape_count * source->shape_count;
}

double cq_series_bytes(const cq_hp_panel *panel) {
    const double pairs = 2.5;
    return pairs * (double)(sizeof(double) * size_of(panel, panel, MOST_TERMS));
}

static size_t terms_for(double argument, double digits) {
    const double accuracy = exp(-digits);
    size_t count = 1;
    for (double term = argument * argument / 4; term > accuracy && count < MOST_TERMS;) {
        count++;
        term *= argument * argument / (double)(4 * count * count);
    }
    return count;
}

static double extent_of(const cq_piece *a, const cq_piece *b) {
    return fmax(fmax(cq_plane_norm(a->start - b->start), cq_plane_norm(a->start - b->end)),
                fmax(cq_plane_norm(a->end - b->start), cq_plane_norm(a->end - b->end))) +
           a->bulge + b->bulge;
}

/* Finds the pair's series, or makes it for wavenumbers up to `highest`. */
static cq_status provide_series(integration *self, size_t test, size_t source, double highest,
                                cq_error *error) {
    cq_hp_close_pairs *pairs = self->pairs;
    series *found = pairs->of_tests[test];
    while (found && found->source != source) {
        found = found->next;
    }
    const size_t terms =
        found ? found->term_count : terms_for(highest * self->extent, pairs->digits);
    self->function_count = 2 * terms;
    if (found) {
        self->moments = found->moments;
        return CQWAVE_OK;
    }
    CQ_ALLOCATE(pairs->pool, found, 1, error);
    CQ_ALLOCATE(pairs->pool, self->moments, size_of(self->test, self->source, 2 * terms), error);
    *found = (series){source, terms, self->moments, pairs->of_tests[test]};
    pairs->of_tests[test] = found;
    integrate(self, I * highest);
    return CQWAVE_OK;
}

/* Of each function: in the kernel, and in its slope times the distance. */
static void find_coefficients(const integration *self, cq_complex wavenumber,
                              cq_complex coefficients[2][2 * MOST_TERMS]) {
    const cq_complex half = wavenumber * self->extent / 2;
    cq_complex term = 1 / (2 * M_PI);
    cq_complex constant = -EULER_GAMMA - clog(half);
    for (size_t f = 0; f < self->function_count; f += 2) {
        const double next = (double)f / 2 + 1;
        coefficients[0][f] = term * constant;
        coefficients[0][f + 1] = -term;
        coefficients[1][f] = term * ((double)f * constant - 1);
        coefficients[1][f + 1] = -term * (double)f;
        term *= half * half / (next * next);
        constant += 1 / next;
    }
}

CQ_VECTORISED static void combine(const integration *self,
                                  cq_complex coefficients[2][2 * MOST_TERMS],
                                  cq_hp_moments *restrict sums) {
    const size_t rows = self->test->shape_count;
    const size_t columns = self->source->shape_count;
    const double *moments = self->moments;
    for (size_t layer = 0; layer < CQ_HP_LAYERS; layer++) {
        if (!cq_has_layer(self->test, self->source, layer)) {
            continue;
        }
        double flat[2][CQ_MOST_SHAPES * CQ_MOST_SHAPES];
        memset(flat[0], 0, rows * columns * sizeof(double));
        memset(flat[1], 0, rows * columns * sizeof(double));
        for (size_t f = 0; f < self->function_count; f++, moments += rows * columns) {
            const cq_complex factor = coefficients[layer >= CQ_HP_DOUBLE][f];
            for (size_t i = 0; i < rows * columns; i++) {
                flat[0][i] += creal(factor) * moments[i];
                flat[1][i] += cimag(factor) * moments[i];
            }
        }
        for (size_t row = 0; row < 2 * rows; row++) {
            memcpy(sums->of[layer][row % 2][row / 2], flat[row % 2] + row / 2 * columns,
                   columns * sizeof(double));
        }
    }
}

cq_status cq_close_moments(cq_hp_close_pairs *pairs, cq_kernel *kernel, size_t test, size_t source,
                           cq_hp_moments *moments, cq_error *error) {
    const cq_complex wavenumber = cq_kernel_wavenumber(kernel);
    integration self = {pairs, &pairs->panels[test], .source = &pairs->panels[source]};
    self.extent = extent_of(&self.test->piece, &self.source->piece);
    const double typical = pairs->typical_wavenumber;
    const double highest = fmin(OVER_TYPICAL * typical, MOST_ARGUMENT / self.extent);
    cq_complex coefficients[2][2 * MOST_TERMS] = {{1, I}, {1, I}};
    if (cq_plane_norm(wavenumber) <= highest && typical <= highest) {
        CQ_TRY(provide_series(&self, test, source, highest, error));
        find_coefficients(&self, wavenumber, coefficients);
    } else {
        self.kernel = kernel;
        self.function_count = 2;
        self.moments = pairs->direct;
        memset(self.moments, 0, size_of(self.test, self.source, 2) * sizeof *self.moments);
        integrate(&self, wavenumber);
    }
    combine(&self, coefficients, moments);
    return CQWAVE_OK;
}
