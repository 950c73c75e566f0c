#include "bem/recovery.h"

#include <string.h>

#define LEAST_COSINE 0.7 /* between the normals of panels across which a field is smooth */

/* At the hub of a fan, the rings of all corners would cost the square of their number. So where
 * more than so many meet, those with nearly one normal share a ring. */
enum { CROWD = 64 };
#define ALIKE_COSINE 0.99

/* A triangle over so many times smaller than the largest round its vertex counts for little. In a
 * layer at a rim its steep slope would be taken along the others' long edges. */
#define EVEN_SIZES 2.5

/* A panel of the ring round a corner: the corner's own, or one that continues it at that vertex.
 * The weights add up to 1, and go as the inverse of the size, which on a line is exact for a
 * quadratic. */
typedef struct neighbour {
    size_t panel;
    double weight, sign;
} neighbour;

/* On a smooth wall, all the corners at a vertex have one ring. */
typedef struct corner_ring {
    size_t index;
    double sign; /* of the corner's own panel in it */
} corner_ring;

struct cq_recovery {
    const cq_functions *functions;
    cq_panel_rule rule;
    cq_vec *gradients;  /* of the shape functions, as [panel][corner] */
    corner_ring *rings; /* likewise */
    size_t ring_count;
    size_t *firsts; /* of each ring, and one more */
    neighbour *neighbours;
    double bubbles[3][CQ_MOST_RULE_PLACES]; /* of each edge, less their best linear fits */
};

typedef struct cq_ring_means {
    cq_complex value; /* at the panels' first corners */
    cq_vec real_gradient, imaginary_gradient;
} ring_means;

typedef struct builder {
    cq_pool *scratch;
    cq_recovery *made;
    cq_vec *normals;          /* by panel */
    size_t *lasts, *previous; /* as link_corners gives them */
    size_t *founders;         /* by ring: the corner that it was made for */
    size_t capacity;
} builder;

/* 1 or -1 as the two corners' normals agree, if they lie on one wall and the cosine between those
 * is above `least`; otherwise 0. */
static double continuation(const builder *self, size_t corner, size_t other_corner, double least) {
    const cq_wall_panel *one = &self->made->functions->panelling.panels[corner / 3];
    const cq_wall_panel *other = &self->made->functions->panelling.panels[other_corner / 3];
    const double cosine = cq_dot(self->normals[corner / 3], self->normals[other_corner / 3]);
    const int front = cosine > 0 ? CQ_FRONT : CQ_BACK;
    const bool smooth =
        fabs(cosine) > least && cq_wall_of(one->site)->kind == cq_wall_of(other->site)->kind &&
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

/* The sign of a corner in the ring of another at its vertex, if that is its ring too; or 0. */
static double sign_in_ring(const builder *self, size_t vertex, bool crowded, size_t corner,
                           size_t founder) {
    const double sign = continuation(self, corner, founder, crowded ? ALIKE_COSINE : LEAST_COSINE);
    for (size_t link = self->lasts[vertex]; link > 0 && sign != 0 && !crowded;
         link = self->previous[link - 1]) {
        if (continuation(self, corner, link - 1, LEAST_COSINE) !=
            sign * continuation(self, founder, link - 1, LEAST_COSINE)) {
            return 0;
        }
    }
    return sign;
}

static cq_status add_ring(builder *self, size_t vertex, size_t corner, cq_error *error) {
    cq_recovery *made = self->made;
    const size_t first = made->firsts[made->ring_count];
    size_t end = first;
    double total = 0;
    double largest = 0;
    for (size_t link = self->lasts[vertex]; link > 0; link = self->previous[link - 1]) {
        const size_t panel = (link - 1) / 3;
        const double sign = continuation(self, corner, link - 1, LEAST_COSINE);
        if (sign != 0) {
            CQ_RESERVE(self->scratch, made->neighbours, self->capacity, end + 1, error);
            made->neighbours[end] =
                (neighbour){panel, 1 / made->functions->forms[panel].size, sign};
            largest = fmax(largest, made->functions->forms[panel].size);
            end++;
        }
    }
    for (size_t i = first; i < end; i++) {
        const cq_panel_form *form = &made->functions->forms[made->neighbours[i].panel];
        const double share = form->piece ? 1 : fmin(EVEN_SIZES * form->size / largest, 1);
        made->neighbours[i].weight *= share * share * share;
        total += made->neighbours[i].weight;
    }
    for (size_t i = first; i < end; i++) {
        made->neighbours[i].weight /= total;
    }
    made->rings[corner] = (corner_ring){made->ring_count, 1};
    self->founders[made->ring_count++] = corner;
    made->firsts[made->ring_count] = end;
    return CQWAVE_OK;
}

static cq_status add_rings_at(builder *self, size_t vertex, cq_error *error) {
    cq_recovery *made = self->made;
    const size_t first_ring = made->ring_count;
    size_t count = 0;
    for (size_t link = self->lasts[vertex]; link > 0; link = self->previous[link - 1]) {
        count++;
    }
    for (size_t link = self->lasts[vertex]; link > 0; link = self->previous[link - 1]) {
        corner_ring *own = &made->rings[link - 1];
        for (size_t ring = first_ring; ring < made->ring_count && own->sign == 0; ring++) {
            *own = (corner_ring){
                ring, sign_in_ring(self, vertex, count > CROWD, link - 1, self->founders[ring])};
        }
        CQ_TRY(own->sign == 0 ? add_ring(self, vertex, link - 1, error) : CQWAVE_OK);
    }
    return CQWAVE_OK;
}

static cq_status find_rings(cq_pool *pool, cq_recovery *made, cq_error *error) {
    CQ_SCRATCH(scratch);
    const cq_panel_form *forms = made->functions->forms;
    const cq_panelling *panelling = &made->functions->panelling;
    builder self = {&scratch, .made = made};
    CQ_ALLOCATE(&scratch, self.normals, panelling->panel_count, error);
    CQ_ALLOCATE(&scratch, self.lasts, panelling->vertex_count, error);
    CQ_ALLOCATE(&scratch, self.previous, 3 * panelling->panel_count, error);
    CQ_ALLOCATE(&scratch, self.founders, 3 * panelling->panel_count, error);
    CQ_ALLOCATE(&scratch, made->firsts, 3 * panelling->panel_count + 1, error);
    CQ_RESERVE(&scratch, made->neighbours, self.capacity, 3 * panelling->panel_count, error);
    for (size_t p = 0; p < panelling->panel_count; p++) {
        self.normals[p] = cq_form_normal(&forms[p], cq_form_middle(&forms[p]));
    }
    link_corners(panelling, self.lasts, self.previous);
    for (size_t vertex = 0; vertex < panelling->vertex_count; vertex++) {
        CQ_TRY(add_rings_at(&self, vertex, error));
    }
    CQ_KEEP(pool, made->neighbours, made->firsts[made->ring_count], error);
    CQ_KEEP(pool, made->firsts, made->ring_count + 1, error);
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
    CQ_ALLOCATE(pool, made->rings, 3 * panelling->panel_count, error);
    for (size_t p = 0; p < panelling->panel_count; p++) {
        for (int a = 0; a < panelling->dimension; a++) {
            made->gradients[3 * p + (size_t)a] = cq_form_gradient(&functions->forms[p], a);
        }
    }
    prepare_bubbles(made, panelling->dimension);
    *recovery = made;
    return find_rings(pool, made, error);
}

cq_status cq_recover(cq_pool *pool, const cq_recovery *recovery, const cq_complex *values, bool odd,
                     cq_recovered *field, cq_error *error) {
    *field = (cq_recovered){recovery, .odd = odd};
    CQ_ALLOCATE(pool, field->means, recovery->ring_count, error);
    for (size_t ring = 0; ring < recovery->ring_count; ring++) {
        ring_means sum = {0};
        for (size_t i = recovery->firsts[ring]; i < recovery->firsts[ring + 1]; i++) {
            const neighbour *other = &recovery->neighbours[i];
            const double weight = (odd ? other->sign : 1) * other->weight;
            sum.value += weight * values[3 * other->panel];
            for (size_t b = 3 * other->panel; b < 3 * other->panel + 3; b++) {
                const cq_vec gradient = cq_scale(weight, recovery->gradients[b]);
                sum.real_gradient = cq_add(sum.real_gradient, cq_scale(creal(values[b]), gradient));
                sum.imaginary_gradient =
                    cq_add(sum.imaginary_gradient, cq_scale(cimag(values[b]), gradient));
            }
        }
        field->means[ring] = sum;
    }
    return CQWAVE_OK;
}

/* The mean gradient round a corner, times a vector. */
static cq_complex slope_at(const cq_recovered *field, size_t corner, cq_vec along) {
    const corner_ring ring = field->recovery->rings[corner];
    const ring_means *means = &field->means[ring.index];
    return (field->odd ? ring.sign : 1) * cq_complex_of(cq_dot(means->real_gradient, along),
                                                        cq_dot(means->imaginary_gradient, along));
}

void cq_recover_curvature(const cq_recovered *field, size_t panel, cq_complex *missed) {
    const cq_recovery *recovery = field->recovery;
    const cq_panel_form *form = &recovery->functions->forms[panel];
    memset(missed, 0, recovery->rule.count * sizeof *missed);
    for (size_t a = 0; a < (form->piece ? 1U : 3U); a++) {
        const size_t b = (a + 1) % 3;
        const cq_vec edge = cq_subtract(form->corners[b], form->corners[a]);
        const cq_complex surplus =
            (slope_at(field, 3 * panel + a, edge) - slope_at(field, 3 * panel + b, edge)) / 8;
        for (size_t q = 0; q < recovery->rule.count; q++) {
            missed[q] += surplus * recovery->bubbles[a][q];
        }
    }
}

void cq_recover_slope(const cq_recovered *field, size_t panel, cq_complex *missed) {
    const cq_recovery *recovery = field->recovery;
    const int corners = recovery->functions->panelling.dimension;
    memset(missed, 0, recovery->rule.count * sizeof *missed);
    for (int a = 0; a < corners; a++) {
        const corner_ring ring = recovery->rings[3 * panel + (size_t)a];
        const cq_complex mean = (field->odd ? ring.sign : 1) * field->means[ring.index].value;
        for (size_t q = 0; q < recovery->rule.count; q++) {
            missed[q] += mean * (recovery->rule.places[q].weights[a] - 1.0 / corners);
        }
    }
}
