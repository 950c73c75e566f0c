/* Panellings of one obstacle, and what must hold of any. */
#pragma once

#include "solids.h"

#include "bem/panelling.h"
#include "geometry/curves/curves.h"

typedef struct setting {
    bool interior;
    cq_ground ground;
    size_t panels;
    bool soft;
} setting;

static inline const cq_shape *placed_shape(cq_pool *pool, const char *text, cq_placement place) {
    const cq_mesh mesh = mesh_of(pool, text);
    const cq_shape *shape = NULL;
    assert_ok((mesh.dimension == 2 ? cq_line_mesh_create
                                   : cq_triangle_mesh_create)(pool, &mesh, &place, &shape, &error));
    return shape;
}

static inline const cq_shape *shape_of(cq_pool *pool, const char *text) {
    return placed_shape(pool, text, CQ_UNPLACED);
}

static inline cq_status try_panelling(cq_pool *pool, const cq_shape *shape, setting with,
                                      cq_panelling *made) {
    cq_obstacle *obstacle = room_for(pool, 1, sizeof *obstacle);
    *obstacle =
        (cq_obstacle){.name = "it", .shape = shape, .wall.kind = with.soft ? CQ_SOFT : CQ_HARD};
    cq_scene scene = {.dimension = shape->dimension,
                      .interior = with.interior,
                      .wave_speed = 1,
                      .ground = with.ground,
                      .obstacle_count = 1,
                      .obstacles = obstacle};
    const char *culprit;
    CQ_TRY(cq_scene_arrange(&scene, &culprit, &error));
    return cq_panelling_create(pool, &scene, (cq_foci){0}, cq_max(with.panels, 1), made, &error);
}

/* Every wedge is used, and lies at one vertex. */
static inline cq_panelling panelling_of(cq_pool *pool, const cq_shape *shape, setting with) {
    cq_panelling made = {0};
    assert_ok(try_panelling(pool, shape, with, &made));
    size_t *homes = room_for(pool, made.wedge_count, sizeof *homes); /* 1 + the vertex */
    size_t used = 0;
    for (size_t i = 0; i < made.panel_count; i++) {
        const cq_wall_panel *panel = &made.panels[i];
        assert_true(cq_is_wet(panel, CQ_FRONT) || cq_is_wet(panel, CQ_BACK));
        for (int face = 0; face < 2; face++) {
            for (int k = 0; cq_is_wet(panel, face) && k < made.dimension; k++) {
                assert_in_range(panel->wedges[face][k], 0, made.wedge_count - 1);
                size_t *home = &homes[panel->wedges[face][k]];
                used += *home == 0;
                *home = *home ? *home : 1 + panel->vertices[k];
                assert_int_equal(*home, 1 + panel->vertices[k]);
            }
        }
        if (made.pieces) {
            assert_true(made.pieces[i].start == cq_plane_point(made.vertices[panel->vertices[0]]));
            assert_true(made.pieces[i].end == cq_plane_point(made.vertices[panel->vertices[1]]));
        }
    }
    assert_int_equal(used, made.wedge_count);
    return made;
}

static inline cq_triangle corners_of(const cq_panelling *made, size_t panel) {
    const size_t *vertices = made->panels[panel].vertices;
    return (cq_triangle){
        {made->vertices[vertices[0]], made->vertices[vertices[1]], made->vertices[vertices[2]]}};
}

/* Its own normal times its measure; in 2D, those of its chord. */
static inline cq_vec span_of(const cq_panelling *made, size_t panel) {
    const cq_triangle triangle = corners_of(made, panel);
    return made->pieces ? cq_plane_vec(-I * (made->pieces[panel].end - made->pieces[panel].start))
                        : cq_scale(0.5, cq_triangle_normal(&triangle));
}

static inline int wet_faces(const cq_panelling *made, size_t panel) {
    return cq_is_wet(&made->panels[panel], CQ_FRONT) + cq_is_wet(&made->panels[panel], CQ_BACK);
}

static inline size_t wet_face_count(const cq_panelling *made) {
    size_t count = 0;
    for (size_t i = 0; i < made->panel_count; i++) {
        count += (size_t)wet_faces(made, i);
    }
    return count;
}

/* Of the panels with this many wet faces. */
static inline double measure_with(const cq_panelling *made, int faces) {
    double measure = 0;
    for (size_t i = 0; i < made->panel_count; i++) {
        measure += wet_faces(made, i) == faces ? cq_norm(span_of(made, i)) : 0;
    }
    return measure;
}

/* By Gauss's theorem: that of the solids, less that of a room. A ground adds nothing. */
static inline double dry_volume(const cq_panelling *made) {
    double volume = 0;
    for (size_t i = 0; i < made->panel_count; i++) {
        const cq_wall_panel *panel = &made->panels[i];
        volume += (cq_is_wet(panel, CQ_FRONT) - cq_is_wet(panel, CQ_BACK)) *
                  cq_dot(span_of(made, i), made->vertices[panel->vertices[0]]);
    }
    return volume / made->dimension;
}

/* How many wedges the vertex nearest to a point has; 0 if none is near. */
static inline size_t wedges_at(const cq_panelling *made, cq_vec point) {
    CQ_SCRATCH(scratch);
    bool *seen = room_for(&scratch, made->wedge_count, sizeof *seen);
    double nearest = 1e-5;
    for (size_t v = 0; v < made->vertex_count; v++) {
        nearest = fmin(nearest, cq_distance(made->vertices[v], point));
    }
    size_t count = 0;
    for (size_t i = 0; i < made->panel_count; i++) {
        const cq_wall_panel *panel = &made->panels[i];
        for (int face = 0; face < 2; face++) {
            for (int k = 0; cq_is_wet(panel, face) && k < made->dimension; k++) {
                if (cq_distance(made->vertices[panel->vertices[k]], point) <= nearest) {
                    count += !seen[panel->wedges[face][k]];
                    seen[panel->wedges[face][k]] = true;
                }
            }
        }
    }
    return count;
}

/* No vertex lies on a triangle that it is not a corner of. */
static inline void assert_no_cracks(const cq_panelling *made) {
    const double near = 1e-4;
    for (size_t i = 0; i < made->panel_count; i++) {
        const cq_triangle triangle = corners_of(made, i);
        const cq_box box = cq_box_around(3, triangle.corners);
        size_t touching = 0;
        for (const cq_vec *v = made->vertices; v < made->vertices + made->vertex_count; v++) {
            touching += cq_box_gap(box, (cq_box){*v, *v}) < near &&
                        cq_distance(*v, cq_triangle_nearest(&triangle, *v)) < near;
        }
        assert_int_equal(touching, 3);
    }
}
