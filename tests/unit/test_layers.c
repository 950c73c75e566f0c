/* Layers of triangles along sharp edges: where they go, that they conform, and what they gain. */
#include "panellings.h"
#include "solid_galerkin.h"

#include "bem/3d/panels.h"
#include "bem/3d/sharp_edges.h"

#define TETRAHEDRON CUBE_VERTICES "f 1 3 6\nf 1 3 8\nf 1 6 8\nf 3 6 8\n"
#define RAMP CUBE_VERTICES "f 1 2 3 4\nf 1 2 7 8\nf 3 4 8 7\nf 2 3 7\nf 1 4 8\n"
#define FINNED_CUBE CUBE "v 1.5 0 1.5\nv 1.5 1 1.5\nf 6 7 10 9\n"

static const cq_foci EDGES = {.sharp_edges = true};

static cq_scene scene_of(cq_pool *pool, const cq_shape *shape, setting with) {
    cq_obstacle *obstacle = room_for(pool, 1, sizeof *obstacle);
    *obstacle =
        (cq_obstacle){.name = "it", .shape = shape, .wall.kind = with.soft ? CQ_SOFT : CQ_HARD};
    cq_scene scene = {3, with.interior, 1, with.ground, .obstacle_count = 1, .obstacles = obstacle};
    const char *culprit;
    assert_ok(cq_scene_arrange(&scene, &culprit, &error));
    return scene;
}

static cq_panelling panels_of(cq_pool *pool, const cq_shape *shape, setting with, cq_foci foci) {
    const cq_scene scene = scene_of(pool, shape, with);
    cq_panelling made = {0};
    assert_ok(cq_panelling_create(pool, &scene, foci, with.panels, &made, &error));
    return made;
}

static cq_mesh triangles_of(cq_pool *pool, const cq_shape *shape, size_t count, cq_foci foci) {
    const cq_scene scene = scene_of(pool, shape, (setting){.soft = true});
    cq_mesh *meshes = room_for(pool, 1, sizeof *meshes);
    assert_ok(cq_panels3d_create(pool, &scene, foci, count, &meshes, &error));
    return *meshes;
}

/* Of the edges with just one triangle. A crack would add to it. */
static double rim_length(cq_pool *pool, const cq_mesh *mesh) {
    cq_edges edges = {0};
    assert_ok(cq_edges_find(pool, mesh, &edges, &error));
    double length = 0;
    for (size_t e = 0; e < edges.count; e++) {
        length += edges.items[e].half_count == 1 ? cq_edge_length(mesh, &edges.items[e]) : 0;
    }
    return length;
}

static double greatest_aspect(const cq_mesh *mesh) {
    double aspect = 0;
    for (size_t t = 0; t < mesh->element_count; t++) {
        const cq_triangle triangle = cq_mesh_triangle(mesh, t);
        aspect = fmax(aspect,
                      pow(cq_triangle_diameter(&triangle), 2) / (2 * cq_triangle_area(&triangle)));
    }
    return aspect;
}

static void layers_keep_the_surface_and_the_count(void **state) {
    (void)state;
    const struct {
        const char *text;
        cq_vec scale;
        double volume, rim;
    } cases[] = {{CUBE, {1, 1, 1}, 1, 0},
                 {CUBE, {1, -2, 0.01}, 0.02, 0},
                 {SQUARE, {1, 1, 1}, 0, 4},
                 {SQUARE, {3, 0.2, 1}, 0, 6.4},
                 {TETRAHEDRON, {1, 1, 1}, 1.0 / 3, 0},
                 {FINNED_CUBE, {1, 1, 1}, 1, 1 + M_SQRT2}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        for (size_t count = 1700; count < 6000; count *= 3) {
            CQ_SCRATCH(pool);
            const cq_shape *shape = placed_shape(
                &pool, cases[i].text, (cq_placement){cases[i].scale, .degrees = {10, 20, 30}});
            const cq_mesh mesh = triangles_of(&pool, shape, count, EDGES);
            assert_in_range(mesh.element_count, count, count + count / 50);
            assert_near(area_of(&mesh), shape->measure, 1e-11);
            assert_near(rim_length(&pool, &mesh), cases[i].rim, 1e-11);
            assert_in_range((size_t)greatest_aspect(&mesh), 8, 1000);
            const cq_panelling hard = panels_of(&pool, shape, (setting){.panels = count}, EDGES);
            assert_near(dry_volume(&hard), cases[i].volume, 1e-11);
        }
    }
}

static void layers_share_the_count_with_a_focus(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    const cq_foci both = {1, &(cq_vec){0.3, 0.01, 0.01}, true};
    const cq_mesh mesh = triangles_of(&pool, shape_of(&pool, SQUARE), 1500, both);
    assert_in_range(mesh.element_count, 1500, 1530);
    assert_near(rim_length(&pool, &mesh), 4, 1e-12);
    assert_below(8, greatest_aspect(&mesh));
    for (size_t t = 0; t < mesh.element_count; t++) {
        const cq_triangle triangle = cq_mesh_triangle(&mesh, t);
        const cq_vec nearest = cq_triangle_nearest(&triangle, both.points[0]);
        assert_below(cq_triangle_diameter(&triangle), 1.1 * cq_distance(nearest, both.points[0]));
    }
}

static void layers_are_the_same_in_any_units_and_place(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    const cq_placement other = {{0.037, 0.037, 0.037}, {10, 20, 30}, {1, 2, 3}};
    const cq_mesh first = triangles_of(&pool, shape_of(&pool, FINNED_CUBE), 3000, EDGES);
    const cq_mesh second =
        triangles_of(&pool, placed_shape(&pool, FINNED_CUBE, other), 3000, EDGES);
    assert_int_equal(first.element_count, second.element_count);
    assert_memory_equal(first.elements, second.elements,
                        3 * first.element_count * sizeof *first.elements);
}

static void assert_ungraded(cq_pool *pool, const cq_shape *shape, setting with) {
    const cq_panelling even = panels_of(pool, shape, with, (cq_foci){0});
    const cq_panelling graded = panels_of(pool, shape, with, EDGES);
    assert_int_equal(graded.vertex_count, even.vertex_count);
    assert_memory_equal(graded.vertices, even.vertices, even.vertex_count * sizeof(cq_vec));
}

static void nothing_is_graded_without_a_singularity_or_room(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    const cq_shape *cube = shape_of(&pool, CUBE);
    assert_ungraded(&pool, cube, (setting){.interior = true, .panels = 2000});
    assert_ungraded(&pool, cube, (setting){.panels = 12});
    assert_ungraded(&pool, surface_of(&pool, torus_mesh(&pool, 12), CQ_UNPLACED),
                    (setting){.panels = 3000});
    assert_ungraded(&pool, ellipsoid_of(&pool, (cq_vec){1, 1, 0.1}, CQ_UNPLACED),
                    (setting){.panels = 500});
}

/* Of the edge between two vertices of the shape's own mesh. */
static double singularity_at(const cq_scene *scene, cq_vec from, cq_vec to) {
    CQ_SCRATCH(pool);
    cq_mesh mesh = {0};
    cq_sharp_edges sharp = {0};
    assert_ok(cq_surface_triangulate(&pool, scene->obstacles->shape, 0, &mesh, &error));
    assert_ok(cq_sharp_edges_find(&pool, scene, scene->obstacles, &mesh, 1e-9, &sharp, &error));
    for (size_t e = 0; e < sharp.count; e++) {
        const size_t *ends = sharp.items[e].ends;
        const cq_vec sum = cq_add(mesh.vertices[ends[0]], mesh.vertices[ends[1]]);
        if (cq_distance(sum, cq_add(from, to)) == 0) {
            return sharp.items[e].singularity;
        }
    }
    return 0;
}

static void singularities_are_those_of_the_wedges(void **state) {
    (void)state;
    const cq_vec origin = {0};
    const struct {
        const char *text;
        setting with;
        cq_vec from, to;
        double expected;
    } cases[] = {
        {SQUARE, {0}, origin, {1, 0, 0}, 0.5},
        {CUBE, {0}, origin, {1, 0, 0}, 1.0 / 3},
        {CUBE, {.interior = true}, origin, {1, 0, 0}, 0},
        {FINNED_CUBE, {0}, {1, 0, 1}, {1, 1, 1}, 0},
        {FINNED_CUBE, {0}, {1.5, 0, 1.5}, {1.5, 1, 1.5}, 0.5},
        {RAMP, {0}, origin, {1, 0, 0}, 3.0 / 7},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        CQ_SCRATCH(pool);
        const cq_scene scene = scene_of(&pool, shape_of(&pool, cases[i].text), cases[i].with);
        assert_near(singularity_at(&scene, cases[i].from, cases[i].to), cases[i].expected, 1e-12);
    }
}

/* A ramp's foot leaves the fluid 135 degrees, and its back 90. */
static void a_foot_is_singular_only_if_obtuse_and_unlike_the_ground(void **state) {
    (void)state;
    for (int soft = 0; soft < 2; soft++) {
        for (cq_ground ground = CQ_HARD_GROUND; ground <= CQ_SOFT_GROUND; ground++) {
            CQ_SCRATCH(pool);
            const cq_scene scene =
                scene_of(&pool, shape_of(&pool, RAMP), (setting){.ground = ground, .soft = soft});
            const bool like = soft == (ground == CQ_SOFT_GROUND);
            assert_near(singularity_at(&scene, (cq_vec){0}, (cq_vec){1, 0, 0}), like ? 0 : 1.0 / 3,
                        1e-12);
            assert_near(singularity_at(&scene, (cq_vec){0, 1, 0}, (cq_vec){1, 1, 0}), 0, 1e-12);
        }
    }
}

/* With V = L D L^T, the capacity is the sum of (L^-1 a)^2 / D over the areas a. */
static double capacity_of(const char *text, size_t panels, cq_foci foci) {
    CQ_SCRATCH(pool);
    const cq_scene scene = scene_of(&pool, shape_of(&pool, text), (setting){.soft = true});
    cq_kernel *kernel = NULL;
    const cq_equation *equation = NULL;
    assert_ok(cq_kernel_create(&pool, 3, 1, &kernel, &error));
    assert_ok(cq_dirichlet_equation_create(&pool, &scene, foci, panels, kernel, &equation, &error));
    const size_t n = equation->basis->count;
    const double *areas = equation->basis->measures;
    const cq_complex *means = whole_matrix(&pool, equation, unshifted(1e-8));
    double *rows = room_for(&pool, n * (n + 1), sizeof *rows); /* each ends in its area */
    for (size_t i = 0; i < n; i++) {
        for (size_t j = i; j <= n; j++) {
            rows[i * (n + 1) + j] = areas[i] * (j < n ? creal(means[j * n + i]) : 1);
        }
    }
    double charge = 0;
    for (size_t k = 0; k < n; k++) {
        const double *pivot = &rows[k * (n + 1)];
        for (size_t i = k + 1; i < n; i++) {
            const double factor = pivot[i] / pivot[k];
            for (size_t j = i; j <= n; j++) {
                rows[i * (n + 1) + j] -= factor * pivot[j];
            }
        }
        charge += pivot[n] * pivot[n] / pivot[k];
    }
    return charge / (4 * M_PI);
}

/* Galerkin's method approaches a capacity from below. */
static void layers_leave_a_third_of_the_error_in_a_capacity(void **state) {
    (void)state;
    const struct {
        const char *text;
        size_t panels;
        double capacity;
    } cases[] = {{SQUARE, 300, 0.3667874}, {CUBE, 900, 0.66067815}};
    for (size_t i = 0; i < UNLESS_SANITIZED(2, 1); i++) {
        const double even = capacity_of(cases[i].text, cases[i].panels, (cq_foci){0});
        const double graded = capacity_of(cases[i].text, cases[i].panels, EDGES);
        assert_below(graded, cases[i].capacity);
        assert_below(cases[i].capacity - graded, (cases[i].capacity - even) / 3);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(layers_keep_the_surface_and_the_count),
        cmocka_unit_test(layers_share_the_count_with_a_focus),
        cmocka_unit_test(layers_are_the_same_in_any_units_and_place),
        cmocka_unit_test(nothing_is_graded_without_a_singularity_or_room),
        cmocka_unit_test(singularities_are_those_of_the_wedges),
        cmocka_unit_test(a_foot_is_singular_only_if_obtuse_and_unlike_the_ground),
        cmocka_unit_test(layers_leave_a_third_of_the_error_in_a_capacity),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
