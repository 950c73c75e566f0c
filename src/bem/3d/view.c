#include "bem/3d/view.h"

#include <assert.h>

#include "bem/3d/lanes.h"

enum { ALONG = CQ_VECTOR_LANES, ACROSS = 3, MOST_PIECES = 48 };

/* In widths: from this far, ACROSS nodes give six digits. Like the next two it is no round number,
 * so that rounding does not choose on a regular mesh. */
static const double WINDOW = 3.1;

/* ALONG nodes give six digits on a piece this many times as long as its distance beside the point,
 * or ahead of it. */
static const double BESIDE = 1.93;
static const double AHEAD = 3.9;

/* Of the length: a point nearer to an edge is on it. This bounds the pieces of an edge. */
static const double ON_EDGE = 1e-14;

/* A foot just outside the window leaves a kink along the rim, of the order of its squared distance
 * over the squared height. Below this share of the height it is not resolved. */
static const double FAINT_KINK = 1e-3;

typedef struct viewer {
    const cq_frame *frame;
    cq_vec point, direction;
} viewer;

void cq_view_prepare(cq_view *view) {
    view->along = cq_line_rule_of(ALONG);
    view->across = cq_line_rule_of(ACROSS);
}

typedef struct pieces {
    int count;
    double starts[MOST_PIECES], lengths[MOST_PIECES];
} pieces;

static void grade_outwards(pieces *list, double from, double to, double sign, double aside_square) {
    while (from < to) {
        const double step = sqrt(BESIDE * BESIDE * aside_square + AHEAD * AHEAD * from * from);
        const double end = cq_lesser(from + step, to);
        assert(list->count < MOST_PIECES);
        list->starts[list->count] = sign > 0 ? from : -end;
        list->lengths[list->count++] = end - from;
        from = end;
    }
}

/* Positions on a line count from where it is nearest to the point, and pieces shrink towards there.
 */
static void grade(pieces *list, double from, double to, double aside_square, double size) {
    const double closest = cq_greater(from, cq_lesser(to, 0));
    const double square = aside_square + closest * closest;
    list->count = 0;
    if ((to - from) * (to - from) <= BESIDE * BESIDE * square) {
        list->starts[0] = from;
        list->lengths[list->count++] = to - from;
        return;
    }
    if (square < ON_EDGE * ON_EDGE * size * size) {
        aside_square = size * size; /* the distance is linear on either side */
    }
    grade_outwards(list, closest, to, 1, aside_square);
    grade_outwards(list, -closest, -from, -1, aside_square);
}

/* The window lies to the left of the edge. */
static void add_edge(cq_view *restrict view, const viewer *eye, cq_vec from, cq_vec to,
                     double felt_height) {
    const double length = cq_distance(from, to);
    if (length == 0) {
        return;
    }
    const cq_vec along = cq_scale(1 / length, cq_subtract(to, from));
    const cq_vec outwards = {along.y, -along.x, 0};
    const double start = cq_dot(cq_subtract(from, eye->point), along);
    const double offset = cq_dot(cq_subtract(from, eye->point), outwards);
    const double height_square = eye->point.z * eye->point.z;
    const double leaving = cq_dot(outwards, eye->direction);
    const double rising = eye->direction.z * eye->point.z;
    double at_foot[3], tangential[3], normal[3];
    for (int b = 0; b < 3; b++) {
        at_foot[b] = cq_frame_shape(eye->frame, b, eye->point.x, eye->point.y);
        tangential[b] = cq_dot(eye->frame->gradients[b], along);
        normal[b] = cq_dot(eye->frame->gradients[b], outwards);
    }
    pieces list;
    grade(&list, start, start + length, offset * offset + felt_height * felt_height,
          eye->frame->length);
    cq_view_nodes *rim = &view->rim;
    for (int p = 0; p < list.count; p++, rim->count += ALONG) {
        const size_t first = rim->count;
        CQ_EACH_LANE(q) {
            const double position = list.starts[p] + list.lengths[p] * view->along.nodes[q];
            const double step = list.lengths[p] * view->along.weights[q];
            const double square = offset * offset + position * position + DBL_MIN;
            const double turning = offset / square;
            rim->radii[first + q] = sqrt(square + height_square);
            for (int b = 0; b < 3; b++) {
                const double weight = step * (at_foot[b] * turning + normal[b]);
                const double shape = at_foot[b] + normal[b] * offset + tangential[b] * position;
                rim->weights[b][first + q] = weight;
                rim->leans[b][first + q] = rising * weight - step * leaving * shape;
            }
        }
    }
}

static cq_vec apex_of(const cq_frame *frame) {
    return frame->corners[(frame->first + 2) % 3];
}

/* The triangle's upper side. */
static cq_vec roof_at(const cq_frame *frame, double x) {
    const cq_vec apex = apex_of(frame);
    const double share = x < apex.x   ? x / apex.x
                         : x > apex.x ? (frame->length - x) / (frame->length - apex.x)
                                      : 1;
    return (cq_vec){x, share * apex.y, 0};
}

static void add_window(cq_view *view, const viewer *eye, double from, double to, bool over) {
    const cq_vec outline[5] = {{from, 0, 0},
                               {to, 0, 0},
                               roof_at(eye->frame, to),
                               roof_at(eye->frame, cq_clamp(apex_of(eye->frame).x, from, to)),
                               roof_at(eye->frame, from)};
    for (int k = 0; k < 5; k++) {
        add_edge(view, eye, outline[k], outline[(k + 1) % 5],
                 (over ? 1 : FAINT_KINK) * eye->point.z);
    }
    cq_view_nodes *rim = &view->rim;
    const size_t last = rim->count;
    const double rising = eye->direction.z * eye->point.z;
    for (int b = 0; b < 3; b++) {
        double sums[ALONG] = {0};
        for (size_t first = 0; first < last; first += ALONG) {
            CQ_EACH_LANE(q) {
                sums[q] += rim->weights[b][first + q];
            }
        }
        CQ_EACH_LANE(q) {
            rim->weights[b][last + q] = -sums[q];
            rim->leans[b][last + q] = -sums[q] * rising;
            rim->radii[last + q] = view->nearest;
        }
    }
    rim->count += ALONG;
}

/* Of a stretch under one straight part of the roof. */
static void add_strips(cq_view *restrict view, const viewer *eye, double from, double to,
                       double aside_square) {
    if (from >= to) {
        return;
    }
    const viewer own = *eye;
    const cq_frame frame = *eye->frame;
    const double first_roof = roof_at(&frame, from).y;
    const double pitch = (roof_at(&frame, to).y - first_roof) / (to - from);
    pieces list;
    grade(&list, from - own.point.x, to - own.point.x, aside_square, frame.length);
    cq_view_nodes *strips = &view->strips;
    for (int row = 0; row < list.count * ACROSS; row++, strips->count += ALONG) {
        const size_t first = strips->count;
        const double start = list.starts[row / ACROSS] + own.point.x;
        const double length = list.lengths[row / ACROSS];
        const double share = view->across.nodes[row % ACROSS];
        const double row_weight = length * view->across.weights[row % ACROSS];
        CQ_EACH_LANE(q) {
            const double x = start + length * view->along.nodes[q];
            const double roof = first_roof + pitch * (x - from);
            const cq_vec between = cq_subtract(own.point, (cq_vec){x, share * roof, 0});
            strips->radii[first + q] = cq_norm(between);
            for (int b = 0; b < 3; b++) {
                const double weight = row_weight * view->along.weights[q] * roof *
                                      cq_frame_shape(&frame, b, x, share * roof);
                strips->weights[b][first + q] = weight;
                strips->leans[b][first + q] = weight * cq_dot(between, own.direction);
            }
        }
    }
}

/* The squared distance of the point's foot from the triangle. */
static double outside_square(const cq_frame *frame, cq_vec point) {
    const cq_vec foot = {point.x, point.y, 0};
    double least = INFINITY;
    for (int k = 0; k < 3; k++) {
        const cq_vec edge = cq_subtract(frame->corners[(k + 1) % 3], frame->corners[k]);
        const cq_vec offset = cq_subtract(foot, frame->corners[k]);
        if (cq_cross(edge, offset).z < 0) {
            const double share = cq_dot(offset, edge) / cq_dot(edge, edge);
            const cq_vec rest =
                cq_subtract(offset, cq_scale(cq_greater(0, cq_lesser(share, 1)), edge));
            least = cq_lesser(least, cq_dot(rest, rest));
        }
    }
    return least < INFINITY ? least : 0;
}

CQ_VECTORISED static void place(cq_view *view, const viewer *eye) {
    const cq_frame *frame = eye->frame;
    const cq_vec point = eye->point;
    const double outside = outside_square(frame, point);
    const double beside = cq_greater(0, cq_greater(-point.y, point.y - frame->width));
    const double aside_square = beside * beside + point.z * point.z;
    const double reach = WINDOW * frame->width;
    view->nearest = cq_greater(sqrt(outside + point.z * point.z), 1e-30 * frame->length);
    view->rim.count = view->strips.count = 0;
    double from = 0;
    double to = 0;
    if (view->nearest < reach) {
        from = cq_greater(0, point.x - reach);
        to = cq_lesser(frame->length, point.x + reach);
        add_window(view, eye, from, to, outside == 0);
    }
    const double apex = apex_of(frame).x;
    const double stretches[4][2] = {{0, cq_lesser(from, apex)},
                                    {apex, from},
                                    {to, apex},
                                    {cq_greater(to, apex), frame->length}};
    for (int k = 0; k < 4; k++) {
        add_strips(view, eye, stretches[k][0], stretches[k][1], aside_square);
    }
}

void cq_view_place(cq_view *view, const cq_frame *frame, cq_vec point, cq_vec direction) {
    place(view, &(viewer){frame, point, direction});
}
