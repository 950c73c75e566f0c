#include "hp/rules.h"

#include "base/gauss.h"
#include "base/lanes.h"

/* A layer's ellipse through the pole, and the distance from a stretch's end, over its length, at
 * which a pole leaves it as much. */
#define LAYER_RADIUS 2.6
#define CLEAR_OF_POLE 0.45

#define MOST_PHASE 32.0  /* of one Gauss rule, which keeps it within CQ_MOST_GAUSS nodes */
#define LEAST_RADIUS 1.2 /* a pole within it would take more nodes than that anyway */
#define THINNEST_LAYER 1e-30

CQ_VECTORISED static void fill_rows(size_t shape_count, size_t count, const double *nodes,
                                    size_t stride, double *restrict rows) {
    for (size_t i = 0; i < count; i++) {
        rows[i] = 1;
        rows[stride + i] = 2 * nodes[i] - 1;
    }
    for (size_t a = 2; a < shape_count; a++) {
        const double lag = (double)(a - 1) / (double)a;
        double *row = rows + a * stride;
        const double *last = row - stride;
        const double *before = last - stride;
        for (size_t i = 0; i < count; i++) {
            row[i] = (1 + lag) * (2 * nodes[i] - 1) * last[i] - lag * before[i];
        }
    }
}

void cq_legendre_rows(size_t shape_count, size_t count, const double *nodes, size_t stride,
                      double *rows) {
    fill_rows(shape_count, count, nodes, stride, rows);
}

cq_status cq_gauss_rules_create(cq_pool *pool, const cq_gauss_rule **rules, cq_error *error) {
    cq_gauss_rule *made;
    CQ_ALLOCATE(pool, made, CQ_MOST_GAUSS + 1, error);
    for (size_t count = 1; count <= CQ_MOST_GAUSS; count++) {
        cq_gauss_rule *rule = &made[count];
        double rows[CQ_MOST_SHAPES * CQ_MOST_GAUSS];
        rule->count = count;
        CQ_ALLOCATE(pool, rule->nodes, count, error);
        CQ_ALLOCATE(pool, rule->weights, count, error);
        CQ_ALLOCATE(pool, rule->shapes, count, error);
        cq_gauss_legendre(count, rule->nodes, rule->weights);
        cq_legendre_rows(CQ_MOST_SHAPES, count, rule->nodes, count, rows);
        for (size_t i = 0; i < CQ_MOST_SHAPES * count; i++) {
            rule->shapes[i % count][i / count] = rule->weights[i % count] * rows[i];
        }
    }
    *rules = made;
    return CQWAVE_OK;
}

/* A wave grows off the axis, so a smaller ellipse than the pole's may give the better bound. */
size_t cq_gauss_order(cq_integrand integrand, double radius) {
    double best = INFINITY;
    radius = cq_clamp(fmin(radius, integrand.most_radius), LEAST_RADIUS, 1 / DBL_EPSILON);
    double rate = log(radius);
    while (radius >= LEAST_RADIUS) {
        const double growth = integrand.phase * (radius - 1 / radius) / 4;
        const double degree = (cq_greater(integrand.digits, 0) + growth) / rate;
        best = cq_lesser(best, degree);
        if (growth < integrand.digits / 8 || degree > best) {
            break;
        }
        rate /= 2;
        radius = sqrt(radius);
    }
    return (size_t)((integrand.degree + best) / 2) + 1;
}

typedef struct walk {
    const cq_gauss_rule *rules;
    cq_integrand integrand;
    cq_node_visitor *visit;
    void *context;
    size_t pole;
    double shift; /* from its foot to where it lies; in a cusp that rounding exceeds the gap */
} walk;

/* Polynomials vary on the scale of 1 / degree^2 at an end, and less so on a shorter stretch. On a
 * long panel the whole integral is that over about a radian. */
static void add_stretch(const walk *self, double from, double to, double radius) {
    const double length = fabs(to - from);
    cq_integrand own = self->integrand;
    const size_t parts = (size_t)(own.phase * length / MOST_PHASE) + 1;
    own.digits += own.power > 0 ? own.power * log(cq_lesser(length * (1 + own.phase), 1)) : 0;
    own.degree *= cq_lesser(2 * sqrt(length), 1);
    own.phase *= length / (double)parts;
    own.most_radius /= length;
    const cq_gauss_rule *rule = &self->rules[cq_min(cq_gauss_order(own, radius), CQ_MOST_GAUSS)];
    const double step = (to - from) / (double)parts;
    cq_node_run run;
    run.pole = self->pole;
    run.count = rule->count;
    for (size_t part = 0; part < parts; part++) {
        for (size_t i = 0; i < rule->count; i++) {
            run.offsets[i] = self->shift + (from + step * ((double)part + rule->nodes[i]));
            run.weights[i] = fabs(step) * rule->weights[i];
        }
        self->visit(self->context, &run);
    }
}

/* From the foot to the offset `end`, with the nearest pole at this distance from the foot. */
static void add_layers(const walk *self, double end, double distance) {
    const cq_integrand *integrand = &self->integrand;
    const double negligible =
        integrand->power > 0 ? exp(-integrand->digits / integrand->power) / (1 + integrand->phase)
                             : THINNEST_LAYER;
    const double core = cq_greater(distance / CLEAR_OF_POLE, negligible);
    end = integrand->reach > 0 ? cq_clamp(end, -integrand->reach, integrand->reach) : end;
    while (fabs(end) > core) {
        add_stretch(self, CQ_LAYER_RATIO * end, end, LAYER_RADIUS);
        end *= CQ_LAYER_RATIO;
    }
    if (end != 0) {
        add_stretch(self, 0, end, LAYER_RADIUS);
    }
}

/* Each near pole has the stretch that is nearer to its foot than to another's. */
static void add_round_pole(walk *self, size_t count, const cq_pole *poles) {
    const double foot = poles[self->pole].foot;
    self->shift = cq_clamp(creal(poles[self->pole].offset), -foot, 1 - foot);
    double ends[2] = {-foot, 1 - foot};
    double distance = INFINITY;
    for (size_t i = 0; i < count; i++) {
        const double apart = poles[i].foot - foot;
        distance = cq_lesser(distance, cq_plane_norm(apart + poles[i].offset - self->shift));
        if (i == self->pole || cq_pole_radius(poles[i]) >= LAYER_RADIUS) {
            continue;
        }
        if (apart == 0 && i < self->pole) {
            return;
        }
        ends[0] = apart < 0 ? cq_greater(ends[0], apart / 2) : ends[0];
        ends[1] = apart > 0 ? cq_lesser(ends[1], apart / 2) : ends[1];
    }
    add_layers(self, ends[0] - self->shift, distance);
    add_layers(self, ends[1] - self->shift, distance);
}

void cq_graded_rule(const cq_gauss_rule *rules, cq_integrand integrand, size_t pole_count,
                    const cq_pole *poles, cq_node_visitor *visit, void *context) {
    walk self = {rules, integrand, visit, .context = context};
    double least = INFINITY;
    for (; self.pole < pole_count; self.pole++) {
        const double radius = integrand.reach > 0 ? 1 : cq_pole_radius(poles[self.pole]);
        least = cq_lesser(least, radius);
        if (radius < LAYER_RADIUS) {
            add_round_pole(&self, pole_count, poles);
        }
    }
    if (least >= LAYER_RADIUS) {
        self.pole = 0;
        self.shift = 0;
        add_stretch(&self, -poles->foot, 1 - poles->foot, least);
    }
}
