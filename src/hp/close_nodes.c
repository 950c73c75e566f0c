#include "hp/close_nodes.h"

#include "base/lanes.h"

/* The source's potential is smooth up to the source, and singular at its ends alone. So the test's
 * rule is graded towards those, and for each of its nodes the source's rule towards that node. */
typedef struct walk {
    const cq_close_rule *rule;
    const cq_hp_panel *test; /* null for a point */
    const cq_hp_panel *source;
    cq_integrand inner;
    cq_pole ends[2];
    double at, weight; /* of the test's node */
    cq_sight sight;
} walk;

/* (z(a) - z(b)) / (a - b), one part of it. */
static void find_secants(const cq_piece *piece, size_t part, size_t count, const double *a,
                         const double *b, double *restrict secants) {
    const double *terms = (const double *)piece->terms + part;
    const size_t last = (size_t)piece->degree - 1;
    double at_a[CQ_CLOSE_BATCH];
    for (size_t i = 0; i < count; i++) {
        secants[i] = at_a[i] = terms[2 * last];
    }
    for (size_t m = last; m-- > 0;) {
        for (size_t i = 0; i < count; i++) {
            at_a[i] = at_a[i] * a[i] + terms[2 * m];
            secants[i] = secants[i] * b[i] + at_a[i];
        }
    }
}

/* Until now `apart` reaches from the feet. */
CQ_VECTORISED static void measure(const walk *self, cq_close_batch *batch) {
    const cq_piece *source = &self->source->piece;
    const size_t count = batch->count;
    for (size_t i = 0; i < count; i++) {
        batch->sources[i] = batch->feet[i] + batch->offsets[i];
    }
    for (size_t part = 0; part < 2; part++) {
        double secants[CQ_CLOSE_BATCH];
        find_secants(source, part, count, batch->feet, batch->sources, secants);
        for (size_t i = 0; i < count; i++) {
            batch->apart[part][i] -= batch->offsets[i] * secants[i];
        }
        find_secants(source, part, count, batch->sources, batch->sources,
                     batch->source_tangents[part]);
        if (self->test) {
            find_secants(&self->test->piece, part, count, batch->tests, batch->tests,
                         batch->test_tangents[part]);
        }
    }
    const double least = DBL_EPSILON * DBL_EPSILON * source->length;
    for (size_t i = 0; i < count; i++) {
        const double square =
            batch->apart[0][i] * batch->apart[0][i] + batch->apart[1][i] * batch->apart[1][i];
        batch->distances[i] = cq_greater(sqrt(square), least);
    }
}

static void flush(const walk *self) {
    cq_close_batch *batch = self->rule->batch;
    if (batch->count > 0) {
        measure(self, batch);
        self->rule->take(self->rule->context, batch);
        batch->count = 0;
    }
}

/* Returns the first of so many new nodes. */
static size_t make_room(const walk *self, size_t count) {
    cq_close_batch *batch = self->rule->batch;
    if (batch->count + count > CQ_CLOSE_BATCH) {
        flush(self);
    }
    batch->count += count;
    return batch->count - count;
}

static void add_source_nodes(void *context, const cq_node_run *run) {
    const walk *self = context;
    cq_close_batch *batch = self->rule->batch;
    const size_t first = make_room(self, run->count);
    for (size_t i = 0; i < run->count; i++) {
        batch->tests[first + i] = self->at;
        batch->feet[first + i] = self->sight.pole.foot;
        batch->offsets[first + i] = run->offsets[i];
        batch->weights[first + i] = self->weight * run->weights[i];
        batch->apart[0][first + i] = creal(self->sight.apart);
        batch->apart[1][first + i] = cimag(self->sight.apart);
    }
}

/* `digits` are those that this point needs. */
static void add_point(walk *self, cq_spot point, double digits) {
    const cq_close_rule *rule = self->rule;
    const cq_piece *piece = &self->source->piece;
    const double decayed = cq_decay_length(rule->digits, rule->wavenumber);
    cq_integrand inner = self->inner;
    inner.digits = digits;
    inner.reach = 2 * decayed < piece->length ? 1.25 * decayed / piece->length : 0;
    self->sight = cq_sight_of(piece, point);
    if (cq_plane_norm(self->sight.apart) < decayed) {
        cq_graded_rule(rule->rules, inner, 1, &self->sight.pole, add_source_nodes, self);
    }
}

void cq_close_point(const cq_close_rule *rule, cq_spot point, const cq_hp_panel *source) {
    walk self = {rule, NULL, source,
                 cq_integrand_on(source, rule->digits, rule->wavenumber, !source->has_jump),
                 .weight = 1};
    add_point(&self, point, self.inner.digits);
    flush(&self);
}

static void add_test_nodes(void *context, const cq_node_run *run) {
    walk *self = context;
    double share = 0;
    for (size_t i = 0; i < run->count; i++) {
        share += run->weights[i];
    }
    const double digits =
        cq_greater(self->inner.digits + log(cq_lesser(share * (1 + self->inner.phase), 1)), 1);
    for (size_t i = 0; i < run->count; i++) {
        self->at = self->ends[run->pole].foot + run->offsets[i];
        self->weight = run->weights[i];
        add_point(self, cq_spot_on(&self->test->piece, self->at), digits);
    }
}

/* Each offset of the source from the test, with a Gauss rule along the diagonal. */
static void add_diagonals(void *context, const cq_node_run *run) {
    const walk *self = context;
    cq_close_batch *batch = self->rule->batch;
    cq_integrand along = self->inner;
    const cq_piece *piece = &self->source->piece;
    along.phase *= run->offsets[run->count - 1] * piece->bulge / piece->length;
    along.digits += log(run->offsets[run->count - 1]);
    const size_t order = cq_gauss_order(along, INFINITY);
    const cq_gauss_rule *rule = &self->rule->rules[cq_min(order, CQ_MOST_GAUSS)];
    for (size_t n = 0; n < run->count; n++) {
        const double offset = run->offsets[n];
        const size_t first = make_room(self, rule->count);
        for (size_t i = 0; i < rule->count; i++) {
            batch->tests[first + i] = batch->feet[first + i] = (1 - offset) * rule->nodes[i];
            batch->offsets[first + i] = offset;
            batch->weights[first + i] = (1 - offset) * run->weights[n] * rule->weights[i];
            batch->apart[0][first + i] = batch->apart[1][first + i] = 0;
        }
    }
}

static void add_self(walk *self) {
    const cq_close_rule *rule = self->rule;
    const double reach =
        1.25 * cq_decay_length(rule->digits, rule->wavenumber) / self->source->piece.length;
    self->inner.degree *= 2;
    cq_integrand across = self->inner;
    across.degree += 1;
    across.power = 1;
    across.reach = reach < 1 ? reach : 0;
    cq_graded_rule(rule->rules, across, 1, &(cq_pole){0}, add_diagonals, self);
}

/* Beside an end, a single layer's potential is like x log x, and its slope like log x. */
void cq_close_pair(const cq_close_rule *rule, const cq_hp_panel *test, const cq_hp_panel *source) {
    const bool has_slopes =
        (test->has_jump && source->has_flux) || (test->has_flux && source->has_jump);
    walk self = {rule, test, source,
                 .inner = cq_integrand_on(source, rule->digits, rule->wavenumber, !has_slopes)};
    if (test == source) {
        add_self(&self);
    } else {
        cq_integrand outer = cq_integrand_on(test, rule->digits, rule->wavenumber, 1);
        outer.degree += self.inner.degree;
        self.ends[0] = cq_sight_of(&test->piece, (cq_spot){source->piece.start, 0}).pole;
        self.ends[1] = cq_sight_of(&test->piece, (cq_spot){source->piece.end, 0}).pole;
        cq_graded_rule(rule->rules, outer, 2, self.ends, add_test_nodes, &self);
    }
    flush(&self);
}
