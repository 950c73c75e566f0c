/* The part of an ellipsoid that lies in a box, seen on the unit sphere of which the ellipsoid is
 * the image. There each face of the box cuts off a cap, and the zone is what the caps share. */
#pragma once

#include "geometry/parts.h"
#include "geometry/surfaces/ellipsoid.h"

/* On the unit sphere: anything thinner comes from the margin by which a box is drawn. */
#define CQ_ZONE_SLIVER 1e-4

enum { CQ_MOST_CAPS = 12 }; /* those of two boxes */

/* The points u with axis . u >= level. */
typedef struct cq_cap {
    cq_vec axis; /* unit */
    double level;
} cq_cap;

/* Without caps it is the whole sphere. */
typedef struct cq_zone {
    size_t count;
    cq_cap caps[CQ_MOST_CAPS];
    const cq_tags *tags; /* for its triangles */
} cq_zone;

typedef struct cq_zones {
    size_t count;
    const cq_zone *items;
} cq_zones;

static inline double cq_cap_height(cq_cap cap, cq_vec point) {
    return cq_dot(cap.axis, point) - cap.level;
}

/* The point of a cap's rim that is nearest to `point`. */
cq_vec cq_cap_rim_near(cq_cap cap, cq_vec point);

/* Narrows a zone to a box. */
void cq_zone_clip(cq_zone *zone, const cq_ellipsoid *ellipsoid, cq_box box);

bool cq_zone_holds(const cq_zone *zone, cq_vec unit);

/* Its image. A sliver has no area. The bounds are a little wide. */
cq_part cq_zone_part(const cq_zone *zone, const cq_ellipsoid *ellipsoid);

/* The stretches of a cap's rim that lie in a zone. */
typedef struct cq_arcs {
    cq_vec center, spokes[2];
    size_t count;
    struct {
        double from, to;
    } angles[2 * CQ_MOST_CAPS + 1];
} cq_arcs;

cq_arcs cq_zone_arcs(const cq_zone *zone, cq_cap cap);

static inline cq_vec cq_arcs_point(const cq_arcs *arcs, double angle) {
    return cq_add(arcs->center, cq_add(cq_scale(cos(angle), arcs->spokes[0]),
                                       cq_scale(sin(angle), arcs->spokes[1])));
}
