/* The geometry of a panel in either dimension. A place on it is given by the values there of its
 * linear shape functions, one a corner; the third is 0 in 2D. */
#pragma once

#include "bem/panelling.h"

typedef struct cq_place {
    double weights[3];
} cq_place;

typedef struct cq_panel_form {
    int corner_count;
    cq_vec corners[3];
    const cq_piece *piece; /* null in 3D */
    double measure;
    double size;  /* its diameter */
    double width; /* its least height; in 2D its length */
} cq_panel_form;

cq_status cq_panel_forms_create(cq_pool *pool, const cq_panelling *panelling,
                                const cq_panel_form **forms, cq_error *error);

cq_place cq_form_middle(const cq_panel_form *form);
cq_vec cq_form_point(const cq_panel_form *form, cq_place place);
cq_vec cq_form_center(const cq_panel_form *form);
cq_box cq_form_box(const cq_panel_form *form);

/* The panel's own unit normal. */
cq_vec cq_form_normal(const cq_panel_form *form, cq_place place);

/* That of a corner's shape function, along the chord or the triangle. */
cq_vec cq_form_gradient(const cq_panel_form *form, int corner);

cq_place cq_form_nearest(const cq_panel_form *form, cq_vec point);

/* The mean over the panel of the product of two shape functions. */
static inline double cq_form_overlap(const cq_panel_form *form, int a, int b) {
    return (a == b ? 2.0 : 1.0) / (form->corner_count * (form->corner_count + 1));
}

enum { CQ_MOST_RULE_PLACES = 7 };

/* Exact to degree 5. The shares add up to 1. */
typedef struct cq_panel_rule {
    size_t count;
    cq_place places[CQ_MOST_RULE_PLACES];
    double shares[CQ_MOST_RULE_PLACES];
} cq_panel_rule;

cq_panel_rule cq_panel_rule_of(int dimension);
