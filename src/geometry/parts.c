#include "geometry/parts.h"

/* How far a wall that is meant to lie in a box's face may be from it. A mesh may have been stored
 * in single precision. */
static double slack_of(const cq_shape *shape) {
    const double size = cq_box_diagonal(shape->bounds);
    const double reach = cq_box_reach(shape->bounds);
    return (shape->meshed ? fmin(FLT_EPSILON * reach, 1e-5 * size) : 1e-12 * size) +
           32 * DBL_EPSILON * reach;
}

cq_status cq_boxes_tag(cq_pool *pool, cq_tagged_boxes boxes, const cq_shape *shape, cq_vec point,
                       const cq_tags **tags, cq_error *error) {
    const double slack = slack_of(shape);
    for (size_t i = 0; i < boxes.count; i++) {
        if (cq_box_gap(boxes.items[i].box, (cq_box){point, point}) <= slack) {
            cq_tags *longer;
            CQ_ALLOCATE(pool, longer, 1, error);
            *longer = (cq_tags){boxes.items[i].tag, *tags};
            *tags = longer;
        }
    }
    return CQWAVE_OK;
}

static void join(int dimension, cq_part *whole, cq_part part) {
    const cq_vec rise = cq_subtract(part.point, whole->point);
    if (whole->measure == 0 || (dimension == 2 ? rise.y : rise.z) > 0) {
        whole->point = part.point;
    }
    whole->measure += part.measure;
    whole->bounds =
        cq_box_include(cq_box_include(whole->bounds, part.bounds.low), part.bounds.high);
}

void cq_parted_add(cq_parted *parted, cq_part part) {
    if (parted->count > 0 && cq_tags_equal(parted->parts[parted->count - 1].tags, part.tags)) {
        join(parted->shape->dimension, &parted->parts[parted->count - 1], part);
    } else if (part.measure > 0) {
        parted->parts[parted->count++] = part;
    }
}

cq_part cq_parted_select(const cq_parted *parted, const cq_tags *tags) {
    cq_part whole = {tags, .bounds = cq_box_empty()};
    for (size_t i = 0; i < parted->count; i++) {
        if (cq_tags_meet(parted->parts[i].tags, tags)) {
            join(parted->shape->dimension, &whole, parted->parts[i]);
        }
    }
    return whole;
}

bool cq_tags_meet(const cq_tags *first, const cq_tags *second) {
    while (first && !cq_tags_hold(second, first->tag)) {
        first = first->next;
    }
    return first != NULL;
}
