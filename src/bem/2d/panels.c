/* Panels are equal in a weight: arc length, plus a surcharge near corners, on tight bends and
 * beside foci. */
#include "bem/2d/panels.h"

#include "bem/2d/crowding.h"

/* Grading reaches this part of the shape's size from a corner. */
static const double GRADED_REACH = 1.0 / 8;

/* It stops at this part of its reach, since a curve is not followed any closer. */
static const double UNGRADED_CORE = 1e-9;

/* Bends up to this many times as tight as a circle of the same length get no more panels. */
static const double FREE_BEND = 4.1;

/* Many short sides, with a panel each, must not starve a long one: it keeps this part of its share,
 * which is a half and a little more, so that rounding decides nothing. */
static const double LEAST_SHARE = 0.51;

/* In radians: about the most that a gentle piece turns. */
static const double MOST_PANEL_TURN = 0.4;

/* A corner's exponent is doubled by a focus this many times nearer than where that begins. */
static const double SHARPEST_WITHIN = 100;

/* Foci are graded for as if at least the panels of a circle were wanted. */
enum { FEWEST_PANELS = 16 };

static const double FIT_TOLERANCE = 1e-5; /* of a panel's length before it is split */
static const double ROUGHNESS = 1e-7;     /* of the shape's size; a chord may cut off this much */

/* A side in the ground weighs so little that it gets one panel; a share cannot be of nothing. */
static const double DRY_WEIGHT = 1e-12;

/* A change of wall is graded for as a corner that turns so far. The field is as singular as at a
 * tip where a soft wall meets another, and less so between the others. */
static const double TURN_BESIDE_SOFT = M_PI;
static const double TURN_BETWEEN_WALLS = M_PI_2;

/* The nearest corner beyond one end of a side. */
typedef struct corner {
    double distance; /* infinite if there is none */
    double exponent;
    cq_vec place;
} corner;

typedef struct graded_side {
    size_t obstacle;
    const cq_outline *outline;
    const cq_side *side;
    cq_site site;
    bool dry;       /* it lies in the ground */
    double turn[2]; /* the side's own, or what a change of wall counts for */
    corner corners[2];
    double *bend_weights; /* up to the start of each piece, and to the end of the last */
    double turning;
    cq_crowding crowding;
} graded_side;

typedef struct panel_list {
    cq_pool *pool;
    size_t count, capacity, origin_capacity;
    cq_piece *panels;
    cq_panel_origin *origins;
} panel_list;

/* Beside an angle of pi + turn the density grows like r^(p - 1), with p = pi / (pi + turn). Nodes
 * at j^exponent keep the third order if the exponent exceeds 3 / (2 p). */
static corner corner_of(const graded_side *graded, size_t end) {
    const cq_side *side = graded->side;
    const double excess = 1.05;
    return (corner){0, excess * 1.5 * (1 + graded->turn[end] / M_PI),
                    cq_plane_vec(cq_outline_point(graded->outline, side, end ? side->length : 0))};
}

/* The extra weight of the boundary within `distance` of a corner. */
static double surcharge(const cq_outline *outline, corner at, double distance) {
    const double reach = GRADED_REACH * cq_box_diagonal(outline->shape.bounds);
    const double core = fmax(UNGRADED_CORE * reach, CQ_CLEAR_OF_ROUNDING * outline->rounding);
    const double part = fmin((at.distance + distance + core) / reach, 1);
    return part < 1 ? reach * (at.exponent * pow(part, 1 / at.exponent) - part)
                    : reach * (at.exponent - 1);
}

static double weight_up_to(const graded_side *graded, double position) {
    const cq_outline *outline = graded->outline;
    const cq_side *side = graded->side;
    const size_t piece = cq_outline_piece_at(outline, side, position);
    const double *bend = graded->bend_weights + (piece - side->first);
    const double part =
        (position - outline->places[piece].position) / outline->pieces[piece].length;
    return position + bend[0] + part * (bend[1] - bend[0]) +
           (surcharge(outline, graded->corners[0], position) -
            surcharge(outline, graded->corners[0], 0)) +
           (surcharge(outline, graded->corners[1], side->length) -
            surcharge(outline, graded->corners[1], side->length - position)) +
           cq_crowding_up_to(&graded->crowding, position);
}

static double weight_of(const graded_side *graded) {
    return (graded->dry ? DRY_WEIGHT : 1) * weight_up_to(graded, graded->side->length);
}

static double position_of(const graded_side *graded, double weight) {
    double low = 0;
    double high = graded->side->length;
    for (int halving = 0; halving < DBL_MANT_DIG; halving++) {
        const double middle = (low + high) / 2;
        *(weight_up_to(graded, middle) < weight ? &low : &high) = middle;
    }
    return (low + high) / 2;
}

/* The ends of an open chain are tips already, so it can be taken for a loop. */
static void find_changes_of_wall(size_t count, graded_side *chain) {
    for (size_t i = 0; i < count; i++) {
        graded_side *before = &chain[i];
        graded_side *after = &chain[(i + 1) % count];
        if (before->site.patch != after->site.patch) {
            const bool beside_soft = cq_wall_of(before->site)->kind == CQ_SOFT ||
                                     cq_wall_of(after->site)->kind == CQ_SOFT;
            const double turn = beside_soft ? TURN_BESIDE_SOFT : TURN_BETWEEN_WALLS;
            before->turn[1] = fmax(before->turn[1], turn);
            after->turn[0] = fmax(after->turn[0], turn);
        }
    }
}

/* Twice along the chain each way, since on a loop the corner may lie across its start. */
static void find_corners(size_t count, graded_side *chain) {
    for (size_t end = 0; end < 2; end++) {
        corner last = {INFINITY, .exponent = 1};
        for (size_t step = 0; step < 2 * count; step++) {
            graded_side *graded = &chain[end ? count - 1 - step % count : step % count];
            if (graded->turn[end] > CQ_CORNER_TURN) {
                last = corner_of(graded, end);
            }
            graded->corners[end] = last;
            last.distance += graded->side->length;
        }
    }
}

static bool lies_in_ground(const cq_scene *scene, const cq_outline *outline, const cq_side *side) {
    const double slack = cq_ground_rounding(outline->shape.bounds);
    bool lies = scene->ground != CQ_NO_GROUND;
    for (size_t i = side->first; lies && i < side->first + side->count; i++) {
        const cq_piece *piece = &outline->pieces[i];
        lies = fmax(cimag(piece->start), cimag(piece->end)) + piece->bulge <= slack;
    }
    return lies;
}

/* `bend_weights` has room for the outline's pieces and sides together. */
static void grade_sides(const cq_scene *scene, size_t obstacle, graded_side *sides,
                        double *bend_weights) {
    const cq_outline *outline = cq_outline_of(cq_panelled_shape(&scene->obstacles[obstacle]));
    const double radius = outline->shape.measure / (2 * M_PI * FREE_BEND);
    size_t chain = 0;
    for (size_t i = 0; i < outline->side_count; i++) {
        const cq_side *side = &outline->sides[i];
        double *weights = bend_weights + side->first + i;
        sides[i] =
            (graded_side){.obstacle = obstacle,
                          .outline = outline,
                          .side = side,
                          .site = cq_site_of_tags(&scene->obstacles[obstacle], side->marks.tags),
                          .dry = lies_in_ground(scene, outline, side),
                          .turn = {side->turn[0], side->turn[1]},
                          .bend_weights = weights};
        for (size_t j = 0; j < side->count; j++) {
            const cq_piece *piece = &outline->pieces[side->first + j];
            const double turn = fabs(cq_plane_angle(piece->terms[0], cq_piece_secant(piece, 1, 1)));
            weights[j + 1] = weights[j] + fmax(radius * turn - piece->length, 0);
            sides[i].turning += turn;
        }
        if (i + 1 == outline->side_count || !side[1].continues) {
            find_changes_of_wall(i + 1 - chain, sides + chain);
            find_corners(i + 1 - chain, sides + chain);
            chain = i + 1;
        }
    }
}

/* Adds the panel between two arc lengths, in halves if one polynomial cannot follow it. */
static cq_status add_panel(panel_list *list, const graded_side *graded, double from, double to,
                           int splits, cq_error *error) {
    const cq_outline *outline = graded->outline;
    cq_complex samples[CQ_PIECE_SAMPLES];
    for (int j = 0; j < CQ_PIECE_SAMPLES; j++) {
        const double part = cq_piece_sample_parameter(j);
        samples[j] = cq_outline_point(outline, graded->side, (1 - part) * from + part * to);
    }
    cq_piece panel;
    const double misfit = cq_piece_fit(samples, 16 * outline->rounding, &panel);
    const double tolerance = fmax(FIT_TOLERANCE * ldexp(to - from, splits),
                                  ROUGHNESS * cq_box_diagonal(outline->shape.bounds));
    if (misfit > tolerance || !cq_piece_is_gentle(&panel)) {
        double off_chord = 0;
        for (int j = 0; j < CQ_PIECE_SAMPLES; j++) {
            off_chord = fmax(off_chord, cq_segment_distance(panel.start, panel.end, samples[j]));
        }
        if (off_chord > tolerance + 100 * outline->rounding) {
            CQ_TRY(add_panel(list, graded, from, (from + to) / 2, splits + 1, error));
            return add_panel(list, graded, (from + to) / 2, to, splits + 1, error);
        }
        panel = cq_piece_line(panel.start, panel.end);
    }
    if (panel.start != panel.end) {
        CQ_RESERVE(list->pool, list->panels, list->capacity, list->count + 1, error);
        CQ_RESERVE(list->pool, list->origins, list->origin_capacity, list->count + 1, error);
        list->origins[list->count] = (cq_panel_origin){graded->obstacle, graded->side->marks};
        list->panels[list->count++] = panel;
    }
    return CQWAVE_OK;
}

static cq_status cut_side(panel_list *list, const graded_side *graded, size_t count,
                          cq_error *error) {
    const double weight = weight_of(graded);
    double from = 0;
    for (size_t i = 1; i <= count; i++) {
        const double to = i < count ? position_of(graded, weight * (double)i / (double)count)
                                    : graded->side->length;
        CQ_TRY(add_panel(list, graded, from, to, 0, error));
        from = to;
    }
    return CQWAVE_OK;
}

static cq_status share_panels(size_t wanted, size_t side_count, const graded_side *sides,
                              size_t *shares, cq_error *error) {
    CQ_SCRATCH(scratch);
    double *parts;
    CQ_ALLOCATE(&scratch, parts, side_count, error);
    double total = 0;
    for (size_t i = 0; i < side_count; i++) {
        parts[i] = weight_of(&sides[i]);
        total += parts[i];
    }
    for (size_t i = 0; i < side_count; i++) {
        parts[i] = (float)(parts[i] / total); /* so that rounding does not choose among equals */
    }
    cq_apportion(wanted, 1, side_count, parts, shares);
    for (size_t i = 0; i < side_count; i++) {
        const double least = fmax(floor(LEAST_SHARE * parts[i] * (double)wanted),
                                  ceil(sides[i].turning / MOST_PANEL_TURN));
        shares[i] = cq_max(shares[i], (size_t)least);
    }
    return CQWAVE_OK;
}

static double total_weight(size_t side_count, const graded_side *sides) {
    double total = 0;
    for (size_t i = 0; i < side_count; i++) {
        total += weight_of(&sides[i]);
    }
    return total;
}

/* Seen from a focus at the corner the field is as singular as the density, and the third order
 * takes twice the exponent. It rises to that as the focus comes nearer than `reach`. */
static void sharpen(corner *at, cq_foci foci, double reach) {
    double nearest = INFINITY;
    for (size_t i = 0; isfinite(at->distance) && i < foci.count; i++) {
        nearest = fmin(nearest, cq_distance(at->place, foci.points[i]));
    }
    if (nearest < reach) {
        at->exponent *= 1 + fmin(log(reach / nearest) / log(SHARPEST_WITHIN), 1);
    }
}

/* Adds the foci's weight, and finds how many panels that is worth. */
static cq_status crowd_sides(cq_pool *pool, cq_foci foci, size_t wanted, size_t side_count,
                             graded_side *sides, size_t *for_foci, cq_error *error) {
    const double plain = total_weight(side_count, sides);
    const double spacing = plain / (double)cq_max(wanted, FEWEST_PANELS);
    for (size_t first = 0; first < side_count; first += sides[first].outline->side_count) {
        const cq_outline *outline = sides[first].outline;
        const cq_crowding *crowdings;
        CQ_TRY(cq_crowding_create(pool, outline, foci, spacing, &crowdings, error));
        for (size_t i = 0; i < outline->side_count; i++) {
            sides[first + i].crowding = crowdings[i];
            for (size_t end = 0; end < 2; end++) {
                sharpen(&sides[first + i].corners[end], foci, spacing / CQ_CROWDING_SLOPE);
            }
        }
    }
    *for_foci = (size_t)round((total_weight(side_count, sides) - plain) / spacing);
    return CQWAVE_OK;
}

static cq_status list_sides(cq_pool *pool, const cq_scene *scene, size_t *side_count,
                            graded_side **sides, cq_error *error) {
    size_t capacity = 0;
    *side_count = 0;
    *sides = NULL;
    for (size_t i = 0; i < scene->obstacle_count; i++) {
        const cq_outline *outline = cq_outline_of(cq_panelled_shape(&scene->obstacles[i]));
        double *bend_weights;
        CQ_ALLOCATE(pool, bend_weights, outline->piece_count + outline->side_count, error);
        CQ_RESERVE(pool, *sides, capacity, *side_count + outline->side_count, error);
        grade_sides(scene, i, *sides + *side_count, bend_weights);
        *side_count += outline->side_count;
    }
    return CQWAVE_OK;
}

cq_status cq_panels2d_for_foci(const cq_scene *scene, cq_foci foci, size_t wanted, size_t *count,
                               cq_error *error) {
    CQ_SCRATCH(scratch);
    graded_side *sides;
    size_t side_count;
    CQ_TRY(list_sides(&scratch, scene, &side_count, &sides, error));
    return crowd_sides(&scratch, foci, wanted, side_count, sides, count, error);
}

cq_status cq_panels2d_create(cq_pool *pool, const cq_scene *scene, cq_foci foci, size_t wanted,
                             size_t *count, cq_piece **panels, cq_panel_origin **origins,
                             cq_error *error) {
    CQ_SCRATCH(scratch);
    graded_side *sides;
    size_t side_count;
    size_t for_foci;
    CQ_TRY(list_sides(&scratch, scene, &side_count, &sides, error));
    CQ_TRY(crowd_sides(&scratch, foci, wanted, side_count, sides, &for_foci, error));
    /* Foci may make the other panels twice as long, and no more. */
    wanted = cq_max(wanted, (wanted + for_foci) / 2);
    size_t *shares;
    CQ_ALLOCATE(&scratch, shares, side_count, error);
    CQ_TRY(share_panels(wanted, side_count, sides, shares, error));
    panel_list list = {.pool = pool};
    CQ_RESERVE(pool, list.panels, list.capacity, wanted, error);
    for (size_t i = 0; i < side_count; i++) {
        CQ_TRY(cut_side(&list, &sides[i], shares[i], error));
    }
    *count = list.count;
    *panels = list.panels;
    if (origins) {
        *origins = list.origins;
    }
    return CQWAVE_OK;
}

double cq_panels2d_offset(const cq_scene *scene, cq_foci foci) {
    double offset = 0;
    for (size_t i = 0; i < scene->obstacle_count * foci.count; i++) {
        const cq_outline *outline = cq_outline_of(scene->obstacles[i / foci.count].shape);
        offset = fmax(offset, cq_crowding_floor(outline, foci.points[i % foci.count]));
    }
    return offset;
}
