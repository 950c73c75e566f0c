#include "bem/panel_form.h"

#include "base/gauss.h"
#include "bem/3d/rules.h"

static cq_triangle triangle_of(const cq_panel_form *form) {
    return (cq_triangle){{form->corners[0], form->corners[1], form->corners[2]}};
}

static void measure(cq_panel_form *form) {
    if (form->piece) {
        form->measure = form->size = form->width = form->piece->length;
        return;
    }
    const cq_triangle triangle = triangle_of(form);
    form->measure = cq_triangle_area(&triangle);
    form->size = cq_triangle_diameter(&triangle);
    form->width = 2 * form->measure / form->size;
}

cq_status cq_panel_forms_create(cq_pool *pool, const cq_panelling *panelling,
                                const cq_panel_form **forms, cq_error *error) {
    cq_panel_form *made;
    CQ_ALLOCATE(pool, made, panelling->panel_count, error);
    for (size_t p = 0; p < panelling->panel_count; p++) {
        made[p].corner_count = panelling->dimension;
        made[p].piece = panelling->dimension == 2 ? &panelling->pieces[p] : NULL;
        for (int a = 0; a < panelling->dimension; a++) {
            made[p].corners[a] = panelling->vertices[panelling->panels[p].vertices[a]];
        }
        measure(&made[p]);
    }
    *forms = made;
    return CQWAVE_OK;
}

cq_place cq_form_middle(const cq_panel_form *form) {
    return form->piece ? (cq_place){{0.5, 0.5, 0}} : (cq_place){{1.0 / 3, 1.0 / 3, 1.0 / 3}};
}

cq_vec cq_form_point(const cq_panel_form *form, cq_place place) {
    if (form->piece) {
        return cq_plane_vec(cq_piece_point(form->piece, place.weights[1]));
    }
    const cq_triangle triangle = triangle_of(form);
    return cq_triangle_point(&triangle, place.weights[1], place.weights[2]);
}

cq_vec cq_form_center(const cq_panel_form *form) {
    return cq_form_point(form, cq_form_middle(form));
}

cq_box cq_form_box(const cq_panel_form *form) {
    const cq_box box = cq_box_around((size_t)form->corner_count, form->corners);
    const double bulge = form->piece ? form->piece->bulge : 0;
    const cq_vec margin = {bulge, bulge, 0};
    return (cq_box){cq_subtract(box.low, margin), cq_add(box.high, margin)};
}

cq_vec cq_form_normal(const cq_panel_form *form, cq_place place) {
    if (form->piece) {
        const cq_complex along = cq_piece_secant(form->piece, place.weights[1], place.weights[1]);
        return cq_unit((cq_vec){cimag(along), -creal(along), 0});
    }
    const cq_triangle triangle = triangle_of(form);
    return cq_unit(cq_triangle_normal(&triangle));
}

cq_vec cq_form_gradient(const cq_panel_form *form, int corner) {
    const cq_vec *corners = form->corners;
    if (form->piece) {
        const cq_vec chord = cq_subtract(corners[corner], corners[1 - corner]);
        return cq_scale(1 / cq_dot(chord, chord), chord);
    }
    const cq_vec opposite = cq_subtract(corners[(corner + 2) % 3], corners[(corner + 1) % 3]);
    return cq_scale(0.5 / form->measure,
                    cq_cross(cq_form_normal(form, cq_form_middle(form)), opposite));
}

cq_place cq_form_nearest(const cq_panel_form *form, cq_vec point) {
    if (form->piece) {
        const double t = cq_piece_nearest(form->piece, cq_plane_point(point));
        return (cq_place){{1 - t, t, 0}};
    }
    const cq_triangle triangle = triangle_of(form);
    const cq_vec offset = cq_subtract(cq_triangle_nearest(&triangle, point), form->corners[0]);
    const double u = cq_dot(cq_form_gradient(form, 1), offset);
    const double v = cq_dot(cq_form_gradient(form, 2), offset);
    return (cq_place){{1 - u - v, u, v}};
}

cq_panel_rule cq_panel_rule_of(int dimension) {
    enum { GAUSS_ORDER = 3 };
    cq_panel_rule rule = {.count = dimension == 2 ? GAUSS_ORDER : cq_triangle_degree5.count};
    double nodes[GAUSS_ORDER];
    cq_gauss_legendre(GAUSS_ORDER, nodes, rule.shares);
    for (size_t q = 0; q < rule.count; q++) {
        const double u = dimension == 2 ? nodes[q] : cq_triangle_degree5.nodes[q].u;
        const double v = dimension == 2 ? 0 : cq_triangle_degree5.nodes[q].v;
        rule.places[q] = (cq_place){{1 - u - v, u, v}};
        rule.shares[q] = dimension == 2 ? rule.shares[q] : cq_triangle_degree5.nodes[q].weight;
    }
    return rule;
}
