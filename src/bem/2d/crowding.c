#include "bem/2d/crowding.h"
#include "geometry/grading.h"

/* The core, in cubes of the spacing over the square of the shape's size. On a disk this makes the
 * error of the finest panels about that of the others. */
static const double CORE = 1.5;

/* A stretch between knots is at most this part of the panel that is wanted there. */
static const double KNOT_SPACING = 0.27;

/* Beside a small gap a distance has few digits. Sizes are rounded to a ladder with this many rungs
 * in a factor of e, so that rounding does not move the other panels. */
static const double RUNGS = 256;

/* Of the shape's size: a curve is not followed any closer. */
static const double LEAST_CORE = 1e-10;

/* A gap under so many such cores is missed in part, by this share of one; measured at a tip. */
static const double MISSED_GAP = 100;
static const double FLOOR = 0.1;

typedef struct crowded_side {
    cq_pool *pool;
    const cq_outline *outline;
    const cq_side *side;
    const cq_grading *gradings; /* with one focus each */
    size_t grading_count;
    double spacing;
    size_t capacity;
    cq_crowding made;
} crowded_side;

double cq_corner_distance(const cq_outline *outline, cq_complex z) {
    double nearest = INFINITY;
    for (const cq_side *side = outline->sides; side < outline->sides + outline->side_count;
         side++) {
        for (int end = 0; end < 2; end++) {
            if (side->turn[end] > CQ_CORNER_TURN) {
                const cq_complex corner = cq_outline_point(outline, side, end * side->length);
                nearest = fmin(nearest, cq_plane_norm(corner - z));
            }
        }
    }
    return nearest;
}

/* The nearest rung of a ladder that has one at `unit`. */
static double on_ladder(double length, double unit) {
    return unit * exp(round(RUNGS * log(length / unit)) / RUNGS);
}

static double least_core(const cq_outline *outline) {
    return fmax(LEAST_CORE * cq_box_diagonal(outline->shape.bounds),
                CQ_CLEAR_OF_ROUNDING * outline->rounding / CQ_CROWDING_SLOPE);
}

double cq_crowding_floor(const cq_outline *outline, cq_vec focus) {
    const double core = least_core(outline);
    const double from_corner = fmax(cq_corner_distance(outline, cq_plane_point(focus)), core);
    const bool missed =
        fabs(cq_outline_signed_distance(&outline->shape, focus)) < MISSED_GAP * core;
    return missed ? FLOOR * core * sqrt(cq_box_diagonal(outline->shape.bounds) / from_corner) : 0;
}

/* The quadrature misses a footprint narrower than the finest panel, at an error of that panel's
 * length times the density of a smooth field. So the length goes with the cube of the spacing, and
 * is less by as much as that density may be larger: by the root of the distance from a corner. */
static double core_of(const cq_outline *outline, cq_vec focus, double spacing) {
    const double size = cq_box_diagonal(outline->shape.bounds);
    const double part = fmin(spacing / size, 1);
    const double plain = CORE * part * part * part;
    const double from_corner = cq_corner_distance(outline, cq_plane_point(focus)) / size;
    const double core = size * plain * sqrt(cq_clamp(from_corner, plain * plain, 1));
    return fmax(core, least_core(outline));
}

static double size_at(const crowded_side *self, double position) {
    const cq_vec point = cq_plane_vec(cq_outline_point(self->outline, self->side, position));
    double size = INFINITY;
    for (size_t i = 0; i < self->grading_count; i++) {
        const cq_grading *grading = &self->gradings[i];
        size = fmin(size, cq_graded_size(grading, cq_distance(point, grading->foci.points[0])));
    }
    return on_ladder(size, self->spacing);
}

static cq_status add_knot(crowded_side *self, double position, double gain, cq_error *error) {
    cq_crowding *made = &self->made;
    CQ_RESERVE(self->pool, made->knots, self->capacity, made->count + 1, error);
    const double before = made->count > 0 ? made->knots[made->count - 1].weight : 0;
    made->knots[made->count++] = (struct cq_crowding_knot){position, before + gain};
    return CQWAVE_OK;
}

/* With q the size over the spacing, a length weighs 1 / q - 1 + q in all: 1 / q where q is small,
 * and 1 without a kink where the grading ends. `from` and `to` are parts of the side, so that
 * halving them is exact. */
static cq_status add_stretch(crowded_side *self, double from, double to, cq_error *error) {
    const double middle = (from + to) / 2;
    const double length = (to - from) * self->side->length;
    const double size = size_at(self, middle * self->side->length);
    const bool near = size - CQ_CROWDING_SLOPE * length / 2 < self->spacing;
    if (near && length > KNOT_SPACING * size) {
        CQ_TRY(add_stretch(self, from, middle, error));
        return add_stretch(self, middle, to, error);
    }
    const double q = fmin(size / self->spacing, 1);
    return add_knot(self, to * self->side->length, length * (1 - q) * (1 - q) / q, error);
}

cq_status cq_crowding_create(cq_pool *pool, const cq_outline *outline, cq_foci foci, double spacing,
                             const cq_crowding **sides, cq_error *error) {
    CQ_SCRATCH(scratch);
    cq_crowding *made;
    cq_grading *gradings;
    CQ_ALLOCATE(pool, made, outline->side_count, error);
    CQ_ALLOCATE(&scratch, gradings, foci.count, error);
    *sides = made;
    size_t near_count = 0;
    for (size_t i = 0; i < foci.count; i++) {
        const cq_vec *focus = &foci.points[i];
        if (CQ_CROWDING_SLOPE * fabs(cq_outline_signed_distance(&outline->shape, *focus)) <
            spacing) {
            gradings[near_count++] = (cq_grading){
                {1, .points = focus}, CQ_CROWDING_SLOPE, core_of(outline, *focus, spacing)};
        }
    }
    for (size_t i = 0; near_count > 0 && i < outline->side_count; i++) {
        crowded_side self = {pool,     outline,    &outline->sides[i],
                             gradings, near_count, .spacing = spacing};
        CQ_TRY(add_knot(&self, 0, 0, error));
        CQ_TRY(add_stretch(&self, 0, 1, error));
        made[i] = self.made;
    }
    return CQWAVE_OK;
}

double cq_crowding_up_to(const cq_crowding *crowding, double position) {
    if (crowding->count == 0) {
        return 0;
    }
    const struct cq_crowding_knot *low = crowding->knots;
    const struct cq_crowding_knot *high = low + crowding->count - 1;
    while (high - low > 1) {
        const struct cq_crowding_knot *middle = low + (high - low) / 2;
        *(middle->position <= position ? &low : &high) = middle;
    }
    return low->weight + (high->weight - low->weight) * (position - low->position) /
                             (high->position - low->position);
}
