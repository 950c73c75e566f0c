/* Which rule and which shift each panel of a set takes, as seen from one panel or point. */
#pragma once

#include "bem/2d/adaptive.h"

/* A rule is a Gauss order whose points are worth storing, or one of the last two. */
enum { CQ_LEAST_STORED = 2, CQ_MOST_STORED = 12, CQ_ADAPTIVE, CQ_NEGLIGIBLE };

enum { CQ_MOST_CHOICES = 128 };

/* An array per number, so that loops over them vectorise. */
typedef struct cq_chords {
    double *x, *y, *dx, *dy, *inverse_square, *bulge;
} cq_chords;

typedef struct cq_panel_orders {
    const cq_rules *rules;
    size_t count;
    const cq_piece **panels;
    cq_chords chords;
    int *least_orders;
    cq_complex wavenumber;
    double *least_gaps[CQ_MOST_STORED + 1]; /* [order][panel]: from there on the order is enough */
} cq_panel_orders;

/* A panel of a set, or a point if there is no set. */
typedef struct cq_origin2d {
    const cq_panel_orders *among;
    size_t panel;
    cq_vec point;
} cq_origin2d;

typedef struct cq_choices {
    double gaps[CQ_MOST_CHOICES]; /* lower bounds of the distances: the chords', less the bulges */
    double shifts[CQ_MOST_CHOICES];
    int rules[CQ_MOST_CHOICES];
} cq_choices;

/* An empty set with room for so many panels. It keeps the rules. */
cq_status cq_orders_create(cq_pool *pool, const cq_rules *rules, size_t room,
                           cq_panel_orders *orders, cq_error *error);

/* Fills the set: with an array of panels, which it keeps, or with some of another set's. */
void cq_orders_take(cq_panel_orders *self, size_t count, const cq_piece *panels);
void cq_orders_select(cq_panel_orders *self, const cq_panel_orders *all, size_t count,
                      const size_t *indices);

void cq_orders_tune(cq_panel_orders *self, cq_complex wavenumber);

/* For the panels first ... first + count - 1, into the choices from `place` on. A choice depends on
 * its own pair alone. */
void cq_orders_choose(const cq_panel_orders *self, const cq_kernel *kernel, const cq_origin2d *from,
                      size_t first, size_t count, size_t place, cq_choices *chosen);

/* Integrates over one panel adaptively, with an integrand that has its sum, kernel and shift. */
void cq_orders_integrate(const cq_panel_orders *self, const cq_origin2d *from, size_t panel,
                         cq_integrand2d *integrand);
