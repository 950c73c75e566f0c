/* Probes that are flush with a wall, and the columns of probe files. */
#include "decks.h"

#define WITH_FILE "probes.point=\nprobes.file=p.txt\n"
#define AS_CUBE                                                                                    \
    AS_BALL "obstacle.disk.shape=mesh\nobstacle.disk.radius=\nobstacle.disk.file=cube.obj\n"

static const cq_problem *flush_problem(cq_pool *pool, const char *assignments) {
    const cq_problem *problem = problem_of(pool, DISK, assignments);
    const cq_problem *again = problem_of(pool, describe(pool, problem), "");
    assert_memory_equal(problem->probes, again->probes, problem->probe_count * sizeof(cq_vec));
    return problem;
}

static void the_digits_decide_what_is_on_the_wall(void **state) {
    static const char *const flush[] = {
        "probes.point=0.7071, 0.7071",
        "probes.point=0.5000, 0.8660",
        "probes.point=0.5, -0.866",
        "probes.point=0,7071 0,7071",
        "probes.point=7.071e-1, 7071d-4",
        "obstacle.disk.radius=1.00004\nprobes.ring=0, 0, 1.0000, 7\nprobes.point=",
        "obstacle.disk.center=0.33333333, 0\nprobes.ring=0.3333, 0, 1, 1\nprobes.point=",
        "obstacle.disk.radius=0.042\nprobes.point=0.0210, 0.0364\nprobes.point=0.0243, 0.0342",
        (AS_SQUARE
         "obstacle.disk.scale=0.66666666\nproblem.side=interior\nprobes.point=0.6667, 0.6667"),
        (AS_SQUARE "obstacle.disk.scale=0.33333333\nprobes.point=0.3333, 0.3333")};
    static const char *const inside[][2] = {
        {"probes.point=0.707100, 0.707100", "by 9.59e-06"},
        {"probes.point=0.707, 0.707", "by 0.000151"},
        {"probes.point=0.9999, 0", "by 0.0001"},
        {"probes.point=0.7, 0.7", "by 0.0101"},
        {"probes.point=0.999990, 0.0001", "by 9.99e-06"},
        {"probes.ring=0, 0, 0.9999, 8", "by 0.0001"},
        {"obstacle.disk.radius=1.0004\nprobes.point=1, 0", "by 0.0004"},
        {"obstacle.disk.center=5000.7, 0\nprobes.point=5000, 0", "by 0.3"},
        {"problem.side=interior\nprobes.point=0.7072, 0.7072", "outside 'disk' by 0.000132"}};
    for (size_t i = 0; i < CQ_COUNT_OF(flush); i++) {
        CQ_SCRATCH(pool);
        const cq_problem *problem = flush_problem(&pool, flush[i]);
        const cq_vec last = problem->probes[problem->probe_count - 1];
        assert_true(cq_scene_clearance(&problem->scene, last, NULL) == 0);
    }
    for (size_t i = 0; i < CQ_COUNT_OF(inside); i++) {
        CQ_SCRATCH(pool);
        const cq_problem *problem;
        assert_refused(try_deck(&pool, DISK, inside[i][0], &problem), inside[i][1]);
    }
}

enum { PRINTED = 40 };

/* Prints points of the wall, and checks where each is put. */
static void assert_printed_points_are_flush(const char *assignments, char style, int precision) {
    CQ_SCRATCH(pool);
    const cq_scene *scene = &problem_of(&pool, DISK, assignments)->scene;
    const cq_shape *shape = scene->obstacles[0].shape;
    cq_boundary_node nodes[PRINTED];
    double written[PRINTED][3] = {{0}};
    page file = {.length = 0};
    shape->operations->sample(shape, PRINTED, true, nodes);
    for (size_t i = 0; i < PRINTED; i++) {
        const double point[] = {nodes[i].point.x, nodes[i].point.y, nodes[i].point.z};
        for (int axis = 0; axis < (scene->dimension == 2 ? 2 : 3); axis++) {
            const char *number = file.text + file.length;
            add_text(&file,
                     style == 'f'   ? " %.*f"
                     : style == 'g' ? " %.*g"
                                    : " %.*e",
                     precision, point[axis]);
            written[i][axis] = strtod(number, NULL);
        }
        add_text(&file, "\n");
    }
    save_file("p.txt", file.text);
    page settings = {.length = 0};
    add_text(&settings, "%s" WITH_FILE, assignments);
    const cq_problem *problem = flush_problem(&pool, settings.text);
    for (size_t i = 0; i < PRINTED; i++) {
        const cq_vec given = {written[i][0], written[i][1], written[i][2]};
        const double depth = fmax(-cq_scene_clearance(scene, given, NULL), 0);
        assert_true(cq_scene_clearance(scene, problem->probes[i], NULL) >= 0);
        assert_true(cq_distance(problem->probes[i], given) <= 2 * depth);
    }
}

static void printed_points_of_any_wall_are_flush(void **state) {
    static const char *const shapes[] = {
        "",
        AS_SQUARE,
        AS_BALL,
        AS_CUBE,
        "obstacle.disk.shape=curve\nobstacle.disk.radius=\nobstacle.disk.x=cos(t)+0.3*cos(2*t)\n"
        "obstacle.disk.y=sin(t)\n",
        AS_BALL
        "obstacle.disk.shape=ellipsoid\nobstacle.disk.radius=\nobstacle.disk.semi_axes=1,2,3\n"};
    static const char *const sides[] = {"exterior", "interior"};
    save_file("cube.obj", "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nv 0 0 1\nv 1 0 1\nv 1 1 1\nv 0 1 1\n"
                          "f 1 4 3 2\nf 5 6 7 8\nf 1 2 6 5\nf 2 3 7 6\nf 3 4 8 7\nf 4 1 5 8\n");
    uint64_t seed = 2718;
    for (size_t trial = 0; trial < UNLESS_SANITIZED(240, 48); trial++) {
        page deck = {.length = 0};
        add_text(&deck,
                 "%sproblem.side=%s\nobstacle.disk.rotate=%zu\nobstacle.disk.scale=%g\n"
                 "probes.point=\noutput.density=true\n",
                 shapes[trial % CQ_COUNT_OF(shapes)], DRAW_FROM(&seed, sides),
                 draw_below(&seed, 360), 0.0437 * pow(7, (double)draw_below(&seed, 6)));
        const char style = "fge"[draw_below(&seed, 3)];
        assert_printed_points_are_flush(deck.text, style,
                                        4 - (style == 'e') + (int)draw_below(&seed, 6));
    }
}

static void ids_and_units_are_set_aside(void **state) {
    static const char *const files[][2] = {{AS_BALL, "2\n1 1.2 3 0\n2 4 5 0\n"},
                                           {AS_BALL, "A grid\n2\n300000,1.2,3,0\n300001,4,5,0\n"},
                                           {AS_BALL, "2\nid x y z\n7 1.2 3 0\n3 4 5 0\n"},
                                           {AS_BALL, "id z y x\n- m m m\n7 0 3 1.2\n3 0 5 4\n"},
                                           {"", "2\n0 1.2 3\n1 4 5\n"},
                                           {"", "2\n1 1.2 3 0\n2 4 5 0\n"},
                                           {"", "x;y;gain\nm;m;-\n1,2;3;9\n4;5;9\n"},
                                           {"", "id,y,x\n[-],[m],[m]\n1,3,1.2\n2,5,4\n"},
                                           {"", "y x\n- -\n3 1.2\n5 4\n"}};
    for (size_t i = 0; i < CQ_COUNT_OF(files); i++) {
        CQ_SCRATCH(pool);
        page settings = {.length = 0};
        add_text(&settings, "%s" WITH_FILE, files[i][0]);
        save_file("p.txt", files[i][1]);
        const cq_problem *problem = problem_of(&pool, DISK, settings.text);
        const cq_vec expected[] = {{1.2, 3, 0}, {4, 5, 0}};
        assert_true(problem->probe_count == 2 && problem->warning_count == 0);
        assert_memory_equal(problem->probes, expected, sizeof expected);
    }
}

static void doubtful_columns_are_never_guessed(void **state) {
    static const char *const refused[][2] = {{"2\n2 3 0\n3 4 0\n", "id, x, y or else x, y, z"},
                                             {"1 2 3\n2 4 5\n", "header row"},
                                             {"2\n2 2 3\n5 4 5\n", "header row"},
                                             {"x b c\n2\n1 2 3\n2 4 5\n", "header row"},
                                             {"3\n1 2 3\n2 4 5\n", "there are 2"}};
    static const char *const by_place[][2] = {{"2\n1 3\n2 5\n", "seems to number the rows"},
                                              {"y x\nm m\n1 3\n2 5\n", "names them otherwise"}};
    CQ_SCRATCH(pool);
    const cq_problem *problem;
    for (size_t i = 0; i < CQ_COUNT_OF(refused); i++) {
        save_file("p.txt", refused[i][0]);
        assert_refused(try_deck(&pool, DISK, WITH_FILE, &problem), refused[i][1]);
    }
    for (size_t i = 0; i < CQ_COUNT_OF(by_place); i++) {
        save_file("p.txt", by_place[i][0]);
        problem = problem_of(&pool, DISK, WITH_FILE);
        assert_true(problem->probes[1].x == 2 && problem->warning_count == 1);
        assert_non_null(strstr(problem->warnings[0], by_place[i][1]));
    }
    save_file("p.txt", "id x y\n1 2 3\n");
    assert_int_equal(problem_of(&pool, DISK, AS_BALL WITH_FILE)->warning_count, 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_digits_decide_what_is_on_the_wall),
                                       cmocka_unit_test(printed_points_of_any_wall_are_flush),
                                       cmocka_unit_test(ids_and_units_are_set_aside),
                                       cmocka_unit_test(doubtful_columns_are_never_guessed)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
