#include "hp/close_pairs.h"

#include <string.h>

#include "base/blas.h"
#include "base/lanes.h"
#include "hp/close_nodes.h"
#include "hp/kernel_series.h"

/* A series costs as much as one integration of the kernel for every so many terms. */
#define TERMS_PER_SOLVE 3

enum { BATCH = CQ_CLOSE_BATCH, MOST_ENTRIES = CQ_MOST_SHAPES * CQ_MOST_SHAPES };

/* The moments of the functions of kernel_series.h, as [layer][function][a][b]. Layers that the pair
 * lacks take no room. */
typedef struct series {
    size_t source;
    double *moments;
    struct series *next;
} series;

struct cq_close_room {
    cq_close_batch batch;
    _Alignas(64) double test_shapes[CQ_MOST_SHAPES * BATCH], source_shapes[CQ_MOST_SHAPES * BATCH];
    double products[MOST_ENTRIES * BATCH];
    double radial[2 * CQ_MOST_SERIES_TERMS][BATCH];
    double weighted[CQ_HP_LAYERS * 2 * CQ_MOST_SERIES_TERMS][BATCH];
    double direct[CQ_HP_LAYERS * 2 * MOST_ENTRIES];
};

struct cq_hp_close_pairs {
    cq_close_room *room;
    cq_pool *pool;
    const cq_gauss_rule *rules;
    const cq_hp_panel *panels;
    double digits, top_wavenumber;
    size_t solve_count;
    bool has_series;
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

cq_status cq_hp_close_pairs_create(cq_pool *pool, cq_close_room **room, const cq_gauss_rule *rules,
                                   size_t panel_count, const cq_hp_panel *panels, double digits,
                                   cq_hp_close_pairs **pairs, cq_error *error) {
    cq_hp_close_pairs *made;
    CQ_ALLOCATE(pool, made, 1, error);
    if (!*room) {
        CQ_ALLOCATE(pool, *room, 1, error);
    }
    made->room = *room;
    made->pool = pool;
    made->rules = rules;
    made->panels = panels;
    made->digits = digits;
    CQ_ALLOCATE(pool, made->of_tests, panel_count, error);
    *pairs = made;
    return CQWAVE_OK;
}

/* Series that are made already keep their wavenumber. */
void cq_close_pairs_expect(cq_hp_close_pairs *pairs, double top_wavenumber, size_t solve_count) {
    pairs->top_wavenumber = pairs->has_series ? pairs->top_wavenumber : top_wavenumber;
    pairs->solve_count = solve_count;
}

static void find_kernel(const integration *self, const cq_close_batch *batch, bool slopes) {
    cq_complex values[BATCH];
    (slopes ? cq_kernel_slopes : cq_kernel_values)(self->kernel, batch->count, batch->distances,
                                                   NULL, values);
    for (size_t i = 0; i < batch->count; i++) {
        const double factor = slopes ? batch->distances[i] : 1;
        self->pairs->room->radial[0][i] = factor * creal(values[i]);
        self->pairs->room->radial[1][i] = factor * cimag(values[i]);
    }
}

CQ_VECTORISED static void weigh_functions(const integration *self, const cq_close_batch *batch,
                                          size_t layer, double (*restrict weighted)[BATCH]) {
    const size_t count = batch->count;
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
        for (size_t i = 0; i < count; i++) {
            weighted[f][i] = factors[i] * self->pairs->room->radial[f][i];
        }
    }
}

CQ_VECTORISED static void multiply_shapes(const integration *self, const cq_close_batch *batch,
                                          double *restrict products) {
    cq_hp_close_pairs *pairs = self->pairs;
    const size_t count = batch->count;
    cq_legendre_rows(self->test->shape_count, count, batch->tests, BATCH, pairs->room->test_shapes);
    cq_legendre_rows(self->source->shape_count, count, batch->sources, BATCH,
                     pairs->room->source_shapes);
    for (size_t a = 0; a < self->test->shape_count; a++) {
        for (size_t b = 0; b < self->source->shape_count; b++, products += BATCH) {
            for (size_t i = 0; i < count; i++) {
                products[i] = pairs->room->test_shapes[a * BATCH + i] *
                              pairs->room->source_shapes[b * BATCH + i];
            }
        }
    }
}

static void take_batch(void *context, const cq_close_batch *batch) {
    const integration *self = context;
    cq_hp_close_pairs *pairs = self->pairs;
    if (self->kernel) {
        find_kernel(self, batch, false);
    } else {
        cq_series_functions(self->function_count / 2, self->extent, batch->count, batch->distances,
                            BATCH, pairs->room->radial[0]);
    }
    size_t rows = 0;
    bool has_slopes = false;
    for (size_t layer = 0; layer < CQ_HP_LAYERS; layer++) {
        if (!cq_has_layer(self->test, self->source, layer)) {
            continue;
        }
        if (self->kernel && layer >= CQ_HP_DOUBLE && !has_slopes) {
            find_kernel(self, batch, true);
            has_slopes = true;
        }
        weigh_functions(self, batch, layer, pairs->room->weighted + rows);
        rows += self->function_count;
    }
    multiply_shapes(self, batch, pairs->room->products);
    cq_blas_add_products(batch->count, BATCH, rows, pairs->room->weighted[0],
                         self->test->shape_count * self->source->shape_count, pairs->room->products,
                         self->moments);
}

static void integrate(integration *self, cq_complex wavenumber) {
    cq_hp_close_pairs *pairs = self->pairs;
    const cq_close_rule rule = {pairs->rules,        pairs->digits, wavenumber,
                                &pairs->room->batch, take_batch,    self};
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
    const size_t terms = 2 * panel->shape_count + 2; /* its degree follows the wave too */
    return pairs * (double)(sizeof(double) * size_of(panel, panel, 2 * terms));
}

static double extent_of(const cq_piece *a, const cq_piece *b) {
    return fmax(fmax(cq_plane_norm(a->start - b->start), cq_plane_norm(a->start - b->end)),
                fmax(cq_plane_norm(a->end - b->start), cq_plane_norm(a->end - b->end))) +
           a->bulge + b->bulge;
}

static cq_status provide_series(integration *self, size_t test, size_t source, cq_error *error) {
    cq_hp_close_pairs *pairs = self->pairs;
    for (const series *at = pairs->of_tests[test]; at; at = at->next) {
        if (at->source == source) {
            self->moments = at->moments;
            return CQWAVE_OK;
        }
    }
    series *made;
    CQ_ALLOCATE(pairs->pool, made, 1, error);
    CQ_ALLOCATE(pairs->pool, self->moments, size_of(self->test, self->source, self->function_count),
                error);
    *made = (series){source, self->moments, pairs->of_tests[test]};
    pairs->of_tests[test] = made;
    pairs->has_series = true;
    integrate(self, I * pairs->top_wavenumber);
    return CQWAVE_OK;
}

CQ_VECTORISED static void combine(const integration *self,
                                  const cq_series_coefficients *coefficients,
                                  cq_hp_moments *restrict sums) {
    const size_t rows = self->test->shape_count;
    const size_t columns = self->source->shape_count;
    const double *moments = self->moments;
    for (size_t layer = 0; layer < CQ_HP_LAYERS; layer++) {
        if (!cq_has_layer(self->test, self->source, layer)) {
            continue;
        }
        double flat[2][MOST_ENTRIES];
        memset(flat[0], 0, rows * columns * sizeof(double));
        memset(flat[1], 0, rows * columns * sizeof(double));
        for (size_t f = 0; f < self->function_count; f++, moments += rows * columns) {
            const cq_complex factor =
                (layer >= CQ_HP_DOUBLE ? coefficients->of_slope : coefficients->of_value)[f];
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

/* The other half of a panel with itself has test and source swapped. */
static void add_other_half(const cq_hp_panel *panel, cq_hp_moments *moments) {
    const cq_hp_layer swapped[CQ_HP_LAYERS] = {CQ_HP_SINGLE, CQ_HP_TANGENTS, CQ_HP_ADJOINT};
    for (size_t layer = 0; layer < CQ_HP_ADJOINT; layer++) {
        for (size_t row = 0; cq_has_layer(panel, panel, layer) && row < 2 * panel->shape_count;
             row++) {
            const size_t a = row / 2;
            for (size_t b = swapped[layer] == layer ? a : 0; b < panel->shape_count; b++) {
                double *own = &moments->of[layer][row % 2][a][b];
                double *other = &moments->of[swapped[layer]][row % 2][b][a];
                *other = *own += *other;
            }
        }
    }
}

cq_status cq_close_moments(cq_hp_close_pairs *pairs, cq_kernel *kernel, size_t test, size_t source,
                           cq_hp_moments *moments, cq_error *error) {
    const cq_complex wavenumber = cq_kernel_wavenumber(kernel);
    integration self = {pairs, &pairs->panels[test], .source = &pairs->panels[source]};
    self.extent = extent_of(&self.test->piece, &self.source->piece);
    const size_t terms = cq_series_term_count(pairs->top_wavenumber * self.extent, pairs->digits);
    cq_series_coefficients coefficients;
    if (cq_plane_norm(wavenumber) <= pairs->top_wavenumber && terms <= CQ_MOST_SERIES_TERMS &&
        (double)terms / TERMS_PER_SOLVE + 1 < (double)pairs->solve_count &&
        cq_series_keeps_digits(wavenumber * self.extent, pairs->digits)) {
        self.function_count = 2 * terms;
        CQ_TRY(provide_series(&self, test, source, error));
        cq_find_series_coefficients(wavenumber * self.extent, terms, &coefficients);
    } else {
        self.kernel = kernel;
        self.function_count = 2;
        self.moments = pairs->room->direct;
        memset(self.moments, 0, size_of(self.test, self.source, 2) * sizeof *self.moments);
        integrate(&self, wavenumber);
        coefficients.of_value[0] = coefficients.of_slope[0] = 1;
        coefficients.of_value[1] = coefficients.of_slope[1] = I;
    }
    combine(&self, &coefficients, moments);
    if (test == source) {
        add_other_half(self.test, moments);
    }
    return CQWAVE_OK;
}
