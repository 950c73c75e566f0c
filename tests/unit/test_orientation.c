/* Orientation, against the divergence theorem: the integral of n . x is d times the volume. */
#include "plane_shapes.h"
#include "solids.h"

#include "bem/2d/panels.h"

/* Mirrors half of the time. Returns by how much volumes grow. */
static double draw_placement(uint64_t *seed, int dimension, cq_placement *placement) {
    const cq_vec drawn = draw_vec(seed);
    const cq_vec scale = {drawn.x + copysign(0.5, drawn.x), drawn.y + copysign(0.5, drawn.y),
                          dimension == 3 ? drawn.z + copysign(0.5, drawn.z) : 1};
    const cq_vec degrees = cq_scale(180, draw_vec(seed));
    *placement = (cq_placement){scale, dimension == 3 ? degrees : (cq_vec){0, 0, degrees.z},
                                cq_scale(5, draw_vec(seed))};
    return fabs(scale.x * scale.y * scale.z);
}

static cq_mesh panels_of(cq_pool *pool, const cq_shape *shape, size_t count) {
    cq_mesh mesh = {0};
    assert_ok(cq_surface_triangulate(pool, shape, count, &mesh, &error));
    return mesh;
}

/* Of the cones from `apex` to the triangles. */
static double volume_of(const cq_mesh *mesh, cq_vec apex) {
    double volume = 0;
    for (size_t t = 0; t < mesh->element_count; t++) {
        const cq_vec corner = mesh->vertices[mesh->elements[3 * t]];
        volume += cq_dot(cq_mesh_normal(mesh, t), cq_subtract(corner, apex)) / 6;
    }
    return volume;
}

/* The edges whose two triangles do not run along them in opposite directions. */
static size_t disagreements(cq_pool *pool, const cq_mesh *mesh) {
    cq_edges edges = {0};
    assert_ok(cq_edges_find(pool, mesh, &edges, &error));
    size_t count = 0;
    for (const cq_edge *edge = edges.items; edge < edges.items + edges.count; edge++) {
        const cq_vec from = mesh->vertices[edge->ends[0]];
        const cq_vec along = cq_subtract(mesh->vertices[edge->ends[1]], from);
        double product = 1;
        for (size_t i = 0; i < edge->half_count; i++) {
            const cq_vec apex = mesh->vertices[mesh->elements[edge->halves[i]]];
            product *= cq_dot(cq_cross(along, cq_subtract(apex, from)),
                              cq_mesh_normal(mesh, edge->halves[i] / 3));
        }
        count += edge->half_count == 2 && !(product < 0);
    }
    return count;
}

/* A box whose faces are wound at random. */
static void add_box(page *file, cq_vec low, cq_vec size, uint64_t *seed) {
    static const int faces[6][4] = {{0, 1, 3, 2}, {4, 5, 7, 6}, {0, 1, 5, 4},
                                    {2, 3, 7, 6}, {0, 2, 6, 4}, {1, 3, 7, 5}};
    for (int v = 0; v < 8; v++) {
        add_text(file, "v %g %g %g\n", low.x + (v & 1 ? size.x : 0), low.y + (v & 2 ? size.y : 0),
                 low.z + (v & 4 ? size.z : 0));
    }
    for (int f = 0; f < 6; f++) {
        const size_t step = draw(seed) < 0.5 ? 1 : 3;
        add_text(file, "f %d %d %d %d\n", faces[f][0] - 8, faces[f][step] - 8, faces[f][2] - 8,
                 faces[f][4 - step] - 8);
    }
}

/* In any placement and refinement, the triangles agree and their cones from `apex` fill `volume`.
 */
static void assert_volume(const char *text, cq_vec apex, double volume, bool closed) {
    for (uint64_t trial = 0, seed = 5; trial < 12; trial++) {
        CQ_SCRATCH(pool);
        cq_placement placement;
        const double growth = draw_placement(&seed, 3, &placement);
        const cq_shape *shape = surface_of(&pool, mesh_of(&pool, text), placement);
        const cq_mesh mesh = panels_of(&pool, shape, 40 * trial);
        assert_true(shape->closed == closed && !shape->one_sided);
        assert_int_equal(disagreements(&pool, &mesh), 0);
        assert_near(volume_of(&mesh, cq_place_point(&placement, apex)) / growth, volume, 1e-10);
    }
}

static void bodies_face_away_from_their_solid(void **state) {
    (void)state;
    const cq_vec anywhere = {0.3, -2, 7};
    uint64_t seed = 3;
    page nested = {0};
    const double volumes[] = {343, 343 - 125, 343 - 125 + 27, 343 - 125 + 27 - 1};
    for (int depth = 0; depth < 4; depth++) { /* a cavity, a body in it, and a cavity in that */
        add_box(&nested, (cq_vec){depth, depth, depth}, cq_scale(7 - 2 * depth, (cq_vec){1, 1, 1}),
                &seed);
        assert_volume(nested.text, anywhere, volumes[depth], true);
    }
    page pair = {0}; /* four faces on one edge */
    add_box(&pair, (cq_vec){0, 0, 0}, (cq_vec){1, 1, 1}, &seed);
    add_box(&pair, (cq_vec){1, 1, 0}, (cq_vec){2, 3, 1}, &seed);
    assert_volume(pair.text, anywhere, 7, true);
    page foil = {0};
    add_box(&foil, (cq_vec){0, 0, 0}, (cq_vec){10, 10, 1e-3}, &seed);
    assert_volume(foil.text, anywhere, 0.1, true);
    assert_volume(OPEN_BOX "v 0.3 0 1\nf 5 9 6 7 8", anywhere, 1, true);
}

static void screens_face_their_convex_side_or_upwards(void **state) {
    (void)state;
    assert_volume(OPEN_BOX, (cq_vec){0.5, 0.5, 1}, 1, false);
    assert_volume(SQUARE, (cq_vec){0, 0, -3}, 1, false);
    assert_volume(CUBE_VERTICES "f 1 2 6 5", (cq_vec){0, -3, 0}, 1, false);
    /* A floor and a wall that share no edge, for a vertex hangs between them. Alone, each would
     * face the inside of the fold. */
    assert_volume(SQUARE "v 0.3 0 0\nf 1 9 2 6 5", (cq_vec){0.5, 3, 3}, 2, false);
}

static void each_sheet_at_a_junction_is_consistent(void **state) {
    (void)state;
    /* The apex lies in the plane of the fin or the partition, which so adds no volume. */
    assert_volume(CUBE "v 2 2 0\nv 2 2 1\nf 3 7 10 9", (cq_vec){-1, -1, 4}, 1, false);
    uint64_t seed = 4;
    page rooms = {0};
    add_box(&rooms, (cq_vec){0, 0, 0}, (cq_vec){1, 1, 1}, &seed);
    add_box(&rooms, (cq_vec){1, 0, 0}, (cq_vec){2, 1, 1}, &seed);
    assert_volume(rooms.text, (cq_vec){1, 5, -2}, 3, true);
}

static void a_band_is_one_sided_after_an_odd_number_of_half_turns(void **state) {
    (void)state;
    enum { STEPS = 24 };
    for (int half_turns = 0; half_turns < 4; half_turns++) {
        CQ_SCRATCH(pool);
        page file = {0};
        for (int step = 0; step <= STEPS; step++) {
            const double around = 2 * M_PI * step / STEPS;
            for (int rim = -1; rim <= 1; rim += 2) {
                const double radius = 3 + rim * cos(half_turns * around / 2);
                add_text(&file, "v %.15f %.15f %.15f\n", radius * cos(around), radius * sin(around),
                         rim * sin(half_turns * around / 2));
            }
            add_text(&file, "%s", step ? "f -1 -2 -4 -3\n" : "");
        }
        const cq_shape *band = surface_of(&pool, mesh_of(&pool, file.text), CQ_UNPLACED);
        const cq_mesh mesh = panels_of(&pool, band, 200);
        assert_int_equal(band->one_sided, half_turns % 2);
        assert_int_equal(disagreements(&pool, &mesh) > 0, half_turns % 2);
    }
}

static void ellipsoids_and_tori_face_outwards(void **state) {
    (void)state;
    const cq_vec semi_axes[] = {{1, 1, 1}, {40, 1, 1}, {1, 1, 0.02}, {1, 0.6, 0.4}};
    const size_t counts[] = {20, 33, 80, 320, 500};
    for (uint64_t trial = 0, seed = 6; trial < 60; trial++) {
        CQ_SCRATCH(pool);
        cq_placement placement;
        draw_placement(&seed, 3, &placement);
        if (trial < 20) { /* a sphere stays one */
            placement.scale = (cq_vec){copysign(1, placement.scale.x), 1, 1};
        }
        const cq_shape *shape = ellipsoid_of(&pool, semi_axes[trial % 4], placement);
        const cq_mesh mesh = panels_of(&pool, shape, counts[trial % 5]);
        assert_int_equal(disagreements(&pool, &mesh), 0);
        assert_true(volume_of(&mesh, placement.translation) > 0 && mesh.marks[0].encloses);

        const cq_shape *torus = surface_of(&pool, torus_mesh(&pool, 4), placement);
        const cq_mesh ring = panels_of(&pool, torus, counts[trial % 5]);
        for (size_t t = 0; t < ring.element_count; t++) {
            const cq_triangle triangle = cq_mesh_triangle(&ring, t);
            const cq_vec off =
                cq_add(cq_triangle_center(&triangle), cq_scale(1e-3, cq_mesh_normal(&ring, t)));
            assert_true(torus->operations->signed_distance(torus, off) > 0);
        }
    }
}

/* Of the polygon of the enclosing panels' chords. */
static double area_within(cq_pool *pool, const cq_shape *shape) {
    cq_obstacle obstacles[] = {{.shape = circle(pool, 99, 0, 1)}, {.shape = shape}};
    const cq_scene scene = {.dimension = 2, .obstacle_count = 2, .obstacles = obstacles};
    size_t count = 0;
    cq_piece *panels = NULL;
    cq_panel_origin *origins = NULL;
    assert_ok(
        cq_panels2d_create(pool, &scene, (cq_foci){0}, 1000, &count, &panels, &origins, &error));
    double area = 0;
    for (size_t i = 0; i < count; i++) {
        if (origins[i].obstacle == 1 && origins[i].marks.encloses) {
            area += (origins[i].marks.reversed ? -0.5 : 0.5) *
                    cq_plane_cross(panels[i].start, panels[i].end);
        }
    }
    return area;
}

static void outlines_face_away_from_their_solid(void **state) {
    (void)state;
    /* A square with a hole, an island in that, a partition and a fin. */
    const char *lines = "v 0 0 0\nv 8 0 0\nv 8 8 0\nv 0 8 0\nv 4 1 0\nv 7 1 0\nv 7 4 0\n"
                        "v 6 1.5 0\nv 6.5 1.5 0\nv 6.5 2.5 0\nv 11 0 0\n"
                        "l 1 2 3\nl 1 4 3\nl 5 7 6 5\nl 8 9 10 8\nl 1 3\nl 2 11";
    const cq_vec dart[] = {{0, 0, 0}, {1, 9, 0}, {0, 5, 0}, {-1, 9, 0}};
    const cq_path_piece half_disk[] = {arc(0, 0, 2, 180, 0), line(2, 0, -2, 0)};
    for (uint64_t trial = 0, seed = 7; trial < 12; trial++) {
        CQ_SCRATCH(pool);
        cq_placement placement;
        const double growth = draw_placement(&seed, 2, &placement);
        const cq_mesh mesh = mesh_of(&pool, lines);
        const cq_shape *shape = NULL;
        size_t culprit;
        assert_ok(cq_line_mesh_create(&pool, &mesh, &placement, &shape, &error));
        assert_near(area_within(&pool, shape) / growth, 64 - 4.5 + 0.25, 1e-11);
        assert_ok(cq_polygon_create(&pool, 4, dart, &placement, &shape, &culprit, &error));
        assert_near(area_within(&pool, shape) / growth, 5, 1e-11);
        assert_ok(cq_path_create(&pool, 2, half_disk, &placement, &shape, &culprit, &error));
        assert_near(area_within(&pool, shape) / growth, 2 * M_PI, 1e-3);
        assert_ok(
            cq_ellipse_create(&pool, (cq_vec){0}, (cq_vec){2, 1, 0}, &placement, &shape, &error));
        assert_near(area_within(&pool, shape) / growth, 2 * M_PI, 1e-3);
    }
    CQ_SCRATCH(pool);
    assert_near(area_within(&pool, curve(&pool, "cos(t)^3", "-sin(t)^3")), 3 * M_PI / 8, 1e-3);
    assert_near(area_within(&pool, curve(&pool, "cos(t)^3", "sin(t)^3")), 3 * M_PI / 8, 1e-3);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bodies_face_away_from_their_solid),
        cmocka_unit_test(screens_face_their_convex_side_or_upwards),
        cmocka_unit_test(each_sheet_at_a_junction_is_consistent),
        cmocka_unit_test(a_band_is_one_sided_after_an_odd_number_of_half_turns),
        cmocka_unit_test(ellipsoids_and_tori_face_outwards),
        cmocka_unit_test(outlines_face_away_from_their_solid),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
