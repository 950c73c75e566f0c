#include "hp/pairs.h"

#include "base/lanes.h"

enum { MOST_NODES = CQ_MOST_GAUSS * CQ_MOST_GAUSS, LANES = CQ_VECTOR_LANES };

struct cq_hp_pairs {
    cq_hp_moments moments;
    cq_gauss_nodes nodes[2]; /* the test's and the source's */
    _Alignas(64) double distances[MOST_NODES], factors[MOST_NODES], apart[2][MOST_NODES];
    cq_complex values[MOST_NODES];
    const cq_gauss_rule *rules;
    size_t panel_count;
    const cq_hp_panel *panels;
    cq_kernel *kernel;
    double digits;
    cq_hp_close_pairs *close;
    cq_complex wavenumber; /* of the orders */
    cq_far_orders *orders;
};

cq_status cq_hp_pairs_create(cq_pool *pool, cq_close_room **room, const cq_gauss_rule *rules,
                             size_t panel_count, const cq_hp_panel *panels, cq_kernel *kernel,
                             double digits, cq_hp_pairs **pairs, cq_error *error) {
    cq_hp_pairs *made;
    CQ_ALLOCATE(pool, made, 1, error);
    made->rules = rules;
    made->panel_count = panel_count;
    made->panels = panels;
    made->kernel = kernel;
    made->digits = digits;
    CQ_ALLOCATE(pool, made->orders, panel_count, error);
    *pairs = made;
    return cq_hp_close_pairs_create(pool, room, rules, panel_count, panels, digits, &made->close,
                                    error);
}

void cq_hp_pairs_expect(cq_hp_pairs *pairs, double top_wavenumber, size_t solve_count) {
    cq_close_pairs_expect(pairs->close, top_wavenumber, solve_count);
}

void cq_hp_pairs_tune(cq_hp_pairs *pairs, cq_frequency frequency) {
    cq_kernel_tune(pairs->kernel, frequency, 0);
    const cq_complex wavenumber = cq_kernel_wavenumber(pairs->kernel);
    for (size_t p = 0; wavenumber != pairs->wavenumber && p < pairs->panel_count; p++) {
        pairs->orders[p] = cq_far_orders_of(&pairs->panels[p], pairs->digits, wavenumber);
    }
    pairs->wavenumber = wavenumber;
}

typedef struct far_pair {
    const cq_hp_panel *test, *source;
    const cq_gauss_rule *test_rule, *source_rule;
} far_pair;

CQ_VECTORISED static void find_distances(cq_hp_pairs *self, far_pair pair) {
    const cq_complex starts = pair.test->piece.start - pair.source->piece.start;
    const size_t width = pair.source_rule->count;
    for (size_t i = 0; i < pair.test_rule->count; i++) {
        const double x = creal(starts) + self->nodes[0].offsets[0][i];
        const double y = cimag(starts) + self->nodes[0].offsets[1][i];
        for (size_t first = 0; first < width; first += LANES) {
            CQ_EACH_LANE(lane) { /* the spare lanes are overwritten, or not read */
                self->apart[0][i * width + first + lane] =
                    x - self->nodes[1].offsets[0][first + lane];
                self->apart[1][i * width + first + lane] =
                    y - self->nodes[1].offsets[1][first + lane];
            }
        }
    }
    for (size_t n = 0; n < pair.test_rule->count * width; n++) {
        self->distances[n] =
            sqrt(self->apart[0][n] * self->apart[0][n] + self->apart[1][n] * self->apart[1][n]);
    }
}

static void find_factors(cq_hp_pairs *self, far_pair pair, size_t layer) {
    const size_t width = pair.source_rule->count;
    for (size_t i = 0; i < pair.test_rule->count; i++) {
        const cq_complex tangent =
            cq_complex_of(self->nodes[0].tangents[0][i], self->nodes[0].tangents[1][i]);
        for (size_t j = 0, n = i * width; j < width; j++, n++) {
            self->factors[n] =
                (layer >= CQ_HP_DOUBLE ? self->distances[n] : 1) *
                cq_layer_factor(
                    layer, cq_complex_of(self->apart[0][n], self->apart[1][n]), self->distances[n],
                    tangent,
                    cq_complex_of(self->nodes[1].tangents[0][j], self->nodes[1].tangents[1][j]));
        }
    }
}

/* For a vector of the source's shapes: first along the source, and then along the test. */
static void contract(cq_hp_pairs *self, far_pair pair, size_t layer, size_t first) {
    const size_t width = pair.source_rule->count;
    _Alignas(64) double inner[CQ_MOST_GAUSS][2][LANES];
    for (size_t i = 0; i < pair.test_rule->count; i++) {
        double re[LANES] = {0};
        double im[LANES] = {0};
        for (size_t j = 0, n = i * width; j < width; j++, n++) {
            const cq_complex value = self->factors[n] * self->values[n];
            const double *shapes = pair.source_rule->shapes[j] + first;
            CQ_EACH_LANE(lane) {
                re[lane] += creal(value) * shapes[lane];
                im[lane] += cimag(value) * shapes[lane];
            }
        }
        CQ_EACH_LANE(lane) {
            inner[i][0][lane] = re[lane];
            inner[i][1][lane] = im[lane];
        }
    }
    for (size_t a = 0; a < pair.test->shape_count; a++) {
        double re[LANES] = {0};
        double im[LANES] = {0};
        for (size_t i = 0; i < pair.test_rule->count; i++) {
            const double shape = pair.test_rule->shapes[i][a];
            CQ_EACH_LANE(lane) {
                re[lane] += shape * inner[i][0][lane];
                im[lane] += shape * inner[i][1][lane];
            }
        }
        CQ_EACH_LANE(lane) {
            self->moments.of[layer][0][a][first + lane] = re[lane];
            self->moments.of[layer][1][a][first + lane] = im[lane];
        }
    }
}

CQ_VECTORISED static void find_layer(cq_hp_pairs *self, far_pair pair, size_t layer) {
    find_factors(self, pair, layer);
    for (size_t first = 0; first < pair.source->shape_count; first += LANES) {
        contract(self, pair, layer, first);
    }
}

static void find_far_moments(cq_hp_pairs *self, far_pair pair) {
    const size_t count = pair.test_rule->count * pair.source_rule->count;
    bool has_slopes = false;
    cq_place_gauss_nodes(&pair.test->piece, pair.test_rule, &self->nodes[0]);
    cq_place_gauss_nodes(&pair.source->piece, pair.source_rule, &self->nodes[1]);
    find_distances(self, pair);
    cq_kernel_values(self->kernel, count, self->distances, NULL, self->values);
    for (size_t layer = 0; layer < CQ_HP_LAYERS; layer++) {
        if (!cq_has_layer(pair.test, pair.source, layer)) {
            continue;
        }
        if (layer >= CQ_HP_DOUBLE && !has_slopes) {
            cq_kernel_slopes(self->kernel, count, self->distances, NULL, self->values);
            has_slopes = true;
        }
        find_layer(self, pair, layer);
    }
}

/* The order on one panel for any point of the other. `gap` is lowered to their distance. */
static size_t order_for(const cq_hp_pairs *self, size_t own, size_t other, double *gap) {
    const cq_piece *piece = &self->panels[own].piece;
    const cq_piece *from = &self->panels[other].piece;
    const double bulges = piece->bulge + from->bulge;
    const double to_start = cq_segment_distance(from->start, from->end, piece->start) - bulges;
    const double to_end = cq_segment_distance(from->start, from->end, piece->end) - bulges;
    *gap = cq_lesser(*gap, cq_lesser(to_start, to_end));
    return self->orders[own].of_class[cq_far_class(&self->panels[own], to_start + to_end)];
}

cq_status cq_hp_pair_moments(cq_hp_pairs *pairs, size_t test, size_t source,
                             const cq_hp_moments **moments, cq_error *error) {
    double gap = INFINITY;
    const size_t test_order = order_for(pairs, test, source, &gap);
    const size_t source_order = order_for(pairs, source, test, &gap);
    *moments = gap > cq_decay_length(pairs->digits, pairs->wavenumber) ? NULL : &pairs->moments;
    if (!*moments) {
        return CQWAVE_OK;
    }
    if (test_order == 0 || source_order == 0) {
        return cq_close_moments(pairs->close, pairs->kernel, test, source, &pairs->moments, error);
    }
    find_far_moments(pairs, (far_pair){&pairs->panels[test], &pairs->panels[source],
                                       &pairs->rules[test_order], &pairs->rules[source_order]});
    return CQWAVE_OK;
}
