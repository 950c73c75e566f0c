#include "hp/panel.h"

#include "base/lanes.h"

/* The least sum of distances of each class, over the length; the radius is about twice that. */
static const double CLASS_DISTANCES[CQ_FAR_CLASSES] = {1e7, 1e5, 4000, 400, 64,   20,
                                                       8,   4,   2.6,  1.9, 1.45, 1.25};

/* The terms of a fitted piece fall to about 1e-15 of its length at its degree. A length that is not
 * much above rounding has fewer, and then matters less. */
cq_hp_panel cq_hp_panel_of(const cq_piece *piece, size_t degree, bool has_jump, bool has_flux) {
    const double tame = piece->degree > 1 ? pow(1e15, 1.0 / piece->degree) / 2 : INFINITY;
    const double unbent = piece->bulge > 0 ? piece->length / (2 * piece->bulge) : INFINITY;
    return (cq_hp_panel){*piece, degree + 1 + has_jump, has_jump, has_flux, fmin(tame, unbent)};
}

cq_spot cq_spot_on(const cq_piece *piece, double t) {
    return t <= 0.5 ? (cq_spot){piece->start, cq_piece_offset(piece, t)}
                    : (cq_spot){piece->end, (t - 1) * cq_piece_secant(piece, 1, t)};
}

static cq_sight sight_from(const cq_piece *piece, cq_spot spot, double foot) {
    const cq_spot own = cq_spot_on(piece, foot);
    const cq_complex apart = ((spot.base - own.base) + spot.offset) - own.offset;
    const cq_complex tangent = cq_piece_secant(piece, foot, foot);
    const double square = cq_plane_dot(tangent, tangent);
    return (cq_sight){{foot, cq_complex_of(cq_plane_dot(tangent, apart) / square,
                                           cq_plane_cross(tangent, apart) / square)},
                      apart};
}

/* The foot of the rounded point is corrected by the offset that it leaves. */
cq_sight cq_sight_of(const cq_piece *piece, cq_spot spot) {
    const cq_pole rough =
        sight_from(piece, spot, cq_piece_nearest(piece, spot.base + spot.offset)).pole;
    return sight_from(piece, spot, cq_clamp(rough.foot + creal(rough.offset), 0, 1));
}

/* A bend turns the normal, and draws a pole on its outer side nearer than it seems. */
cq_integrand cq_integrand_on(const cq_hp_panel *panel, double digits, cq_complex wavenumber,
                             double power) {
    const double bend = 8 * panel->piece.bulge / panel->piece.length;
    return (cq_integrand){digits * (1 + bend / 4), (double)panel->shape_count - 1,
                          cq_plane_norm(wavenumber) * panel->piece.length, panel->most_radius,
                          .power = power};
}

size_t cq_far_class(const cq_hp_panel *panel, double distances) {
    size_t found = 0;
    while (found < CQ_FAR_CLASSES && distances < CLASS_DISTANCES[found] * panel->piece.length) {
        found++;
    }
    return found;
}

cq_far_orders cq_far_orders_of(const cq_hp_panel *panel, double digits, cq_complex wavenumber) {
    const cq_integrand integrand = cq_integrand_on(panel, digits, wavenumber, 0);
    cq_far_orders orders = {{0}};
    for (size_t i = 0; i < CQ_FAR_CLASSES; i++) {
        const size_t order = cq_gauss_order(integrand, cq_ellipse_radius(CLASS_DISTANCES[i]));
        orders.of_class[i] = order <= CQ_MOST_GAUSS ? (unsigned char)order : 0;
    }
    return orders;
}

CQ_VECTORISED static void place_nodes(const cq_piece *piece, const cq_gauss_rule *rule,
                                      cq_gauss_nodes *restrict nodes) {
    const double *t = rule->nodes;
    const size_t count = rule->count;
    for (size_t part = 0; part < 2; part++) {
        const double *terms = (const double *)piece->terms + part;
        double *offsets = nodes->offsets[part];
        double *tangents = nodes->tangents[part];
        const size_t last = (size_t)piece->degree - 1;
        for (size_t i = 0; i < count; i++) {
            tangents[i] = terms[2 * last];
            offsets[i] = terms[2 * last] * t[i];
        }
        for (size_t m = last; m-- > 0;) {
            for (size_t i = 0; i < count; i++) {
                tangents[i] = tangents[i] * t[i] + (offsets[i] + terms[2 * m]);
                offsets[i] = (offsets[i] + terms[2 * m]) * t[i];
            }
        }
    }
}

void cq_place_gauss_nodes(const cq_piece *piece, const cq_gauss_rule *rule, cq_gauss_nodes *nodes) {
    place_nodes(piece, rule, nodes);
}
