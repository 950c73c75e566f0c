#include "hp/placing.h"

/* Of a panel's length. It clears the rounding of the offsets, and of the parameter. */
#define HAIR (64 * DBL_EPSILON)

/* Of the obstacle's size: what counts as on its wall, and how far mending may have moved that. */
#define ON_WALL 1e-12
#define MOST_MENDED 1e-5

static double rounding_at(const cq_obstacle *obstacle, cq_complex z) {
    return 32 * DBL_EPSILON * (cq_plane_norm(z) + cq_box_diagonal(obstacle->shape->bounds));
}

/* The nearest panel, if one is close enough to matter; otherwise the count. */
static size_t find_panel(const cq_hp_space *space, size_t r, cq_complex z, cq_sight *sight) {
    const cq_region *region = &space->regions.items[r];
    const cq_box bounds = space->problem->scene.bounds;
    double least = MOST_MENDED * cq_box_diagonal(bounds) + 32 * DBL_EPSILON * cq_box_reach(bounds);
    size_t found = region->panel_count;
    for (size_t p = 0; p < region->panel_count; p++) {
        const cq_piece *piece = &space->panels[r][p].piece;
        const double reach = piece->length + least;
        if (cq_plane_dot(z - piece->start, z - piece->start) < reach * reach &&
            cq_segment_distance(piece->start, piece->end, z) - piece->bulge < least) {
            const cq_sight here = cq_sight_of(piece, (cq_spot){z, 0});
            if (cq_plane_norm(here.apart) < least) {
                least = cq_plane_norm(here.apart);
                found = p;
                *sight = here;
            }
        }
    }
    return found;
}

static cq_complex way_from_end(const cq_piece *piece, bool at_end) {
    return at_end ? -cq_piece_secant(piece, 1, 0.5) : cq_piece_secant(piece, 0, 0.5);
}

/* `side` is 1 for the front face, and -1 for the back. */
static void place_at_vertex(const cq_hp_space *space, size_t own, double side,
                            cq_placed_point *placed) {
    const cq_region *region = &space->regions.items[placed->region];
    const cq_hp_panel *panels = space->panels[placed->region];
    const bool at_end = placed->foot > 0.5;
    const cq_complex vertex = at_end ? panels[own].piece.end : panels[own].piece.start;
    const cq_complex way = way_from_end(&panels[own].piece, at_end);
    const double sense = at_end ? side : -side;
    double angle = 2 * M_PI;
    size_t beyond = own;
    bool beyond_at_end = at_end;
    for (size_t end = 0; end < 2 * region->copies * region->panel_count; end++) {
        const cq_piece *piece = &panels[end / 2].piece;
        if ((end % 2 ? piece->end : piece->start) == vertex && end / 2 != own &&
            cq_angle_round(way, sense, way_from_end(piece, end % 2)) < angle) {
            angle = cq_angle_round(way, sense, way_from_end(piece, end % 2));
            beyond = end / 2;
            beyond_at_end = end % 2;
        }
    }
    placed->spot = (cq_spot){vertex, HAIR * way * cexp(I * sense * angle / 2)};
    placed->foot = at_end;
    if (beyond < region->panel_count &&
        cq_panel_wall(&space->lowest, region->first_panel + beyond)->kind == CQ_SOFT) {
        placed->panel = region->first_panel + beyond;
        placed->foot = beyond_at_end;
    }
}

static size_t region_at(const cq_hp_space *space, cq_vec point) {
    const cq_obstacle *body =
        space->regions.count > 1 ? cq_scene_fluid_body_at(&space->problem->scene, point) : NULL;
    size_t r = space->regions.count - 1;
    while (r > 0 && space->regions.items[r].body != body) {
        r--;
    }
    return r;
}

cq_placed_point cq_place_in_fluid(const cq_hp_space *space, cq_vec point) {
    const cq_complex z = cq_plane_point(point);
    cq_placed_point placed = {{z, 0}, .region = region_at(space, point)};
    const cq_region *region = &space->regions.items[placed.region];
    cq_sight sight = {0};
    const size_t own = find_panel(space, placed.region, z, &sight);
    if (own == region->panel_count) {
        return placed;
    }
    const cq_piece *piece = &space->panels[placed.region][own].piece;
    const cq_wall_panel *wall = &space->lowest.panelling.panels[region->first_panel + own];
    const double rounding = rounding_at(wall->site.obstacle, z);
    const double side = region->body ? -cq_facing(wall) : cq_facing(wall);
    const double depth = -side * cimag(sight.pole.offset) * piece->length;
    const double slack = rounding + ON_WALL * cq_box_diagonal(wall->site.obstacle->shape->bounds);
    const bool is_soft = cq_wall_of(wall->site)->kind == CQ_SOFT;
    const bool is_screen = cq_is_wet(wall, CQ_FRONT) && cq_is_wet(wall, CQ_BACK);
    if (fabs(creal(sight.pole.offset)) * piece->length > rounding ||
        (is_screen ? fabs(depth) : depth) > (is_screen || is_soft ? slack : rounding)) {
        return placed;
    }
    placed.panel = region->first_panel + own;
    placed.foot = sight.pole.foot;
    if (fmin(placed.foot, 1 - placed.foot) * piece->length <= rounding) {
        place_at_vertex(space, own, side, &placed);
    } else {
        placed.spot = cq_spot_on(piece, placed.foot);
        placed.spot.offset -= I * side * HAIR * cq_piece_secant(piece, placed.foot, placed.foot);
    }
    placed.on_soft_wall = cq_panel_wall(&space->lowest, placed.panel)->kind == CQ_SOFT;
    return placed;
}
