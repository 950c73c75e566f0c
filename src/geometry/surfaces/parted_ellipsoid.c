#include "geometry/surfaces/parted_ellipsoid.h"

#include <stdlib.h>

#include "geometry/surfaces/ellipsoid_mesh.h"

typedef struct zoned_ellipsoid {
    cq_ellipsoid ellipsoid; /* arranged */
    cq_zones zones;
} zoned_ellipsoid;

static cq_status triangulate(cq_pool *pool, const cq_shape *shape, size_t count,
                             const cq_grading *grading, cq_mesh *mesh, cq_error *error) {
    const zoned_ellipsoid *self = (const zoned_ellipsoid *)shape;
    return cq_ellipsoid_mesh(pool, &self->ellipsoid, self->zones, count, grading, mesh, error);
}

static const cq_shape_operations OPERATIONS = {.triangulate = triangulate};

static const cq_tags *tags_near(const cq_parted *parted, cq_vec point) {
    const zoned_ellipsoid *self = (const zoned_ellipsoid *)parted->shape;
    const cq_vec foot = cq_ellipsoid_extreme(self->ellipsoid.axes,
                                             cq_subtract(point, self->ellipsoid.center), false);
    for (size_t i = 0; i < self->zones.count; i++) {
        if (cq_zone_holds(&self->zones.items[i], foot)) {
            return self->zones.items[i].tags;
        }
    }
    return NULL;
}

/* The triangles depend on the order of the cuts, which must not be that of a deck. */
static int by_place(const void *first, const void *second) {
    const cq_box a = ((const cq_tagged_box *)first)->box;
    const cq_box b = ((const cq_tagged_box *)second)->box;
    const cq_vec low = cq_subtract(a.low, b.low);
    const cq_vec high = cq_subtract(a.high, b.high);
    const double excess[] = {low.x, low.y, low.z, high.x, high.y, high.z};
    size_t i = 0;
    while (i + 1 < CQ_COUNT_OF(excess) && excess[i] == 0) {
        i++;
    }
    return (excess[i] > 0) - (excess[i] < 0);
}

/* Narrows a zone to a box, and adds it as a part. */
static cq_status add_part(cq_pool *pool, const cq_ellipsoid *ellipsoid, cq_tagged_box tagged,
                          cq_zone *zone, cq_parted *parted, cq_error *error) {
    cq_tags *tags;
    CQ_ALLOCATE(pool, tags, 1, error);
    *tags = (cq_tags){tagged.tag, zone->tags};
    zone->tags = tags;
    cq_zone_clip(zone, ellipsoid, tagged.box);
    cq_parted_add(parted, cq_zone_part(zone, ellipsoid));
    return CQWAVE_OK;
}

cq_status cq_ellipsoid_part(cq_pool *pool, const cq_shape *shape, cq_tagged_boxes boxes,
                            const cq_parted **parted, cq_error *error) {
    CQ_SCRATCH(scratch);
    zoned_ellipsoid *self;
    cq_parted *made;
    cq_zone *zones;
    cq_tagged_box *sorted;
    CQ_ALLOCATE(pool, self, 1, error);
    CQ_ALLOCATE(pool, made, 1, error);
    CQ_ALLOCATE(pool, zones, boxes.count, error);
    CQ_ALLOCATE(&scratch, sorted, boxes.count, error);
    *self = (zoned_ellipsoid){cq_ellipsoid_arranged(*(const cq_ellipsoid *)shape),
                              {boxes.count, zones}};
    self->ellipsoid.shape.operations = &OPERATIONS;
    *made = (cq_parted){&self->ellipsoid.shape, .tags_near = tags_near};
    CQ_ALLOCATE(pool, made->parts, boxes.count * (boxes.count + 1) / 2, error);
    for (size_t i = 0; i < boxes.count; i++) {
        sorted[i] = boxes.items[i];
    }
    qsort(sorted, boxes.count, sizeof *sorted, by_place);
    for (size_t i = 0; i < boxes.count; i++) {
        CQ_TRY(add_part(pool, &self->ellipsoid, sorted[i], &zones[i], made, error));
        for (size_t j = 0; j < i; j++) {
            cq_zone shared = zones[j];
            CQ_TRY(add_part(pool, &self->ellipsoid, sorted[i], &shared, made, error));
        }
    }
    *parted = made;
    return CQWAVE_OK;
}
