/* Panels graded towards foci, in 2D and 3D. */
#include "plane_shapes.h"
#include "solids.h"

#include "bem/2d/constants.h"
#include "bem/3d/constants.h"

static const cq_basis *basis_on(cq_pool *pool, const cq_shape *shape, cq_foci foci, size_t panels) {
    cq_obstacle obstacle = {.name = "body", .shape = shape};
    const cq_scene scene = {shape->dimension, .wave_speed = 1, .obstacle_count = 1,
                            .obstacles = &obstacle};
    if (shape->dimension == 2) {
        const cq_constants2d *constants = NULL;
        assert_ok(cq_constants2d_create(pool, &scene, foci, panels, &constants, &error));
        return &constants->basis;
    }
    const cq_constants3d *constants = NULL;
    assert_ok(cq_constants3d_create(pool, &scene, foci, panels, &constants, &error));
    return &constants->basis;
}

static double least_measure(const cq_basis *basis) {
    double least = INFINITY;
    for (size_t i = 0; i < basis->count; i++) {
        least = fmin(least, basis->measures[i]);
    }
    return least;
}

static const cq_vec BALL = {1, 1, 1};

static void a_far_focus_changes_no_bit(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    const cq_shape *shapes[] = {circle(&pool, 0, 0, 1), square(&pool, 0, 0, 1),
                                ellipsoid_of(&pool, BALL, CQ_UNPLACED),
                                surface_of(&pool, mesh_of(&pool, CUBE), CQ_UNPLACED)};
    for (size_t s = 0; s < CQ_COUNT_OF(shapes); s++) {
        const cq_basis *plain = basis_on(&pool, shapes[s], (cq_foci){0}, 320);
        const cq_basis *graded =
            basis_on(&pool, shapes[s], (cq_foci){1, .points = &(cq_vec){1.6, 0.3, 0}}, 320);
        assert_int_equal(graded->count, plain->count);
        assert_memory_equal(graded->panels, plain->panels, plain->count * sizeof(cq_panel));
        assert_memory_equal(graded->means.traces, plain->means.traces,
                            plain->count * plain->means.width * sizeof(cq_trace));
    }
}

static void the_finest_panel_follows_the_count_down_to_the_gap(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    const cq_shape *shapes[] = {circle(&pool, 0, 0, 1), ellipsoid_of(&pool, BALL, CQ_UNPLACED)};
    for (size_t s = 0; s < CQ_COUNT_OF(shapes); s++) {
        const double root = 1.0 / (shapes[s]->dimension - 1);
        const cq_foci touching = {1, .points = &(cq_vec){0.6 + 1e-9, 0.8, 0}};
        const cq_basis *coarse = basis_on(&pool, shapes[s], touching, s ? 1000 : 250);
        const cq_basis *fine = basis_on(&pool, shapes[s], touching, s ? 4000 : 500);
        assert_in_range(fine->count, s ? 4000 : 500, s ? 4100 : 500);
        /* Half the spacing makes an eighth, to within one halving. */
        assert_below(pow(least_measure(fine) / least_measure(coarse), root), 0.25);
        const cq_foci apart = {1, .points = &(cq_vec){0.606, 0.808, 0}};
        assert_below(0.01 / 10, pow(least_measure(basis_on(&pool, shapes[s], apart, 1000)), root));
    }
}

static void graded_triangles_conform_and_keep_their_shape(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    const cq_shape *shapes[] = {ellipsoid_of(&pool, (cq_vec){1, 0.6, 0.4}, CQ_UNPLACED),
                                surface_of(&pool, mesh_of(&pool, CUBE), CQ_UNPLACED),
                                surface_of(&pool, torus_mesh(&pool, 8), CQ_UNPLACED)};
    const cq_vec places[] = {{1, 0, 0}, {0, 0, 0.4}, {1.4, 0, 0}, {1, 0.3, 0.2}};
    const cq_grading grading = {{CQ_COUNT_OF(places), places}, .slope = 0.93, .core = 1e-3};
    for (size_t s = 0; s < CQ_COUNT_OF(shapes); s++) {
        cq_mesh mesh = {0};
        cq_edges edges = {0};
        assert_ok(cq_surface_triangulate_graded(&pool, shapes[s], 3000, &grading, &mesh, &error));
        assert_in_range(mesh.element_count, 3000, 3300);
        assert_ok(cq_edges_find(&pool, &mesh, &edges, &error));
        for (size_t e = 0; e < edges.count; e++) {
            assert_int_equal(edges.items[e].half_count, 2);
        }
        cq_vec flux = {0, 0, 0}; /* which is zero if all normals point out */
        for (size_t t = 0; t < mesh.element_count; t++) {
            const cq_triangle triangle = cq_mesh_triangle(&mesh, t);
            const double diameter = cq_triangle_diameter(&triangle);
            assert_below(diameter, 1.1 * cq_graded_diameter(&grading, &triangle));
            assert_below(0.2, 2 * cq_triangle_area(&triangle) / (diameter * diameter));
            flux = cq_add(flux, cq_mesh_normal(&mesh, t));
        }
        assert_below(cq_norm(flux), 1e-12);
        assert_near(area_of(&mesh) / shapes[s]->measure, 1, shapes[s]->meshed ? 1e-13 : 8.0 / 1500);
    }
}

static void assert_scaled(const cq_basis *basis, const cq_basis *scaled, double scale) {
    assert_int_equal(basis->count, scaled->count);
    for (size_t i = 0; i < basis->count; i++) {
        const cq_vec back = cq_scale(1 / scale, cq_basis_anchor(scaled, i));
        assert_below(cq_distance(back, cq_basis_anchor(basis, i)), 1e-11);
    }
}

static void grading_is_the_same_in_any_units(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    const double scales[] = {1, 1e-3, 343};
    const cq_basis *bases[CQ_COUNT_OF(scales)][4];
    for (size_t i = 0; i < CQ_COUNT_OF(scales); i++) {
        const double scale = scales[i];
        const cq_placement placement = {.scale = {scale, scale, scale}};
        const cq_shape *shapes[] = {circle(&pool, 0, 0, scale), square(&pool, 0, 0, scale),
                                    ellipsoid_of(&pool, BALL, placement),
                                    surface_of(&pool, mesh_of(&pool, CUBE), placement)};
        const cq_vec places[] = {{scale * (1 + 1e-9), 0, 0}, {scale * 0.25, scale * 1.001, 0}};
        for (size_t s = 0; s < CQ_COUNT_OF(shapes); s++) {
            bases[i][s] = basis_on(&pool, shapes[s], (cq_foci){2, .points = places}, 640);
            assert_scaled(bases[0][s], bases[i][s], scale);
        }
    }
}

/* The mean of 1 / r over a triangle is at most that over the disk of its area about the focus. */
static void no_node_makes_too_much_of_a_focus(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    const cq_shape *plate = surface_of(&pool, mesh_of(&pool, SQUARE), CQ_UNPLACED);
    cq_vec focus = {0.3, 0.6, 1e-12};
    const cq_basis *first = basis_on(&pool, plate, (cq_foci){1, .points = &focus}, 2);
    for (size_t q = 0; q < first->count * first->means.width; q++) {
        if (first->measures[q / first->means.width] > 1.5 * least_measure(first)) {
            continue;
        }
        focus = first->means.traces[q].point;
        const cq_basis *basis = basis_on(&pool, plate, (cq_foci){1, .points = &focus}, 2);
        const cq_trace *node = basis->means.traces;
        for (size_t i = 0; i < basis->count; i++) {
            double mean = 0;
            for (size_t k = 0; k < basis->means.width; k++, node++) {
                mean += node->value / cq_distance(node->point, focus);
            }
            assert_below(mean, 2 / sqrt(basis->measures[i] / M_PI));
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_far_focus_changes_no_bit),
        cmocka_unit_test(the_finest_panel_follows_the_count_down_to_the_gap),
        cmocka_unit_test(graded_triangles_conform_and_keep_their_shape),
        cmocka_unit_test(grading_is_the_same_in_any_units),
        cmocka_unit_test(no_node_makes_too_much_of_a_focus),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
