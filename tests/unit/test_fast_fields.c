/* Fields at many points and on many planes, against the plain sums that accuracy 0 gives. */
#include "discretisations.h"

#include "adapt/loud_points.h"
#include "methods/far_planes.h"
#include "space/fast_sum.h"

#define COMPRESSED "space.method=galerkin\nspace.solver=compressed\n"
#define HARD_BALL COMPRESSED AS_BALL "problem.boundary=hard\nspace.panels=2000\n"

enum { SIDE = UNLESS_SANITIZED(110, 50), MOST = SIDE * SIDE + 400, STRIDE = 29 };

typedef struct scene {
    const cq_equation *equation;
    cq_complex *density;
    size_t count, last_count; /* so many of the last are all checked */
    cq_vec points[MOST];
    cq_far_plane planes[MOST];
} scene;

static scene at;

/* A wave along the wall, with some roughness from unknown to unknown. */
static void set_up(cq_pool *pool, const char *assignments) {
    at.equation = discretisation_of(pool, assignments).equation;
    const cq_basis *basis = at.equation->basis;
    at.density = cq_pool_allocate(pool, basis->count, sizeof *at.density, &error);
    for (size_t j = 0; at.density && j < basis->count; j++) {
        const cq_vec x = basis->supports[j].low;
        at.density[j] = cexp(I * (2 * x.x - x.y + x.z)) + 0.2 * sin((double)j);
    }
    at.count = at.last_count = 0;
}

static void add_pixels(cq_vec corner, cq_vec across, cq_vec up) {
    for (size_t row = 0; row < SIDE; row++) {
        for (size_t column = 0; column < SIDE; column++) {
            at.points[at.count++] = cq_add(corner, cq_add(cq_scale((double)column / SIDE, across),
                                                          cq_scale((double)row / SIDE, up)));
        }
    }
}

static void add_checked(cq_vec point) {
    at.points[at.count++] = point;
    at.last_count++;
}

static cq_vec spiral(int dimension, size_t i, size_t count) {
    const double z = dimension == 3 ? 1 - (2 * (double)i + 1) / (double)count : 0;
    const double angle = (double)i * M_PI * (3 - sqrt(5));
    return (cq_vec){sqrt(1 - z * z) * cos(angle), sqrt(1 - z * z) * sin(angle), z};
}

static void spread_planes(int dimension, double reach) {
    for (at.count = at.last_count = 0; at.count < MOST; at.count++) {
        at.planes[at.count] = (cq_far_plane){spiral(dimension, at.count, MOST),
                                             reach + 0.05 * (double)(at.count % 3)};
    }
}

static void evaluate(bool far, cq_frequency frequency, size_t count, const cq_vec *points,
                     const cq_far_plane *planes, cq_complex *values) {
    cq_potential *potential = at.equation->potential;
    assert_ok(
        far ? potential->far_field(potential, frequency, at.density, count, planes, values, &error)
            : potential->field(potential, frequency, at.density, count, points, values, &error));
}

/* The largest difference from the plain sum at some targets, over its peak. */
static double error_of(bool far, cq_frequency frequency) {
    static cq_complex fast[MOST], plain[MOST];
    static cq_vec points[MOST];
    static cq_far_plane planes[MOST];
    size_t count = 0;
    evaluate(far, frequency, at.count, at.points, at.planes, fast);
    for (size_t i = 0; i < at.count; i += i + STRIDE + at.last_count < at.count ? STRIDE : 1) {
        points[count] = at.points[i];
        planes[count] = at.planes[i];
        fast[count++] = fast[i];
    }
    frequency.accuracy = 0;
    evaluate(far, frequency, count, points, planes, plain);
    double peak = 0;
    double worst = 0;
    for (size_t i = 0; i < count; i++) {
        assert_true(isfinite(cabs(fast[i])));
        peak = fmax(peak, cabs(plain[i]));
        worst = fmax(worst, cabs(fast[i] - plain[i]));
    }
    return worst / peak;
}

static void assert_accurate(bool far, cq_complex s, double accuracy) {
    assert_below(error_of(far, (cq_frequency){s, s, .accuracy = accuracy}), accuracy);
}

static void a_ball_meets_each_accuracy(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    const double accuracies[] = {1e-2, 1e-4, 1e-6, 1e-9};
    set_up(&pool, HARD_BALL);
    add_pixels((cq_vec){-4, -4, 0.1}, (cq_vec){8, 0, 0}, (cq_vec){0, 8, 0});
    for (size_t i = 0; i < 100; i++) {
        add_checked(spiral(3, i, 100));
    }
    for (size_t i = 0; i < CQ_COUNT_OF(accuracies); i++) {
        assert_accurate(false, 0.5 + 4 * I, accuracies[i]);
    }
    assert_accurate(false, 60 + 4 * I, 1e-5);
    assert_accurate(false, 1e4, 1e-5);
    spread_planes(3, 1.05);
    for (size_t i = 0; i < CQ_COUNT_OF(accuracies); i++) {
        assert_accurate(true, 0.5 + 2 * I, accuracies[i]);
    }
    assert_accurate(true, 20 + 4 * I, 1e-5);
    assert_accurate(true, 1000 + 4 * I, 1e-5);
}

/* No sample of the plane tells of the field off it. */
static void a_few_points_may_leave_the_plane_of_the_others(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    set_up(&pool, HARD_BALL);
    add_pixels((cq_vec){2, -2, -1}, (cq_vec){3, 0, 3}, (cq_vec){0, 4, 0});
    for (size_t i = 0; i < 6; i++) {
        add_checked(cq_add(at.points[(SIDE * SIDE / 7 + 49) * (i + 1)],
                           (cq_vec){0, 0, pow(0.2, (double)i + 1)}));
    }
    assert_accurate(false, 0.5 + 3 * I, 1e-5);
}

static void steps_of_a_modified_scheme_are_summed_plainly(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    const cq_frequency shifted = {0.6 + 3.2 * I, 0.5 + 3 * I, 0.1, .accuracy = 1e-3};
    set_up(&pool, COMPRESSED AS_BALL "problem.boundary=hard\nspace.panels=320\n");
    add_pixels((cq_vec){2, -2, 0}, (cq_vec){3, 0, 0}, (cq_vec){0, 4, 0});
    assert_below(error_of(false, shifted), 0);
    spread_planes(3, 1.1);
    assert_below(error_of(true, shifted), 0);
}

/* Its panels are graded towards the edges, and pixels lie in the plane of a face. */
static void a_box_has_flat_faces(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    save_file("box.obj", "v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\n"
                         "v -1 -1 0.25\nv 1 -1 0.25\nv 1 1 0.25\nv -1 1 0.25\n"
                         "f 4 3 2 1\nf 5 6 7 8\nf 1 2 6 5\nf 2 3 7 6\nf 3 4 8 7\nf 4 1 5 8\n");
    set_up(
        &pool, COMPRESSED
        "incident.direction=0,0,1\nprobes.point=2,0,0\nproblem.boundary=hard\nspace.panels=3000\n"
        "obstacle.disk.shape=mesh\nobstacle.disk.radius=\nobstacle.disk.file=box.obj\n");
    add_pixels((cq_vec){1.01, -3, 0.25}, (cq_vec){5, 0, 0}, (cq_vec){0, 6, 0});
    assert_accurate(false, 0.5 + 4 * I, 1e-5);
    spread_planes(3, 1.5);
    assert_accurate(true, 0.5 + 2 * I, 1e-5);
}

/* A double layer has no field in its own plane, so there every sample of it is 0. */
static void a_few_points_may_leave_the_plane_of_a_screen(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    save_file("sheet.obj", "v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nf 1 2 3 4\n");
    set_up(
        &pool, COMPRESSED
        "incident.direction=0,0,1\nprobes.point=2,0,0\nproblem.boundary=hard\nspace.panels=2000\n"
        "obstacle.disk.shape=mesh\nobstacle.disk.radius=\nobstacle.disk.file=sheet.obj\n");
    add_pixels((cq_vec){2, -2, 0}, (cq_vec){4, 0, 0}, (cq_vec){0, 4, 0});
    for (size_t i = 0; i < 6; i++) {
        add_checked(cq_add(at.points[(SIDE * SIDE / 7 + 49) * (i + 1)],
                           (cq_vec){0, 0, pow(0.2, (double)i)}));
    }
    assert_accurate(false, 0.5 + 3 * I, 1e-4);
}

#define FLUID_OVER_GROUND                                                                          \
    COMPRESSED "problem.ground=soft\nobstacle.disk.boundary=fluid\nobstacle.disk.wave_speed=0.6\n" \
               "obstacle.disk.density=2\n"

static void a_fluid_body_stands_over_a_ground(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    set_up(&pool, FLUID_OVER_GROUND AS_BALL
           "obstacle.disk.center=0,0,1.5\nincident.direction=0,0,-1\nspace.panels=1280\n");
    add_pixels((cq_vec){-2, 0.1, 0}, (cq_vec){6, 0, 0}, (cq_vec){0, 0, 5});
    assert_accurate(false, 0.5 + 2 * I, 1e-4);
    spread_planes(3, 2.6);
    assert_accurate(true, 0.5 + 2 * I, 1e-4);

    set_up(&pool, FLUID_OVER_GROUND "obstacle.disk.center=0,1.5\nspace.panels=1500\n");
    add_pixels((cq_vec){-2, 0, 0}, (cq_vec){4, 0, 0}, (cq_vec){0, 4, 0});
    assert_accurate(false, 0.5 + 60 * I, 1e-7);
    spread_planes(2, 2.6);
    assert_accurate(true, 0.5 + 60 * I, 1e-7);
}

static void a_square_is_graded_towards_its_corners(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    set_up(&pool, COMPRESSED AS_SQUARE "problem.boundary=hard\nspace.panels=2000\n");
    add_pixels((cq_vec){-1, -1, 0}, (cq_vec){2.75, 0, 0}, (cq_vec){0, 2.75, 0});
    for (size_t i = 0; i < 30; i++) {
        add_checked((cq_vec){pow(0.7, (double)i), 0, 0});
    }
    assert_accurate(false, 0.5 + 200 * I, 1e-3);
    assert_accurate(false, 0.5 + 200 * I, 1e-10);
    assert_accurate(false, 300 + 50 * I, 1e-6);
    assert_accurate(false, 1e-3, 1e-6);
}

/* Monopoles of strength 1 in the boxes' corners, which count the work that they are put to. */
typedef struct monopoles {
    const cq_box *boxes;
    cq_kernel *kernel;
    double pairs;
} monopoles;

static void field_of_monopoles(void *context, size_t panel_count, const size_t *panels,
                               size_t count, const cq_target *targets, cq_complex *field) {
    enum { BATCH = 256 };
    monopoles *self = context;
    self->pairs += (double)(panel_count * count);
    for (size_t i = 0; i < count; i++) {
        field[i] = 0;
        for (size_t first = 0; first < panel_count; first += BATCH) {
            double distances[BATCH] = {0};
            cq_complex values[BATCH];
            const size_t size = cq_min(BATCH, panel_count - first);
            for (size_t j = 0; j < size; j++) {
                distances[j] = cq_distance(self->boxes[panels[first + j]].low, targets[i].at);
            }
            cq_kernel_values(self->kernel, size, distances, NULL, values);
            for (size_t j = 0; j < size; j++) {
                field[i] += values[j];
            }
        }
    }
}

/* A uniform sphere of them has the field sinh(s) / s times that of one at its centre. */
static double pairs_for_a_sphere(size_t side, double wavenumber) {
    CQ_SCRATCH(pool);
    static cq_box boxes[160 * 160];
    static double reaches[160 * 160];
    static cq_target targets[160 * 160];
    static cq_complex values[160 * 160];
    const size_t count = side * side;
    const cq_complex s = 0.5 + I * wavenumber;
    monopoles sources = {boxes, NULL, 0};
    cq_panel_tree tree;
    for (size_t i = 0; i < count; i++) {
        const size_t row = i / side;
        boxes[i] = (cq_box){spiral(3, i, count), spiral(3, i, count)};
        targets[i] = (cq_target){
            {1.2 + 3 * (double)(i % side) / (double)side, 3 * (double)row / (double)side - 1.5, 0},
            .index = i};
        values[i] = 0;
    }
    assert_ok(cq_kernel_create(&pool, 3, 1, &sources.kernel, &error));
    assert_ok(cq_panel_tree_create(&pool, 3, count, boxes, reaches, &tree, &error));
    cq_kernel_tune(sources.kernel, (cq_frequency){s, s, 0}, 0);
    const cq_fast_sum sum = {&tree, sources.kernel, false, 1e-5, 2, field_of_monopoles, &sources};
    assert_ok(cq_fast_sum_add(&sum, count, targets, values, &error));
    for (size_t i = 0; i < count; i++) {
        const double r = cq_norm(targets[i].at);
        const cq_complex exact = (double)count * csinh(s) / s * cexp(-s * r) / (4 * M_PI * r);
        assert_below(cabs(values[targets[i].index] / exact - 1), 1e-3);
    }
    return sources.pairs;
}

static void the_work_grows_far_less_than_the_product(void **state) {
    (void)state;
    const double fewer = pairs_for_a_sphere(80, 2);
    const double more = pairs_for_a_sphere(160, 4);
    assert_below(more, 8 * fewer);
    assert_below(more, pow(160, 4) / 50);
}

static void planes_come_alike_singly_and_together(void **state) {
    (void)state;
    enum { COUNT = 300 };
    const char *decks[] = {
        FLUID_OVER_GROUND AS_BALL
        "obstacle.disk.center=-7,3,1.5\nincident.direction=0,0,-1\nspace.panels=320\n",
        SIZED "obstacle.disk.center=-3,5\ntime.steps=100000\n"};
    for (size_t deck = 0; deck < CQ_COUNT_OF(decks); deck++) {
        CQ_SCRATCH(pool);
        const cq_discretisation discrete = discretisation_of(&pool, decks[deck]);
        int64_t advances[COUNT];
        for (size_t i = 0; i < COUNT; i++) {
            at.points[i] = spiral(discrete.problem->scene.dimension, i, COUNT);
        }
        assert_ok(cq_far_planes_for(&discrete, COUNT, at.points, at.planes, advances, &error));
        for (size_t i = 0; i < COUNT; i++) {
            int64_t advance;
            const cq_far_plane plane = cq_far_plane_for(&discrete, at.points[i], &advance);
            assert_int_equal(advances[i], advance);
            assert_near(at.planes[i].reach, plane.reach, 0);
        }
    }
}

static void a_run_gives_its_loudest_point_and_that_by_a_probe(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    const cq_discretisation disk =
        discretisation_of(&pool, COMPRESSED "space.panels=100\nprobes.point=1.01,0\n");
    const cq_functionals points = disk.equation->residual_points;
    double squares[300];
    uint64_t picks[2];
    assert_int_equal(points.count, CQ_COUNT_OF(squares));
    for (size_t i = 0; i < CQ_COUNT_OF(squares); i++) {
        squares[i] = i == 170 ? 100 : 1;
    }
    cq_pick_loud_points(&disk, squares, 0, 1, picks);
    assert_int_equal(picks[0], 170);
    assert_below(cq_distance(points.traces[picks[1]].point, (cq_vec){1, 0, 0}), 0.02);
    squares[299] = NAN;
    cq_pick_loud_points(&disk, squares, 6, 7, picks);
    assert_int_equal(picks[0], 299);

    assert_int_equal(cq_examined_count(1400000, 73, false), 1400000);
    assert_int_equal(cq_examined_count(20000, 73, true), 20000);
    assert_below((double)cq_examined_count(1400000, 73, true) * 73 * sizeof(cq_complex), 34e6);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_ball_meets_each_accuracy),
        cmocka_unit_test(a_few_points_may_leave_the_plane_of_the_others),
        cmocka_unit_test(steps_of_a_modified_scheme_are_summed_plainly),
        test_in_folder(a_box_has_flat_faces),
        test_in_folder(a_few_points_may_leave_the_plane_of_a_screen),
        cmocka_unit_test(a_fluid_body_stands_over_a_ground),
        cmocka_unit_test(a_square_is_graded_towards_its_corners),
        cmocka_unit_test(the_work_grows_far_less_than_the_product),
        cmocka_unit_test(planes_come_alike_singly_and_together),
        cmocka_unit_test(a_run_gives_its_loudest_point_and_that_by_a_probe),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
