#include "bem/recovery.h"

#include <string.h>

#define LEAST_COSINE 0.7 /* between the normals of panels across which a field is smooth */

/* A panel at a vertex of another, or that one itself. The weights add up to 1, and go as the
 * inverse of the size, which on a line is exact for a quadratic. */
typedef struct neighbour {
    size_t panel;
    double weight, sign;
} neighbour;

struct cq_recovery {
    const cq_functions *functions;
    cq_panel_rule rule;
    cq_vec *gradients; /* of the shape functions, as [panel][corner] */
    size_t *firsts;    /* likewise, and one more */
    neighbour *neighbours;
    double bubbles[3][CQ_MOST_RULE_PLACES]; /* of each edge, less their best linear fits */
};

/* 1 or -1 as the two corners' normals agree, if they lie on one smooth wall; otherwise 0. */
static double continuation(const cq_functions *functions, size_t corner, size_t other_corner) {
    const cq_wall_panel *one = &functions->panelling.panels[corner / 3];
    const cq_wall_panel *other = &functions->panelling.panels[other_corner / 3];
    const cq_panel_form *form = &functions->forms[corner / 3];
    const double cosine =
        cq_dot(cq_form_normal(form, cq_form_middle(form)),
               cq_form_normal(&functions->forms[other_corner / 3], cq_form_middle(form)));
    const int front = cosine > 0 ? CQ_FRONT : CQ_BACK;
    const bool smooth =
        fabs(cosine) > LEAST_COSINE &&
        cq_wall_of(one->site)->kind == cq_wall_of(other->site)->kind &&
        one->wedges[CQ_FRONT][corner % 3] == other->wedges[front][other_corner % 3] &&
        one->wedges[CQ_BACK][corner % 3] == other->wedges[!front][other_corner % 3];
    return smooth ? copysign(1, cosine) : 0;
}

/* Links the corners at each vertex, from `lasts` by vertex through `previous` by corner. Both hold
 * a corner's index plus 1. */
static void link_corners(const cq_panelling *panelling, size_t *lasts, size_t *previous) {
    for (size_t corner = 0; corner < 3 * panelling->panel_count; corner++) {
        if (corner % 3 < (size_t)panelling->dimension) {
            size_t *last = &lasts[panelling->panels[corner / 3].vertices[corner % 3]];
            previous[corner] = *last;
            *last = corner + 1;
        }
    }
}

static cq_status find_neighbours(cq_pool *pool, cq_recovery *self, cq_error *error) {
    CQ_SCRATCH(scratch);
    const cq_functions *functions = self->functions;
    const cq_panelling *panelling = &functions->panelling;
    size_t *lasts;
    size_t *previous;
    CQ_ALLOCATE(&scratch, lasts, panelling->vertex_count, error);
    CQ_ALLOCATE(&scratch, previous, 3 * panelling->panel_count, error);
    link_corners(panelling, lasts, previous);
    size_t count = 0;
    size_t capacity = 0;
    for (size_t corner = 0; corner < 3 * panelling->panel_count; corner++) {
        const bool real = corner % 3 < (size_t)panelling->dimension;
        double total = 0;
        for (size_t link = real ? lasts[panelling->panels[corner / 3].vertices[corner % 3]] : 0;
             link > 0; link = previous[link - 1]) {
            const size_t panel = (link - 1) / 3;
            const double sign = continuation(functions, corner, link - 1);
            if (sign != 0) {
                CQ_RESERVE(pool, self->neighbours, capacity, count + 1, error);
                self->neighbours[count] =
                    (neighbour){panel, 1 / functions->forms[panel].size, sign};
                total += self->neighbours[count++].weight;
            }
        }
        for (size_t i = self->firsts[corner]; i < count; i++) {
            self->neighbours[i].weight /= total;
        }
        self->firsts[corner + 1] = count;
    }
    return CQWAVE_OK;
}

/* The bubble 4 l_a l_b of the edge from corner a to the next, b. */
static void prepare_bubbles(cq_recovery *self, int dimension) {
    for (int a = 0; a < 3; a++) {
        for (size_t q = 0; q < self->rule.count; q++) {
            const double *weights = self->rule.places[q].weights;
            const double fit = dimension == 2 ? 2.0 / 3 : 0.6 - 0.8 * weights[(a + 2) % 3];
            self->bubbles[a][q] = 4 * weights[a] * weights[(a + 1) % 3] - fit;
        }
    }
}

cq_status cq_recovery_create(cq_pool *pool, const cq_functions *functions,
                             const cq_recovery **recovery, cq_error *error) {
    const cq_panelling *panelling = &functions->panelling;
    cq_recovery *made;
    CQ_ALLOCATE(pool, made, 1, error);
    *made = (cq_recovery){functions, .rule = cq_panel_rule_of(panelling->dimension)};
    CQ_ALLOCATE(pool, made->gradients, 3 * panelling->panel_count, error);
    CQ_ALLOCATE(pool, made->firsts, 3 * panelling->panel_count + 1, error);
    for (size_t p = 0; p < panelling->panel_count; p++) {
        for (int a = 0; a < panelling->dimension; a++) {
            made->gradients[3 * p + (size_t)a] = cq_form_gradient(&functions->forms[p], a);
        }
    }
    prepare_bubbles(made, panelling->dimension);
    *recovery = made;
    return find_neighbours(pool, made, error);
}

/* The mean gradient round a corner, times a vector. */
static cq_complex slope_at(const cq_recovery *self, size_t corner, const cq_complex *values,
                           bool odd, cq_vec along) {
    cq_complex slope = 0;
    for (size_t i = self->firsts[corner]; i < self->firsts[corner + 1]; i++) {
        const neighbour *other = &self->neighbours[i];
        for (size_t b = 3 * other->panel; b < 3 * other->panel + 3; b++) {
            slope += (odd ? other->sign : 1) * other->weight * cq_dot(self->gradients[b], along) *
                     values[b];
        }
    }
    return slope;
}

void cq_recover_curvature(const cq_recovery *recovery, size_t panel, const cq_complex *values,
                          bool odd, cq_complex *missed) {
    const cq_panel_form *form = &recovery->functions->forms[panel];
    memset(missed, 0, recovery->rule.count * sizeof *missed);
    for (size_t a = 0; a < (form->piece ? 1U : 3U); a++) {
        const size_t b = (a + 1) % 3;
        const cq_vec edge = cq_subtract(form->corners[b], form->corners[a]);
        const cq_complex surplus = (slope_at(recovery, 3 * panel + a, values, odd, edge) -
                                    slope_at(recovery, 3 * panel + b, values, odd, edge)) /
                                   8;
        for (size_t q = 0; q < recovery->rule.count; q++) {
            missed[q] += surplus * recovery->bubbles[a][q];
        }
    }
}

void cq_recover_slope(const cq_recovery *recovery, size_t panel, const cq_complex *values,
                      cq_complex *missed) {
    const int corners = recovery->functions->panelling.dimension;
    memset(missed, 0, recovery->rule.count * sizeof *missed);
    for (int a = 0; a < corners; a++) {
        const size_t corner = 3 * panel + (size_t)a;
        cq_complex mean = 0;
        for (size_t i = recovery->firsts[corner]; i < recovery->firsts[corner + 1]; i++) {
            mean += recovery->neighbours[i].weight * values[3 * recovery->neighbours[i].panel];
        }
        for (size_t q = 0; q < recovery->rule.count; q++) {
            missed[q] += mean * (recovery->rule.places[q].weights[a] - 1.0 / corners);
        }
    }
}
