#include "bem/wall_nodes.h"

/* A cell is split while its size is above this share of its centre's distance from a focus. The
 * rule then errs by about 1e-7 of a source's flux in 2D and 1e-5 in 3D. */
static const double WIDEST_CELL[] = {[2] = 0.2, [3] = 0.5};

#define FOCUS_DEPTH 1e-4 /* of the finest panel's width, whose own error is larger */

enum { MOST_SPLITS = 100 };

typedef struct cell {
    cq_place corners[3];
    int splits;
} cell;

typedef struct placing {
    cq_pool *scratch;
    const cq_functions *functions;
    cq_panel_rule rule;
    cq_foci foci;
    cq_vec *moved; /* each focus on the wet side */
    cq_wall_nodes *nodes;
    size_t capacity;
} placing;

static cq_place place_in(const cell *part, cq_place within) {
    cq_place place = {{0}};
    for (int i = 0; i < 9; i++) {
        place.weights[i % 3] += within.weights[i / 3] * part->corners[i / 3].weights[i % 3];
    }
    return place;
}

/* To the nearest focus, and how far that has moved. */
static double distance_to_foci(const placing *state, cq_vec point, cq_vec *move) {
    double nearest = INFINITY;
    *move = (cq_vec){0};
    for (size_t i = 0; i < state->foci.count; i++) {
        const double distance = cq_distance(state->moved[i], point);
        *move = distance < nearest ? cq_subtract(state->moved[i], state->foci.points[i]) : *move;
        nearest = fmin(nearest, distance);
    }
    return nearest;
}

static cq_status add_nodes(placing *state, size_t panel, const cell *part, cq_vec move,
                           cq_error *error) {
    const cq_panel_form *form = &state->functions->forms[panel];
    cq_wall_nodes *nodes = state->nodes;
    CQ_RESERVE(state->scratch, nodes->items, state->capacity, nodes->count + state->rule.count,
               error);
    for (size_t q = 0; q < state->rule.count; q++) {
        const cq_place place = place_in(part, state->rule.places[q]);
        nodes->items[nodes->count++] =
            (cq_wall_node){panel, place, cq_subtract(cq_form_point(form, place), move),
                           cq_form_normal(form, place),
                           ldexp(state->rule.shares[q] * form->measure, -part->splits)};
    }
    return CQWAVE_OK;
}

/* The length of the longest edge, and the corner at which it starts. */
static double longest_edge(const cq_panel_form *form, const cell *part, int *start) {
    double longest = 0;
    *start = 0;
    for (int a = 0; a < (form->piece ? 1 : 3); a++) {
        const double length = cq_distance(cq_form_point(form, part->corners[a]),
                                          cq_form_point(form, part->corners[(a + 1) % 3]));
        *start = length > longest ? a : *start;
        longest = fmax(longest, length);
    }
    return longest;
}

static cq_status add_panel(placing *state, size_t panel, cq_error *error) {
    const cq_panel_form *form = &state->functions->forms[panel];
    cell pending[MOST_SPLITS + 1];
    pending[0] = (cell){{{{1, 0, 0}}, {{0, 1, 0}}, {{0, 0, 1}}}, 0};
    for (size_t count = 1; count > 0;) {
        cell part = pending[--count];
        cq_vec move;
        int start;
        const double distance = distance_to_foci(
            state, cq_form_point(form, place_in(&part, cq_form_middle(form))), &move);
        if (longest_edge(form, &part, &start) <= WIDEST_CELL[form->corner_count] * distance ||
            part.splits == MOST_SPLITS) {
            CQ_TRY(add_nodes(state, panel, &part, move, error));
            continue;
        }
        const int end = (start + 1) % 3;
        cq_place halfway = {{0}};
        halfway.weights[start] = halfway.weights[end] = 0.5;
        part.splits++;
        pending[count] = pending[count + 1] = part;
        pending[count].corners[start] = pending[count + 1].corners[end] = place_in(&part, halfway);
        count += 2;
    }
    return CQWAVE_OK;
}

/* When the nodes step back, a focus's image moves as the focus does, and not as its mirror image
 * would. So beside the ground the focus slides down the wall, until its move is level. */
static cq_vec move_focus(const cq_wet_side *wet_side, const cq_region *outer, cq_vec focus) {
    const double clear = 100;        /* moves */
    const double least_slope = 1e-2; /* a wall that is flatter only touches the ground */
    const cq_scene *scene = wet_side->functions->scene;
    const cq_wet_point moved = cq_to_wet_side(wet_side, outer, focus, FOCUS_DEPTH);
    const cq_vec move = cq_subtract(moved.point, focus);
    if (scene->ground == CQ_NO_GROUND || cq_height_of(scene, focus) >= clear * cq_norm(move)) {
        return moved.point;
    }
    const cq_vec up = scene->dimension == 2 ? (cq_vec){0, 1, 0} : (cq_vec){0, 0, 1};
    const cq_vec uphill = cq_subtract(up, cq_scale(cq_dot(up, moved.normal), moved.normal));
    const cq_vec slide = cq_norm(uphill) > least_slope ? uphill : up;
    return cq_subtract(moved.point, cq_scale(cq_dot(up, move) / cq_dot(up, slide), slide));
}

cq_status cq_wall_nodes_create(cq_pool *pool, const cq_wet_side *wet_side, const cq_region *outer,
                               cq_foci foci, cq_wall_nodes *nodes, cq_error *error) {
    CQ_SCRATCH(scratch);
    const cq_panelling *panelling = &wet_side->functions->panelling;
    placing state = {&scratch, wet_side->functions, cq_panel_rule_of(panelling->dimension), foci,
                     .nodes = nodes};
    *nodes = (cq_wall_nodes){0};
    CQ_ALLOCATE(&scratch, state.moved, foci.count, error);
    for (size_t i = 0; i < foci.count; i++) {
        state.moved[i] = move_focus(wet_side, outer, foci.points[i]);
    }
    CQ_RESERVE(&scratch, nodes->items, state.capacity, panelling->panel_count * state.rule.count,
               error);
    for (size_t p = 0; p < panelling->panel_count; p++) {
        CQ_TRY(add_panel(&state, p, error));
    }
    CQ_KEEP(pool, nodes->items, nodes->count, error);
    return CQWAVE_OK;
}
