#include "bem/2d/orders.h"

#include "base/lanes.h"

cq_status cq_orders_create(cq_pool *pool, const cq_rules *rules, size_t room,
                           cq_panel_orders *orders, cq_error *error) {
    double *numbers;
    CQ_ALLOCATE(pool, numbers, 6 * room, error);
    *orders =
        (cq_panel_orders){.rules = rules,
                          .chords = {numbers, numbers + room, numbers + 2 * room,
                                     numbers + 3 * room, numbers + 4 * room, numbers + 5 * room},
                          .wavenumber = NAN};
    CQ_ALLOCATE(pool, orders->panels, room, error);
    CQ_ALLOCATE(pool, orders->least_orders, room, error);
    for (int order = CQ_LEAST_STORED; order <= CQ_MOST_STORED; order++) {
        CQ_ALLOCATE(pool, orders->least_gaps[order], room, error);
    }
    return CQWAVE_OK;
}

static void place_panel(cq_panel_orders *self, size_t place, const cq_piece *panel,
                        int least_order) {
    const cq_complex chord = panel->end - panel->start;
    self->panels[place] = panel;
    self->least_orders[place] = least_order;
    self->chords.x[place] = creal(panel->start);
    self->chords.y[place] = cimag(panel->start);
    self->chords.dx[place] = creal(chord);
    self->chords.dy[place] = cimag(chord);
    self->chords.inverse_square[place] = 1 / cq_plane_dot(chord, chord);
    self->chords.bulge[place] = panel->bulge;
}

void cq_orders_take(cq_panel_orders *self, size_t count, const cq_piece *panels) {
    self->count = count;
    self->wavenumber = NAN;
    for (size_t i = 0; i < count; i++) {
        place_panel(self, i, &panels[i], cq_rules_order_for_panel(self->rules, &panels[i]));
    }
}

void cq_orders_select(cq_panel_orders *self, const cq_panel_orders *all, size_t count,
                      const size_t *indices) {
    self->count = count;
    self->wavenumber = all->wavenumber;
    for (size_t i = 0; i < count; i++) {
        place_panel(self, i, all->panels[indices[i]], all->least_orders[indices[i]]);
        for (int order = CQ_LEAST_STORED; order <= CQ_MOST_STORED; order++) {
            self->least_gaps[order][i] = all->least_gaps[order][indices[i]];
        }
    }
}

void cq_orders_tune(cq_panel_orders *self, cq_complex wavenumber) {
    if (self->wavenumber == wavenumber) {
        return;
    }
    self->wavenumber = wavenumber;
    for (int order = CQ_LEAST_STORED; order <= CQ_MOST_STORED; order++) {
        for (size_t i = 0; i < self->count; i++) {
            self->least_gaps[order][i] =
                order < self->least_orders[i]
                    ? INFINITY
                    : cq_rules_least_gap(self->rules, order, self->panels[i],
                                         cq_plane_norm(wavenumber));
        }
    }
}

static inline double lesser(double a, double b) {
    return a < b ? a : b; /* unlike fmin, one vector instruction */
}

static inline double greater(double a, double b) {
    return a > b ? a : b;
}

/* From (x, y), measured from the chord's start. */
static inline double squared_to_chord(double x, double y, double dx, double dy,
                                      double inverse_square) {
    const double part = lesser(greater((x * dx + y * dy) * inverse_square, 0), 1);
    return (x - part * dx) * (x - part * dx) + (y - part * dy) * (y - part * dy);
}

static void gaps_from_point(const cq_chords all, cq_vec point, size_t first, size_t count,
                            double *restrict gaps) {
    for (size_t i = first; i < first + count; i++) {
        const double square = squared_to_chord(point.x - all.x[i], point.y - all.y[i], all.dx[i],
                                               all.dy[i], all.inverse_square[i]);
        gaps[i - first] = greater(sqrt(square) - all.bulge[i], 0);
    }
}

/* They are the same to the last bit from either panel of a pair, and so is the shift. */
static void gaps_from_panel(const cq_chords all, const cq_chords own, size_t j, size_t first,
                            size_t count, double *restrict gaps) {
    for (size_t i = first; i < first + count; i++) {
        const double x = own.x[j] - all.x[i];
        const double y = own.y[j] - all.y[i];
        const double to_other =
            lesser(squared_to_chord(x, y, all.dx[i], all.dy[i], all.inverse_square[i]),
                   squared_to_chord(x + own.dx[j], y + own.dy[j], all.dx[i], all.dy[i],
                                    all.inverse_square[i]));
        const double to_own =
            lesser(squared_to_chord(-x, -y, own.dx[j], own.dy[j], own.inverse_square[j]),
                   squared_to_chord(all.dx[i] - x, all.dy[i] - y, own.dx[j], own.dy[j],
                                    own.inverse_square[j]));
        gaps[i - first] =
            greater(sqrt(lesser(to_other, to_own)) - (all.bulge[i] + own.bulge[j]), 0);
    }
}

/* Raises each rule that is still `order` and does not hold. Returns whether any was. */
static bool raise_orders(int order, size_t count, const double *least_gaps, double own_gap,
                         const double *gaps, int *restrict rules) {
    int raised = 0;
    for (size_t i = 0; i < count; i++) {
        const int fails = (rules[i] == order) & (gaps[i] < greater(least_gaps[i], own_gap));
        rules[i] += fails;
        raised |= fails;
    }
    return raised;
}

CQ_VECTORISED static void choose(const cq_panel_orders *self, const cq_kernel *kernel,
                                 const cq_origin2d *from, size_t first, size_t count,
                                 double *restrict gaps, double *restrict shifts,
                                 int *restrict rules) {
    if (from->among) {
        gaps_from_panel(self->chords, from->among->chords, from->panel, first, count, gaps);
    } else {
        gaps_from_point(self->chords, from->point, first, count, gaps);
    }
    cq_kernel_shifts(kernel, count, gaps, shifts);
    const double decay = creal(self->wavenumber);
    for (size_t i = 0; i < count; i++) {
        rules[i] =
            decay * (gaps[i] - shifts[i]) > CQ_NEGLIGIBLE_DECAY ? CQ_NEGLIGIBLE : CQ_LEAST_STORED;
    }
    bool raised = true;
    for (int order = CQ_LEAST_STORED; order <= CQ_MOST_STORED && raised; order++) {
        const double own_gap = from->among ? from->among->least_gaps[order][from->panel] : 0;
        raised = raise_orders(order, count, self->least_gaps[order] + first, own_gap, gaps, rules);
    }
}

void cq_orders_choose(const cq_panel_orders *self, const cq_kernel *kernel, const cq_origin2d *from,
                      size_t first, size_t count, size_t place, cq_choices *chosen) {
    choose(self, kernel, from, first, count, chosen->gaps + place, chosen->shifts + place,
           chosen->rules + place);
}

void cq_orders_integrate(const cq_panel_orders *self, const cq_origin2d *from, size_t panel,
                         cq_integrand2d *integrand) {
    const cq_piece *piece = self->panels[panel];
    integrand->rules = self->rules;
    integrand->least_order = self->least_orders[panel];
    if (!from->among) {
        integrand->origin_is_first = false;
        cq_integrate_panel(integrand, piece, cq_plane_point(from->point));
        return;
    }
    if (from->among->least_orders[from->panel] > integrand->least_order) {
        integrand->least_order = from->among->least_orders[from->panel];
    }
    /* In one order, so that the matrix is symmetric to rounding. */
    const cq_piece *own = from->among->panels[from->panel];
    integrand->origin_is_first = own <= piece;
    cq_integrate_pair(integrand, own <= piece ? own : piece, own <= piece ? piece : own);
}
