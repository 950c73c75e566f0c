#include "bem/2d/near_moments.h"

enum { MOST_NODES = CQ_MOST_ORDER * CQ_MOST_ORDER };
_Static_assert(MOST_NODES <= (int)CQ_MOST_SAMPLES, "a cell fits in a batch");

typedef struct near_sum {
    cq_integrand2d base;
    unsigned layers;
    cq_layer_samples *samples;
    cq_pair_moments2d moments;
} near_sum;

/* A cell's nodes in one list, filled up to whole rows with nodes of no weight. */
typedef struct node_list {
    size_t rows;
    double a[MOST_NODES], b[MOST_NODES], weight[MOST_NODES];
} node_list;

typedef struct lane_vectors {
    double x[CQ_VECTOR_LANES], y[CQ_VECTOR_LANES];
} lane_vectors;

static bool has_filon(const cq_cell2d *cell) {
    return cell->is_filon[0] || cell->is_filon[1];
}

/* Filon's weights are complex, and go to the kernel's values instead. */
static void list_nodes(const cq_cell2d *cell, node_list *list) {
    const bool plain = !has_filon(cell);
    size_t count = 0;
    for (int i = 0; i < cell->orders[0]; i++) {
        const double weight = cell->area * creal(cell->weights[0][i]);
        for (int j = 0; j < cell->orders[1]; j++, count++) {
            list->a[count] = cell->nodes[0][i];
            list->b[count] = cell->nodes[1][j];
            list->weight[count] = plain ? weight * creal(cell->weights[1][j]) : cell->area;
        }
    }
    for (; count % CQ_VECTOR_LANES; count++) {
        list->a[count] = list->a[count - 1];
        list->b[count] = list->b[count - 1];
        list->weight[count] = 0;
    }
    list->rows = count / CQ_VECTOR_LANES;
}

static void apply_filon(const cq_cell2d *cell, cq_complex *entries) {
    for (int i = 0; i < cell->orders[0]; i++) {
        for (int j = 0; j < cell->orders[1]; j++) {
            *entries++ *= cell->weights[0][i] * cell->weights[1][j];
        }
    }
}

/* Horner's rule for z(t) - start over t, and for the secant between t and u. */
static inline void horner(const cq_piece *piece, const double *t, const double *u,
                          lane_vectors *restrict chord, lane_vectors *restrict secant) {
    *chord = *secant = (lane_vectors){0};
    for (int m = piece->degree; m-- > 0;) {
        const cq_vec term = cq_plane_vec(piece->terms[m]);
        CQ_EACH_LANE(lane) {
            chord->x[lane] = chord->x[lane] * t[lane] + term.x;
            chord->y[lane] = chord->y[lane] * t[lane] + term.y;
            secant->x[lane] = secant->x[lane] * u[lane] + chord->x[lane];
            secant->y[lane] = secant->y[lane] * u[lane] + chord->y[lane];
        }
    }
}

/* At the parameters t of a piece that is a span of its panel. Also finds z(t) - start. */
static inline void fill_side(const cq_piece *piece, cq_stretch span, const double *t,
                             cq_row_side *restrict side, lane_vectors *restrict offset) {
    lane_vectors velocity;
    horner(piece, t, t, offset, &velocity);
    const double stretch = 1 / span.width;
    CQ_EACH_LANE(lane) {
        const double dx = velocity.x[lane] * stretch;
        const double dy = velocity.y[lane] * stretch;
        side->t[lane] = span.start + span.width * t[lane];
        side->dx[lane] = dx;
        side->dy[lane] = dy;
        side->speed[lane] = sqrt(dx * dx + dy * dy);
        offset->x[lane] *= t[lane];
        offset->y[lane] *= t[lane];
    }
}

/* Fills both sides, and finds the vectors from the second's points to the first's. */
static inline void map_row(const cq_square *square, const double *a, const double *b,
                           cq_row_side *first, cq_row_side *second, lane_vectors *restrict apart) {
    const cq_mapping map = square->map;
    double t[CQ_VECTOR_LANES];
    double u[CQ_VECTOR_LANES];
    CQ_EACH_LANE(lane) {
        t[lane] = map == CQ_MAP_DIAGONAL ? (1 - a[lane]) * b[lane] : a[lane];
        u[lane] = map == CQ_MAP_DIAGONAL ? t[lane] + a[lane]
                                         : b[lane] * (map == CQ_MAP_TRIANGLE ? a[lane] : 1);
    }
    lane_vectors offsets[2] = {0};
    fill_side(square->first, square->spans[0], t, first, &offsets[0]);
    if (map == CQ_MAP_POINT) {
        *second = (cq_row_side){.speed = {1, 1, 1, 1, 1, 1, 1, 1}};
    } else {
        fill_side(square->second, square->spans[1], u, second, &offsets[1]);
    }
    if (map == CQ_MAP_DIAGONAL) {
        horner(square->first, t, u, &offsets[0], &offsets[1]);
        CQ_EACH_LANE(lane) {
            apart->x[lane] = -a[lane] * offsets[1].x[lane];
            apart->y[lane] = -a[lane] * offsets[1].y[lane];
        }
        return;
    }
    CQ_EACH_LANE(lane) {
        apart->x[lane] = creal(square->apart) + (offsets[0].x[lane] - offsets[1].x[lane]);
        apart->y[lane] = cimag(square->apart) + (offsets[0].y[lane] - offsets[1].y[lane]);
    }
}

CQ_VECTORISED static void fill_samples(const cq_integrand2d *integrand, const cq_cell2d *cell,
                                       cq_layer_samples *restrict samples) {
    const bool test_is_first = integrand->origin_is_first != cell->square->swapped;
    const double sign = test_is_first ? 1 : -1;
    const double least = cell->least_distance;
    node_list list;
    list_nodes(cell, &list);
    samples->count = list.rows;
    for (size_t i = 0, first = 0; i < list.rows; i++, first += CQ_VECTOR_LANES) {
        cq_sample_row *row = &samples->rows[i];
        lane_vectors apart;
        map_row(cell->square, list.a + first, list.b + first,
                test_is_first ? &row->test : &row->source,
                test_is_first ? &row->source : &row->test, &apart);
        CQ_EACH_LANE(lane) {
            const double distance =
                sqrt(apart.x[lane] * apart.x[lane] + apart.y[lane] * apart.y[lane]);
            row->x[lane] = sign * apart.x[lane];
            row->y[lane] = sign * apart.y[lane];
            row->weight[lane] = list.weight[first + lane];
            samples->distances[first + lane] = distance > least ? distance : least;
            samples->shifts[first + lane] = integrand->shift;
        }
    }
}

static void add_cell(cq_integrand2d *integrand, const cq_cell2d *cell) {
    near_sum *self = (near_sum *)integrand;
    cq_layer_samples *samples = self->samples;
    fill_samples(integrand, cell, samples);
    cq_samples_evaluate(samples, integrand->kernel, self->layers);
    if (has_filon(cell) && self->layers & CQ_VALUE_LAYERS) {
        apply_filon(cell, samples->values);
    }
    if (has_filon(cell) && self->layers & CQ_SLOPE_LAYERS) {
        apply_filon(cell, samples->slopes);
    }
    cq_lane_sums sums;
    cq_samples_sum(samples, 0, samples->count, self->layers,
                   cq_kernel_wavenumber(integrand->kernel), &sums);
    for (int layer = 0; layer < CQ_LAYER_COUNT; layer++) {
        for (int corners = 0; self->layers >> layer & 1 && corners < 4; corners++) {
            const int a = corners / 2;
            const int b = corners % 2;
            cq_complex sum = 0;
            for (int lane = 0; lane < CQ_VECTOR_LANES; lane++) {
                sum +=
                    cq_complex_of(sums.real[layer][a][b][lane], sums.imaginary[layer][a][b][lane]);
            }
            self->moments.of[layer][a][b] += sum;
        }
    }
}

/* On a panel with itself only the half with x before y is integrated, with twice the weight. */
static cq_pair_moments2d with_mirror_image(const cq_pair_moments2d *half) {
    static const cq_layer transposes[] = {CQ_SINGLE_LAYER, CQ_HYPERSINGULAR, CQ_ADJOINT_LAYER,
                                          CQ_DOUBLE_LAYER};
    cq_pair_moments2d whole;
    for (int layer = 0; layer < CQ_LAYER_COUNT; layer++) {
        for (int corners = 0; corners < 4; corners++) {
            const int a = corners / 2;
            const int b = corners % 2;
            whole.of[layer][a][b] = (half->of[layer][a][b] + half->of[transposes[layer]][b][a]) / 2;
        }
    }
    return whole;
}

cq_pair_moments2d cq_near_moments2d(const cq_panel_orders *sources, const cq_origin2d *from,
                                    size_t panel, double shift, unsigned layers, cq_kernel *kernel,
                                    cq_layer_samples *samples) {
    const bool itself = from->among && from->among->panels[from->panel] == sources->panels[panel];
    near_sum sum = {{add_cell, kernel, .shift = shift}, layers, .samples = samples};
    if (itself && layers & CQ_SLOPE_LAYERS) {
        sum.layers |= CQ_SLOPE_LAYERS;
    }
    cq_orders_integrate(sources, from, panel, &sum.base);
    return itself ? with_mirror_image(&sum.moments) : sum.moments;
}
