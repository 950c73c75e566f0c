#include "hp/sides.h"

#include "bem/mending.h"
#include "bem/wall_panels.h"
#include "hp/panel.h"

/* In roundings: the shortest panel, and the least gap between those that meet in a cusp. */
#define SHORTEST 64.0
#define NARROWEST 256.0

/* Of the shorter side: a secant so long shows the angle, and which side of a cusp is which. */
#define SECANT 1e-5

#define KINK 0.2 /* of the angle of a rounding over the length; found by trial */
#define BEND_STRENGTH 0.3
#define TELLING_SHARE 0.01 /* of a wedge, at which two singularities are compared */
#define LENGTH_SLACK 1e-9  /* of a side: its length on another machine */

#define NO_END SIZE_MAX

/* The ends at one node, each as 2 side + end, in a ring. */
typedef struct meeting {
    const cq_problem *problem;
    const cq_hp_side *sides;
    const size_t *next;
    size_t own;
    bool grounded;
} meeting;

static cq_complex point_from(const cq_hp_side *sides, size_t end, double distance) {
    const cq_hp_side *at = &sides[end / 2];
    return cq_outline_point(at->outline, at->side,
                            end % 2 ? at->side->length - distance : distance);
}

static bool is_curved(const cq_hp_side *at) {
    return at->side->count > 1 || at->outline->pieces[at->side->first].degree > 1;
}

static double shortest_side(const meeting *at) {
    double length = at->sides[at->own / 2].side->length;
    for (size_t end = at->next[at->own]; end != at->own; end = at->next[end]) {
        length = fmin(length, at->sides[end / 2].side->length);
    }
    return length;
}

static double shortest_panel(const meeting *at) {
    const double rounding = at->sides[at->own / 2].outline->rounding;
    double length = shortest_side(at) / 4;
    for (bool clear = true; clear && length > SHORTEST * rounding; length /= 2) {
        const cq_complex point = point_from(at->sides, at->own, length / 2);
        clear = !at->grounded || cimag(point) > NARROWEST * rounding;
        for (size_t end = at->next[at->own]; end != at->own; end = at->next[end]) {
            clear &= cq_plane_norm(point - point_from(at->sides, end, length / 2)) >
                     NARROWEST * rounding;
        }
    }
    return 2 * fmax(length, SHORTEST * rounding / 2);
}

/* The wedge on one face, and the end that closes it; NO_END if the ground does. */
static double wedge_of(const meeting *at, int face, size_t *beyond) {
    const double step = SECANT * shortest_side(at);
    const cq_complex vertex = point_from(at->sides, at->own, 0);
    const cq_complex way = point_from(at->sides, at->own, step) - vertex;
    const double sense = (at->own % 2 == 1) == (face == CQ_FRONT) ? 1 : -1;
    double angle = at->grounded ? cq_angle_round(way, sense, -sense) : 2 * M_PI;
    *beyond = at->grounded ? NO_END : at->own;
    for (size_t end = at->next[at->own]; end != at->own; end = at->next[end]) {
        const double to_end = cq_angle_round(way, sense, point_from(at->sides, end, step) - vertex);
        *beyond = to_end < angle ? end : *beyond;
        angle = fmin(angle, to_end);
    }
    return angle;
}

/* Adds what one wedge makes. A whole exponent gives a polynomial, which is no singularity. */
static void add_wedge(const meeting *at, int face, cq_side_end *found) {
    const cq_hp_side *own = &at->sides[at->own / 2];
    const cq_wall_kind kind = cq_wall_of(own->site)->kind;
    size_t beyond;
    double angle = wedge_of(at, face, &beyond);
    const cq_hp_side *other = beyond == NO_END ? own : &at->sides[beyond / 2];
    const bool soft_beyond = beyond == NO_END ? at->problem->scene.ground == CQ_SOFT_GROUND
                                              : cq_wall_of(other->site)->kind == CQ_SOFT;
    const bool driven = cq_has_piston(at->problem, own->site);
    const bool changes =
        beyond == NO_END ? driven || kind == CQ_IMPEDANCE : other->site.patch != own->site.patch;
    const double widest = fmax(angle, (beyond == NO_END ? M_PI : 2 * M_PI) - angle);
    angle = kind == CQ_FLUID ? widest : angle;
    if (kind == CQ_IMPEDANCE && own->side->marks.encloses && widest > angle) {
        found->adjoint_exponent = (beyond == NO_END ? M_PI_2 : M_PI) / widest;
        found->adjoint_strength = fabs(sin(M_PI * found->adjoint_exponent));
    }
    /* A fluid body may act as either kind of wall. */
    const bool mixed = kind == CQ_FLUID ? beyond == NO_END : (kind == CQ_SOFT) != soft_beyond;
    double exponent = M_PI / fmax(angle, DBL_EPSILON) / (mixed ? 2 : 1);
    const double strength = changes || exponent < 0.75 ? 1 : fabs(sin(M_PI * exponent));
    exponent = changes ? fmin(exponent, 1) : exponent;
    if (strength * pow(TELLING_SHARE, exponent) >=
        found->strength * pow(TELLING_SHARE, found->exponent)) {
        found->exponent = exponent;
        found->strength = strength;
    }
    const bool is_loop = other == own && beyond != NO_END && fabs(angle - M_PI) < 100 * SECANT;
    if (is_loop && !changes) {
        found->strength = 0;
    } else if (is_curved(own) || is_curved(other) || kind == CQ_IMPEDANCE) {
        found->bend_strength = BEND_STRENGTH;
    }
    found->data_jump |= changes && kind == CQ_SOFT && soft_beyond &&
                        (driven || cq_has_piston(at->problem, other->site));
}

static cq_side_end describe_end(meeting at) {
    const cq_hp_side *own = &at.sides[at.own / 2];
    at.grounded = at.problem->scene.ground && cimag(point_from(at.sides, at.own, 0)) == 0;
    cq_side_end found = {INFINITY, .shortest = shortest_panel(&at)};
    for (int face = 0; face < 2; face++) {
        if (cq_faces_fluid(own->site.obstacle, own->side->marks, face)) {
            add_wedge(&at, face, &found);
        }
    }
    return found;
}

static cq_status describe_ends(const cq_problem *problem, size_t count, cq_hp_side *sides,
                               cq_error *error) {
    CQ_SCRATCH(scratch);
    size_t node_count = 0;
    for (size_t end = 0; end < 2 * count; end++) {
        node_count = cq_max(node_count, sides[end / 2].side->nodes[end % 2] + 1);
    }
    size_t *firsts; /* by node: an end there, plus one */
    size_t *next;
    CQ_ALLOCATE(&scratch, firsts, node_count, error);
    CQ_ALLOCATE(&scratch, next, 2 * count, error);
    for (size_t end = 0; end < 2 * count; end++) {
        size_t *first = &firsts[sides[end / 2].side->nodes[end % 2]];
        if (sides[end / 2].wet) {
            next[end] = *first ? next[*first - 1] : end;
            *first = *first ? *first : end + 1;
            next[*first - 1] = end;
        }
    }
    for (size_t end = 0; end < 2 * count; end++) {
        if (sides[end / 2].wet) {
            sides[end / 2].ends[end % 2] =
                describe_end((meeting){problem, sides, next, .own = end});
        }
    }
    return CQWAVE_OK;
}

static double top_of(const cq_outline *outline, const cq_side *side) {
    double top = -INFINITY;
    for (size_t i = side->first; i < side->first + side->count; i++) {
        const cq_piece *piece = &outline->pieces[i];
        top = fmax(fmax(top, cimag(cq_piece_point(piece, 0.5))),
                   fmax(cimag(piece->start), cimag(piece->end)));
    }
    return top;
}

cq_status cq_hp_sides_create(cq_pool *pool, const cq_problem *problem, cq_hp_sides *sides,
                             cq_error *error) {
    const cq_scene *scene = &problem->scene;
    cq_scene mended;
    size_t capacity = 0;
    *sides = (cq_hp_sides){0};
    CQ_TRY(cq_scene_mend(pool, scene, &mended, error));
    for (size_t i = 0; i < scene->obstacle_count; i++) {
        const cq_obstacle *obstacle = &scene->obstacles[i];
        const cq_outline *outline = cq_outline_of(cq_panelled_shape(&mended.obstacles[i]));
        CQ_RESERVE(pool, sides->items, capacity, sides->count + outline->side_count, error);
        cq_hp_side *own = sides->items + sides->count;
        for (size_t j = 0; j < outline->side_count; j++) {
            const cq_side *side = &outline->sides[j];
            own[j] = (cq_hp_side){
                i, outline, side, cq_site_of_tags(obstacle, side->marks.tags),
                .wet = cq_touches_fluid(scene, obstacle, side->marks, top_of(outline, side))};
        }
        sides->count += outline->side_count;
        CQ_TRY(describe_ends(problem, outline->side_count, own, error));
    }
    return CQWAVE_OK;
}

double cq_fit_side(const cq_hp_side *side, double from, double to, cq_piece *piece) {
    const cq_outline *outline = side->outline;
    if (!is_curved(side)) {
        *piece = cq_piece_line(cq_outline_point(outline, side->side, from),
                               cq_outline_point(outline, side->side, to));
        return 0;
    }
    cq_complex samples[CQ_PIECE_SAMPLES];
    for (int j = 0; j < CQ_PIECE_SAMPLES; j++) {
        const double part = cq_piece_sample_parameter(j);
        samples[j] = cq_outline_point(outline, side->side, (1 - part) * from + part * to);
    }
    double misfit = cq_piece_fit(samples, 4 * outline->rounding, piece);
    if (!cq_piece_is_gentle(piece)) {
        *piece = cq_piece_line(piece->start, piece->end);
        misfit = to - from;
    }
    return misfit;
}

double cq_kink_error(const cq_hp_side *side, size_t end, double length, cq_complex apart) {
    const cq_side_end *at = &side->ends[end];
    const double rounding = side->outline->rounding;
    return at->exponent < 1 && cabs(apart) < SHORTEST * rounding &&
                   cq_wall_of(side->site)->kind != CQ_SOFT
               ? KINK * at->strength * rounding / length *
                     pow(length / side->side->length, at->exponent)
               : 0;
}

cq_status cq_check_graded_panels(cq_hp_sides sides, cq_graded_panels panels, cq_error *error) {
    size_t next = 0;
    bool fits = true;
    for (size_t i = 0; i < sides.count && fits; i++) {
        double reached = 0;
        for (; fits && next < panels.count && panels.items[next].side == i; next++) {
            const cq_graded_panel panel = panels.items[next];
            fits = panel.from == reached && panel.to > reached && panel.degree > 0 &&
                   panel.degree <= CQ_MOST_DEGREE;
            reached = panel.to;
        }
        const double length = sides.items[i].wet ? sides.items[i].side->length : 0;
        fits &= fabs(reached - length) <= LENGTH_SLACK * length;
    }
    return fits && next == panels.count
               ? CQWAVE_OK
               : CQ_BAD_INPUT(error, "the stored panels do not fit the obstacles");
}
