/* Paths of lines and arcs. */
#include "geometry/curves/curves.h"
#include "geometry/curves/junctions.h"

/* Ends this near, as a part of the path's size, are one point typed to four digits or more. */
static const double TYPING_SLACK = 2e-4;

/* A piece under this part of the path's size is a point: outlines follow nothing finer. */
static const double SHORTEST_PIECE = 1e-9;

static double sweep_of(const cq_path_piece *arc) {
    return (arc->to_degrees - arc->from_degrees) * (M_PI / 180);
}

static double length_of(const cq_path_piece *piece) {
    return piece->is_arc ? fabs(piece->radius * sweep_of(piece))
                         : cq_distance(piece->start, piece->end);
}

/* From the centre; `part` runs from 0 to 1. */
static cq_complex arc_spoke(const cq_path_piece *arc, double part) {
    const double angle = remainder(arc->from_degrees, 360) * (M_PI / 180) + part * sweep_of(arc);
    return arc->radius * cq_complex_of(cos(angle), sin(angle));
}

static cq_complex point_of(const cq_path_piece *piece, double part) {
    return piece->is_arc
               ? cq_plane_point(piece->center) + arc_spoke(piece, part)
               : (1 - part) * cq_plane_point(piece->start) + part * cq_plane_point(piece->end);
}

static double size_of(size_t count, const cq_path_piece *pieces) {
    cq_box box = cq_box_empty();
    for (size_t i = 0; i < count; i++) {
        for (int eighth = 0; eighth <= 8; eighth++) {
            box = cq_box_include(box, cq_plane_vec(point_of(&pieces[i], eighth / 8.0)));
        }
    }
    return cq_box_diagonal(box);
}

static cq_status check_piece(const cq_path_piece *piece, double size, cq_error *error) {
    const cq_complex start = point_of(piece, 0);
    if (!isfinite(length_of(piece) + cabs(start))) {
        return CQ_BAD_INPUT(error, "this piece of the path is not finite");
    }
    if (piece->is_arc && !(piece->radius > 0)) {
        return CQ_BAD_INPUT(error, "the arc's radius is %.6g; it must be positive", piece->radius);
    }
    if (!(length_of(piece) > SHORTEST_PIECE * size)) {
        return CQ_BAD_INPUT(error, "the %s at (%.7g, %.7g) has zero length; its %s must differ",
                            piece->is_arc ? "arc" : "line", creal(start), cimag(start),
                            piece->is_arc ? "two angles" : "ends");
    }
    if (piece->is_arc && fabs(sweep_of(piece)) > 2 * M_PI * (1 + TYPING_SLACK / 4)) {
        return CQ_BAD_INPUT(error,
                            "the arc sweeps %.6g degrees and so crosses itself; the most is 360",
                            fabs(piece->to_degrees - piece->from_degrees));
    }
    return CQWAVE_OK;
}

static bool joins(const cq_path_piece *before, const cq_path_piece *after, double size) {
    return cabs(point_of(after, 0) - point_of(before, 1)) <=
           fmin(TYPING_SLACK * size, fmin(length_of(before), length_of(after)) / 10);
}

/* A line's end gives way to an arc's, which is not typed but computed. */
static cq_complex joint_of(const cq_path_piece *before, const cq_path_piece *after) {
    if (before->is_arc != after->is_arc) {
        return before->is_arc ? point_of(before, 1) : point_of(after, 0);
    }
    return (point_of(before, 1) + point_of(after, 0)) / 2;
}

/* An arc, eased so that it ends on its joints. */
typedef struct eased_arc {
    const cq_path_piece *arc;
    cq_complex moves[2];
} eased_arc;

static cq_complex eased_point(const void *context, double part) {
    const eased_arc *eased = context;
    return arc_spoke(eased->arc, part) + (1 - part) * eased->moves[0] + part * eased->moves[1];
}

/* Traced about its centre, so that an arc far from the origin keeps its digits. */
static cq_status trace_arc(cq_sketch *sketch, const cq_path_piece *arc, cq_complex from,
                           cq_complex to, cq_error *error) {
    const eased_arc eased = {arc, {from - point_of(arc, 0), to - point_of(arc, 1)}};
    const cq_complex center = cq_sketch_map(sketch, cq_plane_point(arc->center));
    CQ_TRY(cq_sketch_follow(sketch, &(cq_parametrisation){eased_point, &eased, 0, 1, INFINITY},
                            error));
    for (size_t i = sketch->piece_count - sketch->loose_pieces; i < sketch->piece_count; i++) {
        sketch->pieces[i].start += center;
        sketch->pieces[i].end += center;
    }
    return CQWAVE_OK;
}

cq_status cq_path_create(cq_pool *pool, size_t count, const cq_path_piece *pieces,
                         const cq_placement *placement, const cq_shape **shape, size_t *culprit,
                         cq_error *error) {
    *culprit = 0;
    if (count == 0) {
        return CQ_BAD_INPUT(error, "a path needs at least one arc or line");
    }
    const double size = size_of(count, pieces);
    for (size_t i = 0; i < count; i++) {
        *culprit = i;
        CQ_TRY(check_piece(&pieces[i], isfinite(size) ? size : 0, error));
        if (i > 0 && !joins(&pieces[i - 1], &pieces[i], size)) {
            const cq_complex start = point_of(&pieces[i], 0);
            const cq_complex end = point_of(&pieces[i - 1], 1);
            return CQ_BAD_INPUT(error,
                                "there is a gap of %.3g in the path: this piece starts at "
                                "(%.7g, %.7g), but the one before it ends at (%.7g, %.7g)",
                                cabs(start - end), creal(start), cimag(start), creal(end),
                                cimag(end));
        }
    }
    CQ_SCRATCH(scratch);
    cq_sketch sketch = cq_sketch_begin(&scratch, placement);
    sketch.resolution = TYPING_SLACK * size * cq_placement_stretch(placement, 2);
    const bool closed = joins(&pieces[count - 1], &pieces[0], size);
    for (size_t i = 0; i < count; i++) {
        const cq_path_piece *piece = &pieces[i];
        const size_t next = closed ? (i + 1) % count : i + 1;
        const cq_complex from = closed || i > 0 ? joint_of(&pieces[(i + count - 1) % count], piece)
                                                : point_of(piece, 0);
        const cq_complex to = next < count ? joint_of(piece, &pieces[next]) : point_of(piece, 1);
        *culprit = i;
        if (piece->is_arc) {
            CQ_TRY(trace_arc(&sketch, piece, from, to, error));
            CQ_TRY(cq_sketch_side(&sketch, sketch.loose_pieces, i, next, i, closed, error));
        } else {
            CQ_TRY(cq_sketch_line(&sketch, from, to, i, next, i, closed, error));
        }
    }
    return cq_sketch_join(pool, &sketch, "path", shape, culprit, error);
}
