/* Panels follow the borders of patches. */
#include "decks.h"

#include "bem/2d/panels.h"
#include "bem/3d/panels.h"
#include "geometry/mesh_edges.h"

#define GALERKIN "space.method=galerkin\n"

static double draw_between(uint64_t *seed, double low, double high) {
    return low + (high - low) * (double)draw_below(seed, 100001) / 100000;
}

/* Each face is left far out half of the time. */
static cq_box draw_box(uint64_t *seed, int dimension, const char *name, page *assignments) {
    double ends[2][3] = {{0}};
    add_text(assignments, "patch.%s.box=", name);
    for (int axis = 0; axis < dimension; axis++) {
        const double low = draw_between(seed, -1, 0.9);
        const double high = low + draw_between(seed, 0.05, 1.2);
        ends[0][axis] = draw_below(seed, 2) ? low : -9;
        ends[1][axis] = draw_below(seed, 2) ? high : 9;
        add_text(assignments, "%.17g %.17g ", ends[0][axis], ends[1][axis]);
    }
    add_text(assignments, "\n");
    return (cq_box){{ends[0][0], ends[0][1], ends[0][2]}, {ends[1][0], ends[1][1], ends[1][2]}};
}

/* Of a scene with two boxes, or null if they select nothing or overlap. */
static const cq_scene *draw_scene(cq_pool *pool, uint64_t *seed, int dimension, page *assignments,
                                  cq_box boxes[2]) {
    const cq_problem *problem = NULL;
    boxes[0] = draw_box(seed, dimension, "a", assignments);
    boxes[1] = draw_box(seed, dimension, "b", assignments);
    const cq_status status = try_deck(pool, DISK, assignments->text, &problem);
    if (status != CQWAVE_OK) {
        assert_refused(status,
                       strstr(error.message, "overlap") ? "'a' and 'b'" : "selects nothing");
        return NULL;
    }
    return &problem->scene;
}

/* How far a point is inside; negative outside. */
static double depth_in(cq_box box, cq_vec point, int dimension) {
    const cq_vec below = cq_subtract(point, box.low);
    const cq_vec above = cq_subtract(box.high, point);
    return fmin(fmin(fmin(below.x, above.x), fmin(below.y, above.y)),
                dimension == 3 ? fmin(below.z, above.z) : INFINITY);
}

static void assert_in_its_box_alone(cq_site site, const cq_box boxes[2], cq_vec point,
                                    double slack) {
    for (size_t i = 0; i < 2; i++) {
        const double depth = depth_in(boxes[i], point, site.obstacle->shape->dimension);
        assert_below(site.patch == &site.obstacle->patches[i] ? -depth : depth, slack);
    }
}

typedef struct curve_panels {
    size_t count;
    cq_piece *pieces;
    cq_panel_origin *origins;
} curve_panels;

static curve_panels cut_curves(cq_pool *pool, const cq_scene *scene, size_t wanted) {
    curve_panels made = {0};
    assert_ok(cq_panels2d_create(pool, scene, (cq_foci){0}, wanted, &made.count, &made.pieces,
                                 &made.origins, &error));
    return made;
}

static void check_curves(cq_pool *pool, const cq_scene *scene, const cq_box boxes[2],
                         size_t wanted) {
    const cq_obstacle *obstacle = scene->obstacles;
    const curve_panels panels = cut_curves(pool, scene, wanted);
    double total = 0;
    double first = 0;
    for (size_t i = 0; i < panels.count; i++) {
        const cq_piece *piece = &panels.pieces[i];
        const cq_site site = cq_site_of_tags(obstacle, panels.origins[i].marks.tags);
        for (int step = 0; step <= 4; step++) {
            assert_in_its_box_alone(site, boxes, cq_plane_vec(cq_piece_point(piece, step / 4.0)),
                                    1e-3);
        }
        assert_ptr_equal(cq_site_near(obstacle, cq_plane_vec(cq_piece_point(piece, 0.5))).patch,
                         site.patch);
        assert_true(piece->end == panels.pieces[(i + 1) % panels.count].start);
        total += piece->length;
        first += site.patch == obstacle->patches ? piece->length : 0;
    }
    assert_near(total, obstacle->shape->measure, 1e-5);
    assert_near(first, obstacle->patches->measure, 1e-5);
}

static void curves_are_cut_at_random_boxes(void **state) {
    static const char *const shapes[] = {
        "", "obstacle.disk.scale=1, 0.3\n", AS_SQUARE,
        "obstacle.disk.shape=curve\nobstacle.disk.radius=\n"
        "obstacle.disk.x=(0.8 + 0.2*cos(3*t))*cos(t)\nobstacle.disk.y=(0.8 + "
        "0.2*cos(3*t))*sin(t)\n"};
    uint64_t seed = 5;
    for (int checked = 0; checked < 40;) {
        CQ_SCRATCH(pool);
        page assignments = {0};
        cq_box boxes[2];
        add_text(&assignments, GALERKIN "%sobstacle.disk.rotate=%zu\n", shapes[checked % 4],
                 draw_below(&seed, 360));
        const cq_scene *scene = draw_scene(&pool, &seed, 2, &assignments, boxes);
        if (scene) {
            check_curves(&pool, scene, boxes, 8 + draw_below(&seed, 60));
            checked++;
        }
    }
}

/* The length of the panel that starts or ends at a point. */
static double length_at(curve_panels panels, cq_complex point) {
    for (size_t i = 0; i < panels.count; i++) {
        if (cabs(panels.pieces[i].start - point) < 1e-12) {
            return panels.pieces[i].length;
        }
    }
    return NAN;
}

static void panels_shrink_towards_a_change_of_wall(void **state) {
    CQ_SCRATCH(pool);
    const char *const deck = DISK "[patch]\nbox = -9, 9, 0, 9\nboundary = hard\n";
    const cq_scene *beside_soft = &problem_of(&pool, deck, GALERKIN)->scene;
    const cq_scene *between_hard =
        &problem_of(&pool, deck, GALERKIN "problem.boundary=hard")->scene;
    /* Nodes at j^p make the first panel shrink by 2^p; third order at r^(1/2) takes p > 3. */
    assert_below(8 * length_at(cut_curves(&pool, beside_soft, 200), 1),
                 length_at(cut_curves(&pool, beside_soft, 100), 1));
    assert_below(4 * length_at(cut_curves(&pool, between_hard, 200), 1),
                 length_at(cut_curves(&pool, between_hard, 100), 1));
}

static void a_side_in_the_ground_takes_one_panel(void **state) {
    CQ_SCRATCH(pool);
    const curve_panels panels =
        cut_curves(&pool, &problem_of(&pool, DISK, AS_SQUARE "problem.ground=hard")->scene, 61);
    size_t dry = 0;
    for (size_t i = 0; i < panels.count; i++) {
        dry += cimag(panels.pieces[i].start) == 0 && cimag(panels.pieces[i].end) == 0;
    }
    assert_int_equal(dry, 1);
    assert_int_equal(panels.count, 61);
}

static const cq_mesh *cut_surface(cq_pool *pool, const cq_scene *scene, cq_foci foci,
                                  size_t wanted) {
    cq_mesh *mesh = NULL;
    assert_ok(cq_panels3d_create(pool, scene, foci, wanted, &mesh, &error));
    return mesh;
}

static double area_of(const cq_obstacle *obstacle, const cq_mesh *mesh, const cq_patch *patch) {
    double area = 0;
    for (size_t t = 0; t < mesh->element_count; t++) {
        const bool own = cq_site_of_tags(obstacle, mesh->marks[t].tags).patch == patch;
        area += own ? cq_norm(cq_mesh_normal(mesh, t)) / 2 : 0;
    }
    return area;
}

/* Closed, of a sphere's kind, and with every triangle facing away from the origin. */
static void assert_sound(cq_pool *pool, const cq_mesh *mesh) {
    cq_edges edges;
    assert_ok(cq_edges_find(pool, mesh, &edges, &error));
    assert_int_equal(2 * edges.count, 3 * mesh->element_count);
    assert_int_equal(mesh->vertex_count + mesh->element_count, edges.count + 2);
    for (size_t t = 0; t < mesh->element_count; t++) {
        const cq_triangle triangle = cq_mesh_triangle(mesh, t);
        assert_true(cq_dot(cq_mesh_normal(mesh, t), triangle.corners[0]) > 0);
    }
}

static void ellipsoids_are_cut_at_random_boxes(void **state) {
    static const char *const scales[] = {"1", "1, 0.7, -0.4", "0.5, 0.5, 1"};
    uint64_t seed = 9;
    for (int checked = 0; checked < 24;) {
        CQ_SCRATCH(pool);
        page assignments = {0};
        cq_box boxes[2];
        add_text(&assignments,
                 AS_BALL GALERKIN "obstacle.disk.scale=%s\nobstacle.disk.rotate=%zu, 40, 70\n",
                 scales[checked % 3], draw_below(&seed, 360));
        const cq_scene *scene = draw_scene(&pool, &seed, 3, &assignments, boxes);
        if (!scene) {
            continue;
        }
        const cq_obstacle *obstacle = scene->obstacles;
        const cq_foci foci = {draw_below(&seed, 2), .points = &obstacle->patches->point};
        const cq_mesh *mesh =
            cut_surface(&pool, scene, foci, checked++ % 2 ? 720 : 500 + draw_below(&seed, 300));
        assert_sound(&pool, mesh);
        for (size_t i = 0; i < 3 * mesh->element_count; i++) { /* vertices are lifted by the sag */
            assert_in_its_box_alone(cq_site_of_tags(obstacle, mesh->marks[i / 3].tags), boxes,
                                    mesh->vertices[mesh->elements[i]], 0.015);
        }
        for (const cq_patch *patch = obstacle->patches; patch < obstacle->patches + 2; patch++) {
            assert_near(area_of(obstacle, mesh, patch) / patch->measure, 1, 0.02);
        }
    }
}

static void the_area_of_a_cap_converges_at_second_order(void **state) {
    static const double heights[] = {0.6, 0.2, 0.002};
    for (size_t i = 0; i < CQ_COUNT_OF(heights); i++) {
        CQ_SCRATCH(pool);
        page assignments = {0};
        add_text(&assignments, AS_BALL GALERKIN "patch.box=-9, 9, -9, 9, %g, 9", 1 - heights[i]);
        const cq_scene *scene = &problem_of(&pool, DISK, assignments.text)->scene;
        for (size_t count = 80; count <= 5120; count *= 4) {
            const cq_mesh *mesh = cut_surface(&pool, scene, (cq_foci){0}, count);
            const double area = area_of(scene->obstacles, mesh, scene->obstacles->patches);
            /* An inscribed polygon of 0.67 sqrt(count) sides would lack 15 / count of a circle. */
            assert_near(area / (2 * M_PI * heights[i]), 1, 2 / (double)count);
        }
    }
}

static void the_order_of_patches_changes_no_panel(void **state) {
    CQ_SCRATCH(pool);
#define UPPER "patch.a.box=-9, 0.3, -9, 9, 0.1, 9\n"
#define LOWER "patch.b.box=-0.4, 9, -9, 9, -9, 0.1\n"
    const cq_mesh *first =
        cut_surface(&pool, &problem_of(&pool, DISK, AS_BALL UPPER LOWER)->scene, (cq_foci){0}, 320);
    const cq_mesh *second =
        cut_surface(&pool, &problem_of(&pool, DISK, AS_BALL LOWER UPPER)->scene, (cq_foci){0}, 320);
    assert_int_equal(first->vertex_count, second->vertex_count);
    assert_memory_equal(first->vertices, second->vertices, first->vertex_count * sizeof(cq_vec));
}

/* The two triangles of a kite, whose long diagonal a flip would replace. */
static void refinement_moves_no_border_of_a_mesh(void **state) {
    static const char *const selections[] = {"patch.group=upper", "patch.box=-9, 9, 0.2, 9, -9, 9"};
    save_file("kite.obj",
              "v -3 0 0\nv 2 0 0\nv 0 1 0\nv 0.5 -0.7 0\ng upper\nf 1 2 3\ng lower\nf 2 1 4\n");
    for (size_t i = 0; i < CQ_COUNT_OF(selections); i++) {
        CQ_SCRATCH(pool);
        page assignments = {0};
        add_text(&assignments,
                 AS_BALL "obstacle.disk.shape=mesh\nobstacle.disk.radius=\n"
                         "obstacle.disk.file=kite.obj\nprobes.point=0, 0, 1\n%s",
                 selections[i]);
        const cq_scene *scene = &problem_of(&pool, DISK, assignments.text)->scene;
        const cq_mesh *mesh =
            cut_surface(&pool, scene, (cq_foci){1, .points = &(cq_vec){0, 0.1, 0.05}}, 300);
        assert_near(area_of(scene->obstacles, mesh, scene->obstacles->patches), 2.5, 1e-12);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(curves_are_cut_at_random_boxes),
        cmocka_unit_test(panels_shrink_towards_a_change_of_wall),
        cmocka_unit_test(a_side_in_the_ground_takes_one_panel),
        cmocka_unit_test(ellipsoids_are_cut_at_random_boxes),
        cmocka_unit_test(the_area_of_a_cap_converges_at_second_order),
        cmocka_unit_test(the_order_of_patches_changes_no_panel),
        test_in_folder(refinement_moves_no_border_of_a_mesh)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
