#include "geometry/surfaces/zone.h"

#include <assert.h>

#include "base/gauss.h"

/* Of the quadrature, across and along the slices: four digits of an area or more. */
enum { SLICES = 1024, ARC_ORDER = 24 };

/* Of a zone's size: how far it may reach beyond the quadrature's nodes. */
static const double BETWEEN_NODES = 0.02;

cq_vec cq_cap_rim_near(cq_cap cap, cq_vec point) {
    const cq_vec across = cq_subtract(point, cq_scale(cq_dot(point, cap.axis), cap.axis));
    return cq_add(cq_scale(cap.level, cap.axis),
                  cq_scale(sqrt(1 - cap.level * cap.level), cq_unit(across)));
}

/* To the points x with normal . x >= level. */
static void clip(cq_zone *zone, const cq_ellipsoid *ellipsoid, cq_vec normal, double level) {
    const cq_vec *axes = ellipsoid->axes;
    const cq_vec axis = {cq_dot(normal, axes[0]), cq_dot(normal, axes[1]), cq_dot(normal, axes[2])};
    const cq_cap cap = {cq_unit(axis),
                        fmin((level - cq_dot(normal, ellipsoid->center)) / cq_norm(axis), 1)};
    if (cap.level > CQ_ZONE_SLIVER - 1) {
        assert(zone->count < CQ_MOST_CAPS);
        zone->caps[zone->count++] = cap;
    }
}

void cq_zone_clip(cq_zone *zone, const cq_ellipsoid *ellipsoid, cq_box box) {
    const cq_vec normals[3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    for (int i = 0; i < 3; i++) {
        clip(zone, ellipsoid, normals[i], cq_dot(normals[i], box.low));
        clip(zone, ellipsoid, cq_scale(-1, normals[i]), -cq_dot(normals[i], box.high));
    }
}

bool cq_zone_holds(const cq_zone *zone, cq_vec unit) {
    bool holds = true;
    for (size_t i = 0; i < zone->count; i++) {
        holds &= cq_cap_height(zone->caps[i], unit) >= -16 * DBL_EPSILON;
    }
    return holds;
}

static void insert_angle(double *angles, size_t *count, double angle) {
    angle = angle < 0 ? angle + 2 * M_PI : angle;
    size_t i = (*count)++;
    for (; angles[i - 1] > angle; i--) {
        angles[i] = angles[i - 1];
    }
    angles[i] = angle;
}

cq_arcs cq_zone_arcs(const cq_zone *zone, cq_cap cap) {
    const cq_vec aside = fabs(cap.axis.x) < 0.6 ? (cq_vec){1, 0, 0} : (cq_vec){0, 1, 0};
    const cq_vec spoke =
        cq_scale(sqrt(1 - cap.level * cap.level), cq_unit(cq_cross(cap.axis, aside)));
    cq_arcs arcs = {cq_scale(cap.level, cap.axis), .spokes = {spoke, cq_cross(cap.axis, spoke)}};
    double angles[2 * CQ_MOST_CAPS + 2] = {0, 2 * M_PI};
    size_t count = 2;
    for (const cq_cap *other = zone->caps; other < zone->caps + zone->count; other++) {
        const double x = cq_dot(other->axis, arcs.spokes[0]);
        const double y = cq_dot(other->axis, arcs.spokes[1]);
        const double depth = -cq_cap_height(*other, arcs.center);
        if (fabs(depth) + 16 * DBL_EPSILON < hypot(x, y)) {
            insert_angle(angles, &count, atan2(y, x) - acos(depth / hypot(x, y)));
            insert_angle(angles, &count, atan2(y, x) + acos(depth / hypot(x, y)));
        }
    }
    for (size_t i = 0; i + 1 < count; i++) {
        if (cq_zone_holds(zone, cq_arcs_point(&arcs, (angles[i] + angles[i + 1]) / 2))) {
            arcs.angles[arcs.count].from = angles[i];
            arcs.angles[arcs.count++].to = angles[i + 1];
        }
    }
    return arcs;
}

/* Polar angles about an axis between which a zone lies. */
typedef struct belt {
    cq_vec axis;
    double from, to;
} belt;

/* It ends at every rim that is parallel to it, so that the slices vary without a jump. */
static belt narrowest_belt(const cq_zone *zone) {
    belt best = {{0, 0, 1}, 0, M_PI};
    for (size_t i = 0; i < zone->count; i++) {
        belt tried = {zone->caps[i].axis, 0, M_PI};
        for (const cq_cap *cap = zone->caps; cap < zone->caps + zone->count; cap++) {
            const double level = fmin(cap->level, 1);
            if (cq_distance(cap->axis, tried.axis) == 0) {
                tried.to = fmin(tried.to, acos(level));
            } else if (cq_norm(cq_add(cap->axis, tried.axis)) == 0) {
                tried.from = fmax(tried.from, acos(-level));
            }
        }
        best = tried.to - tried.from < best.to - best.from ? tried : best;
    }
    return best;
}

/* Its point is the middle of a long arc that is far from the belt's ends. */
static cq_part integrate(const cq_zone *zone, const cq_ellipsoid *ellipsoid) {
    double nodes[ARC_ORDER];
    double weights[ARC_ORDER];
    cq_gauss_legendre(ARC_ORDER, nodes, weights);
    const belt within = narrowest_belt(zone);
    const double step = (within.to - within.from) / SLICES;
    cq_part part = {zone->tags, .bounds = cq_box_empty()};
    double most_room = 0;
    for (int slice = 0; step > 0 && slice < SLICES; slice++) {
        const double polar = within.from + (slice + 0.5) * step;
        const cq_arcs arcs = cq_zone_arcs(zone, (cq_cap){within.axis, cos(polar)});
        for (size_t i = 0; i < arcs.count; i++) {
            const double width = arcs.angles[i].to - arcs.angles[i].from;
            const double solid_angle = 2 * sin(polar) * sin(step / 2) * width;
            for (int q = 0; q < ARC_ORDER; q++) {
                const cq_vec unit = cq_arcs_point(&arcs, arcs.angles[i].from + nodes[q] * width);
                part.measure +=
                    solid_angle * weights[q] * cq_norm(cq_ellipsoid_normal(ellipsoid->axes, unit));
                part.bounds = cq_box_include(part.bounds, cq_ellipsoid_point(ellipsoid, unit));
            }
            const double room = solid_angle * fmin(polar - within.from, within.to - polar);
            if (room > most_room) {
                most_room = room;
                part.point = cq_ellipsoid_point(
                    ellipsoid, cq_arcs_point(&arcs, arcs.angles[i].from + width / 2));
            }
        }
    }
    return part;
}

cq_part cq_zone_part(const cq_zone *zone, const cq_ellipsoid *ellipsoid) {
    cq_zone core = *zone;
    for (size_t i = 0; i < core.count; i++) {
        core.caps[i].level += CQ_ZONE_SLIVER;
    }
    const cq_part inner = integrate(&core, ellipsoid);
    if (inner.measure == 0) {
        return inner;
    }
    cq_part part = integrate(zone, ellipsoid);
    const cq_vec margin = cq_scale(BETWEEN_NODES * cq_box_diagonal(part.bounds), (cq_vec){1, 1, 1});
    part.bounds = (cq_box){cq_subtract(part.bounds.low, margin), cq_add(part.bounds.high, margin)};
    return part;
}
