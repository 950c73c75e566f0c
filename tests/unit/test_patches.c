/* The sections [patch.NAME]: what they select, what is refused, and their fingerprints. */
#include "decks.h"

#include "deck/groups.h"

#define CAP DISK "[patch.cap]\nbox = -9, 9, 0.5, 9\n"
#define ON_MESH(file)                                                                              \
    "obstacle.disk.shape=mesh\nobstacle.disk.radius=\nobstacle.disk.file=" file "\npatch.cap.box=" \
    "\n"
#define ON_ROOF ON_MESH("roof.obj") "incident.direction=0,0,1\nprobes.point=9,0,0\n"
#define SECOND "obstacle.other.shape=circle\nobstacle.other.radius=1\nobstacle.other.center=-5,0\n"

/* Rectangles of the areas 1, 2 and 4 in a row. The last two share a material. */
static const char ROOF[] =
    "v 0 0 0\nv 0 1 0\nv 1 0 0\nv 1 1 0\nv 3 0 0\nv 3 1 0\nv 7 0 0\nv 7 1 0\n"
    "g small\nf 1 3 4 2\nusemtl red tile\ng Middle\nf 3 5 6 4\n"
    "g large\nf 5 7 8 6\n";

/* A right triangle with the sides 3, 5 and 4. The last has a number alone. */
#define TRIANGLE_AFTER_NAMES                                                                       \
    "$EndPhysicalNames\n$Nodes\n3\n1 0 0 0\n2 -3 0 0\n3 0 4 0\n$EndNodes\n$Elements\n3\n"          \
    "1 1 2 7 1 1 2\n2 1 2 8 2 2 3\n3 1 2 9 3 3 1\n$EndElements\n"
static const char TRIANGLE[] = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n2\n1 7 "
                               "\"front wall\"\n1 8 \"slope#2\"\n" TRIANGLE_AFTER_NAMES;

static void save_meshes(void) {
    save_file("roof.obj", ROOF);
    save_file("triangle.msh", TRIANGLE);
}

static const cq_patch *first_patch(const cq_problem *problem) {
    const cq_obstacle *obstacle = problem->scene.obstacles;
    while (obstacle->patch_count == 0) {
        obstacle++;
    }
    return obstacle->patches;
}

static void a_patch_has_the_measure_of_what_it_selects(void **state) {
    const double eccentricity = sqrt(3) / 2; /* of a spheroid twice as long as wide */
    const struct {
        const char *assignments;
        double measure, tolerance;
    } cases[] = {
        {"", 2 * M_PI / 3, 1e-12},
        {"patch.cap.box=-0.5, 0.5, -9, 9", 2 * M_PI / 3, 1e-12},
        {"patch.cap.box=-9, 9, 0.999999, 9", 2 * acos(0.999999), 1e-9},
        {"obstacle.disk.translate=0, 0.5", M_PI, 1e-12},
        {"patch.cap.box=-1, 1, -1, 1", 2 * M_PI, 1e-12},
        {AS_SQUARE, 2, 1e-14},
        {AS_SQUARE "patch.cap.box=-1e-6, 1e-6, -9, 9", 1, 0},
        {AS_SQUARE "patch.cap.box=0, 0, 0.25, 0.5", 0.25, 1e-14},
        {AS_SQUARE "patch.cap.box=-0.1, 0.1, -9, 9", 1.2, 1e-14},
        {AS_BALL "patch.cap.box=-9, 9, -9, 9, 0.8, 9", 0.4 * M_PI, 1e-12},
        {AS_BALL "patch.cap.box=0, 9, 0, 9, 0, 9\nobstacle.disk.rotate=10, 20, 30", M_PI / 2, 1e-6},
        {AS_BALL "patch.cap.box=-1, 1, -1, 1, -1, 1", 4 * M_PI, 1e-12},
        /* A sphere less six caps. */
        {AS_BALL "patch.cap.box=-0.8, 0.8, -0.8, 0.8, -0.8, 0.8", 1.6 * M_PI, 1e-3},
        {AS_BALL "patch.cap.box=0, 9, -9, 9, -9, 9\nobstacle.disk.scale=1, 1, 2",
         M_PI * (1 + 2 * asin(eccentricity) / eccentricity), 1e-5},
        {ON_ROOF "patch.cap.group=small", 1, 0},
        {ON_ROOF "patch.cap.group=middle", 2, 0},
        {ON_ROOF "patch.cap.group=red tile", 6, 0},
        {ON_ROOF "patch.cap.group=red tile\npatch.cap.group=large\npatch.cap.group=small", 7, 0},
        {ON_ROOF "patch.cap.box=-9, 2, -9, 9, 0, 0", 2, 0},
        {ON_ROOF "patch.cap.box=-9, 2, -9, 9, 0, 0\nobstacle.disk.translate=-2.5, 0, 0", 5, 0},
        {ON_MESH("triangle.msh") "patch.cap.group=front wall", 3, 0},
        {ON_MESH("triangle.msh") "patch.cap.group=slope#2", 5, 0},
        {ON_MESH("triangle.msh") "patch.cap.group=7\npatch.cap.group=9", 7, 0},
        {ON_MESH("triangle.msh") "patch.cap.box=-9, -1, 1, 9", 5, 0}};
    save_meshes();
    for (size_t i = 0; i < CQ_COUNT_OF(cases); i++) {
        CQ_SCRATCH(pool);
        const cq_problem *problem = problem_of(&pool, CAP, cases[i].assignments);
        const cq_patch *patch = first_patch(problem);
        assert_near(patch->measure, cases[i].measure, cases[i].tolerance);
        assert_ptr_equal(cq_site_near(problem->scene.obstacles, patch->point).patch, patch);
        assert_below(cq_box_gap(patch->bounds, (cq_box){patch->point, patch->point}), 1e-12);
    }
}

static void the_longest_name_of_a_group_holds_against_a_comment(void **state) {
    static const struct {
        const char *value;
        double length;
    } cases[] = {{"Wall", 3},
                 {"Wall # front", 3},
                 {"\"Wall\" #2", 3},
                 {"Wall #2", 5},
                 {"Wall #2 ; the slope # of 5", 5},
                 {"a ; b", 4}};
    save_file("walls.msh", "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n3\n1 7 \"Wall\"\n"
                           "1 8 \"Wall #2\"\n1 9 \"a ; b\"\n" TRIANGLE_AFTER_NAMES);
    for (size_t i = 0; i < CQ_COUNT_OF(cases); i++) {
        CQ_SCRATCH(pool);
        const char *deck;
        assert_ok(cq_format(&pool, &deck, &error, CAP "group = %s\n", cases[i].value));
        assert_near(first_patch(problem_of(&pool, deck, ON_MESH("walls.msh")))->measure,
                    cases[i].length, 0);
    }
}

static void the_narrowest_wall_holds_on_the_named_obstacle(void **state) {
    CQ_SCRATCH(pool);
    const cq_problem *problem = problem_of(
        &pool, CAP,
        SECOND "patch.cap.obstacle=disk\nobstacle.disk.boundary=hard\n"
               "problem.impedance=3\npatch.low.obstacle=DISK\npatch.low.box=-9, 9, -9, 0\n"
               "patch.low.boundary=impedance");
    const cq_obstacle *disk = &problem->scene.obstacles[1]; /* sorted by place */
    assert_string_equal(disk->name, "disk");
    assert_int_equal(problem->scene.obstacles[0].patch_count, 0);
    assert_int_equal(cq_wall_of(cq_site_near(disk, (cq_vec){0, 3, 0}))->kind, CQ_HARD);
    assert_null(cq_site_near(disk, (cq_vec){3, 1, 0}).patch);
    assert_true(cq_wall_of(cq_site_near(disk, (cq_vec){0, -0.5, 0}))->impedance == 3);
}

static void a_refusal_lists_what_there_is(void **state) {
    static const char *const refused[][2] = {
        {"patch.cap.box=2, 3, 2, 3", "selects nothing: no more than a sliver of 'disk' lies in it. "
                                     "That obstacle reaches from (-1, -1) to (1, 1)"},
        {AS_SQUARE "patch.cap.box=-9, 1e-6, -9, 1e-6", "selects nothing"},
        {AS_BALL "patch.cap.box=-0.5, 0.5, -0.5, 0.5, -0.5, 0.5", "selects nothing"},
        {AS_BALL "patch.cap.box=-9, 9, -9, 9, -1e-6, 1e-6", "selects nothing"},
        {ON_ROOF "patch.cap.box=0, 0.1, 0, 1, -1, 1",
         "its groups are 'Middle', 'large', 'red tile', 'small'"},
        {AS_SQUARE "problem.ground=hard\npatch.cap.box=-9, 9, 0, 0", "it lies in the ground"},
        {"patch.more.box=0, 9, -9, 9", "'cap' and 'more' overlap, by a length of 1.0472"},
        {AS_BALL "patch.cap.box=-9,9,-9,9,0,9\npatch.more.box=0,9,-9,9,-9,9",
         "by an area of 3.14159"},
        {ON_ROOF "patch.cap.group=red tile\npatch.more.group=large", "overlap, by an area of 4"},
        {ON_ROOF "patch.cap.group=small\npatch.more.box=0, 0.5, 0, 1, 0, 0", "by an area of 0.5"},
        {ON_MESH("triangle.msh") "patch.cap.group=front",
         "patch.cap.group: unknown group 'front'; "
         "the groups of 'disk' are 'front wall' (7), 'slope#2' (8), 9"},
        {ON_ROOF "patch.cap.group=small, large", "a line of its own"},
        {"patch.cap.box=\npatch.cap.group=top", "'disk' has no groups"},
        {"patch.cap.group=top", "not both"},
        {ON_ROOF "patch.cap.boundary=hard", "give a box, or a group out of 'Middle'"},
        {SECOND, "name one of the obstacles 'other', 'disk'"},
        {"patch.cap.obstacle=ball", "there is no obstacle 'ball'; the deck has 'disk'"},
        {"patch.cap.box=0, 1, 1, 0", "ymin is above ymax"},
        {AS_BALL, "zmin, zmax"},
        {"patch.cap.bx=1", "did you mean 'box'"},
        {"patch.cap.boundary=fluid", "cannot be fluid"},
        {"obstacle.disk.boundary=fluid\nobstacle.disk.density=2\nobstacle.disk.wave_speed=2\n"
         "patch.cap.boundary=hard",
         "a patch on a fluid body is not supported"}};
    save_meshes();
    for (size_t i = 0; i < CQ_COUNT_OF(refused); i++) {
        CQ_SCRATCH(pool);
        const cq_problem *problem;
        assert_refused(try_deck(&pool, CAP, refused[i][0], &problem), refused[i][1]);
    }
}

static void boxes_that_share_a_margin_do_not_overlap(void **state) {
    CQ_SCRATCH(pool);
    const cq_patch *halves = first_patch(
        problem_of(&pool, CAP, "patch.cap.box=-9, 9, -1e-6, 9\npatch.low.box=-9, 9, -9, 1e-6"));
    assert_near(halves[0].measure + halves[1].measure, 2 * M_PI, 1e-12);
    halves = first_patch(problem_of(
        &pool, CAP,
        AS_BALL "patch.cap.box=-9, 9, -9, 9, -1e-6, 9\npatch.low.box=-9, 9, -9, 9, -9, 1e-6"));
    assert_near(halves[0].measure + halves[1].measure, 4 * M_PI, 2e-5);
}

static uint64_t fingerprint_of(const char *text, const char *assignments) {
    CQ_SCRATCH(pool);
    return problem_of(&pool, text, assignments)->physics_fingerprint;
}

static void a_fingerprint_follows_the_selection_and_not_its_spelling(void **state) {
    save_meshes();
    assert_int_equal(fingerprint_of(CAP, "patch.low.box=-9, 9, -9, 0\npatch.low.boundary=hard"),
                     fingerprint_of(DISK "[patch.a]\nboundary = hard\nbox = -9, 9, -9, 0\n[patch]\n"
                                         "obstacle = disk\nbox = -9 9 .5 9\n",
                                    ""));
    assert_int_equal(
        fingerprint_of(CAP,
                       ON_MESH("triangle.msh") "patch.cap.group=Front Wall\npatch.cap.group=9"),
        fingerprint_of(
            CAP,
            ON_MESH("triangle.msh") "patch.cap.group=9\npatch.cap.group=7\npatch.cap.group=7"));
    static const char *const distinct[] = {"",
                                           "patch.cap.box=",
                                           "patch.cap.box=-9, 9, 0.6, 9",
                                           "patch.cap.boundary=hard",
                                           SECOND "patch.cap.obstacle=disk",
                                           SECOND "patch.cap.obstacle=other",
                                           ON_ROOF "patch.cap.group=small",
                                           ON_ROOF "patch.cap.group=large"};
    uint64_t seen[CQ_COUNT_OF(distinct)];
    for (size_t i = 0; i < CQ_COUNT_OF(distinct); i++) {
        seen[i] = fingerprint_of(CAP, distinct[i]);
        for (size_t j = 0; j < i; j++) {
            assert_int_not_equal(seen[i], seen[j]);
        }
    }
    assert_int_equal(seen[1], fingerprint_of(DISK, ""));
}

static void notes_list_groups_and_patches_once(void **state) {
    CQ_SCRATCH(pool);
    save_meshes();
    const cq_deck *deck = deck_of(
        problem_of(&pool, CAP,
                   ON_MESH("triangle.msh") "patch.cap.group=9\npatch.cap.boundary=impedance\npatch."
                                           "cap.impedance=2\nobstacle.disk.scale=0.5"));
    assert_ok(cq_deck_set_steps(&pool, 64, &deck, &error));
    assert_int_equal(deck->notes.count, 1);
    assert_string_equal(deck->notes.lines[0],
                        "patch            'cap' on 'disk': length 2, impedance 2");
    cq_notes groups = {0};
    assert_ok(cq_note_groups(&pool, &deck->problem.scene, &groups, &error));
    assert_int_equal(groups.count, 3);
    assert_string_equal(groups.lines[0], "group            'front wall' (7) of 'disk': length 1.5");
    assert_string_equal(groups.lines[2], "group            9 of 'disk': length 2");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        test_in_folder(a_patch_has_the_measure_of_what_it_selects),
        test_in_folder(the_longest_name_of_a_group_holds_against_a_comment),
        cmocka_unit_test(the_narrowest_wall_holds_on_the_named_obstacle),
        test_in_folder(a_refusal_lists_what_there_is),
        cmocka_unit_test(boxes_that_share_a_margin_do_not_overlap),
        test_in_folder(a_fingerprint_follows_the_selection_and_not_its_spelling),
        test_in_folder(notes_list_groups_and_patches_once)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
