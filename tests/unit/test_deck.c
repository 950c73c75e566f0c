/* What decks mean, however they are written. */
#include "decks.h"

#include <sys/stat.h>

static void assert_at(cq_vec point, double x, double y, double z) {
    assert_below(cq_distance(point, (cq_vec){x, y, z}), 1e-14);
}

static void defaults_are_those_of_the_manual(void **state) {
    CQ_SCRATCH(pool);
    const cq_problem *problem = problem_of(&pool, DISK, "");
    assert_true(problem->time.modified && !problem->time.all_frequencies);
    const cq_space_sizes chosen = {.points = 300, .sources = 150, .source_radius = 0.9};
    const char *text = "";
    assert_ok(cq_deck_resolve(&pool, deck_of(problem), chosen, 2, &text, &error));
    assert_string_equal(
        text,
        "[problem]\nside = exterior\nwave_speed = 1\nground = none\nboundary = soft\n\n"
        "[obstacle.disk]\nshape = circle\ncenter = 0, 0\nradius = 1\nscale = 1, 1\nrotate = 0\n"
        "translate = 0, 0\n\n"
        "[incident]\ntype = plane\ndirection = 0, -1\namplitude = 1\nomega = 5\ndelay = 4\n"
        "width = 0.7\n\n"
        "[space]\nmethod = mfs\npoints = 300\nsources = 150\nsource_radius = 0.9\n\n"
        "[time]\nfinal = 10\nsteps = 256\nscheme = bdf2\nmodified = true\nfrequencies = needed\n"
        "tolerance = 1e-8\nalgorithm = decoupled\n\n"
        "[probes]\npoint = 2, 0\n\n[output]\ndensity = false\n\n"
        "[parallel]\ngroup_size = 2\ntransform_ranks = 1\n");
}

/* Stored files hold these. They were computed in Python, by the recipe in deck/resolved.h. */
static void fingerprints_never_change(void **state) {
    CQ_SCRATCH(pool);
    const cq_problem *problem = problem_of(&pool, DISK, "");
    assert_int_equal(problem->physics_fingerprint, UINT64_C(0x24293c011628d1aa));
    assert_int_equal(problem->receivers_fingerprint, UINT64_C(0xe8f042003434ebc2));
}

static void fingerprints_follow_meaning(void **state) {
    static const struct {
        const char *assignments;
        bool physics, receivers;
    } cases[] = {
        {"space.points=40\nparallel.group_size=3\nproblem.impedance=2", false, false},
        {"incident.direction=-0,-8\nobstacle.disk.scale=1\nspace.method=MFS", false, false},
        {"time.steps=257", true, false},
        {"time.modified=no", true, false},
        {"space.method=galerkin", true, false},
        {"problem.boundary=hard", true, false},
        {"problem.wave_speed=2", true, false},
        {"incident.omega=-5\nincident.delay=-4", true, false},
        {"incident.signal=exp(-t^2)", true, false},
        {"obstacle.disk.translate=0,1e-9", true, false},
        {"probes.point=0,2", false, true},
        {"output.density=on", false, true},
        {"farfield.count=2", false, true},
        {WITH_BOX "snapshots.times=1", false, true}};
    CQ_SCRATCH(pool);
    const cq_problem *plain = problem_of(&pool, DISK, "");
    for (size_t i = 0; i < CQ_COUNT_OF(cases); i++) {
        const cq_problem *other = problem_of(&pool, DISK, cases[i].assignments);
        assert_int_equal(other->physics_fingerprint != plain->physics_fingerprint,
                         cases[i].physics);
        assert_int_equal(other->receivers_fingerprint != plain->receivers_fingerprint,
                         cases[i].receivers);
    }
    assert_same_fingerprints(problem_of(&pool, DISK, "problem.boundary=hard"),
                             problem_of(&pool, DISK, "obstacle.disk.boundary=hard"));
    assert_same_fingerprints(problem_of(&pool, DISK, "incident.signal=EXP(-t**2 / 2.0)"),
                             problem_of(&pool, DISK, "incident.signal=exp(-t^2/2)"));
}

static void add_in_any_case(uint64_t *seed, page *deck, const char *text) {
    for (; *text; text++) {
        add_text(deck, "%c",
                 cq_is_letter(*text) && draw_below(seed, 2) ? *text - 'a' + 'A' : *text);
    }
}

static void any_spelling_gives_the_same_problem(void **state) {
    /* Section, key, and ways to write the value. */
    static const char *const lines[][5] = {
        {"obstacle.disk", "shape", "circle", "\"circle\"", "\u2018circle\u2019"},
        {"obstacle.disk", "radius", "1", "1,0", "+10d-1"},
        {"incident", "type", "plane", "'plane'", "plane;"},
        {"incident", "direction", "0 \u22121", "(0,-1)", "0,0; -1,0"},
        {"incident", "omega", "5", "5.", "\"5\""},
        {"incident", "delay", "4", "4e0", "04"},
        {"incident", "width", ".7", "0,7", "7d\u22121"},
        {"time", "final", "10", "1e1", "10#s"},
        {"time", "steps", "256", "256.0", "256 ; 512"},
        {"time", "modified", "true", "yes", "1"},
        {"probes", "point", "2,0", "[2.0\t0.0]", "2,0 0,0"}};
    static const char *const blanks[] = {"", " ", "\t  ", "\u00A0"};
    static const char *const endings[] = {"\n", " # a = \"b\n", "  ; it's [c]\n", "\n\n; d\n"};
    CQ_SCRATCH(pool);
    const cq_problem *plain = problem_of(&pool, DISK, "");
    uint64_t seed = 2203;
    for (int trial = 0; trial < 200; trial++) {
        CQ_SCRATCH(scratch);
        page deck = {.length = 0};
        const size_t stride = 1 + draw_below(&seed, CQ_COUNT_OF(lines) - 1); /* 11 is prime */
        for (size_t i = 0; i < CQ_COUNT_OF(lines); i++) {
            const char *const *line = lines[(i * stride + (size_t)trial) % CQ_COUNT_OF(lines)];
            const char *blank = DRAW_FROM(&seed, blanks);
            add_text(&deck, "%s[%s", blank, blank);
            add_in_any_case(&seed, &deck, line[0]);
            add_text(&deck, "%s]%s%s", blank, DRAW_FROM(&seed, endings), blank);
            add_in_any_case(&seed, &deck, line[1]);
            add_text(&deck, "%s%c%s", blank, draw_below(&seed, 4) ? '=' : ':', blank);
            add_in_any_case(&seed, &deck, line[2 + draw_below(&seed, 3)]);
            add_text(&deck, "%s", DRAW_FROM(&seed, endings));
        }
        assert_same_fingerprints(problem_of(&scratch, deck.text, ""), plain);
    }
    const char *long_line;
    assert_ok(cq_format(&pool, &long_line, &error, "#%100000s" DISK "%100000s", "\n", "[output]"));
    assert_same_fingerprints(problem_of(&pool, long_line, ""), plain);
}

static void overrides_replace_append_and_remove(void **state) {
    CQ_SCRATCH(pool);
    const cq_problem *problem = problem_of(
        &pool, DISK "[space]\npoints = 9\nsources = 99\npanels = 64\n",
        "probes.point=3,0\nprobes.point=4,0\ntime.steps=1\nTIME.Steps = 2\nspace.method=galerkin");
    assert_true(problem->probe_count == 2 && problem->time.steps == 2);
    assert_at(problem->probes[1], 4, 0, 0);
    assert_true(problem->sizes.panels == 64 && problem->sizes.points == 0);
    problem = problem_of(&pool, DISK "[obstacle.b.c]\nshape = circle\nradius = 9\n",
                         "obstacle.b.c.radius=1\nobstacle.b.c.center=0,5\nobstacle.disk.shape=\n"
                         "obstacle.disk.radius=");
    assert_int_equal(problem->scene.obstacle_count, 1);
    assert_string_equal(problem->scene.obstacles[0].name, "b.c");
    assert_string_equal(problem_of(&pool, DISK, AS_SQUARE)->method->name, "galerkin");
}

static void receivers_stand_where_they_are_put(void **state) {
    CQ_SCRATCH(pool);
    save_file("probes.csv", "id,Y (m),X (m),z\n1,5,6,0\n");
    const cq_problem *problem =
        problem_of(&pool, DISK "ring = 0,0 1 4\nfile = probes.csv\npoint = 7, 8\n",
                   "farfield.count=4\nfarfield.direction=3,4");
    assert_true(problem->probe_count == 7 && problem->direction_count == 5);
    assert_at(problem->probes[2], 0, 1, 0);
    assert_at(problem->probes[5], 6, 5, 0);
    assert_at(problem->probes[6], 7, 8, 0);
    assert_at(problem->directions[0], 0.6, 0.8, 0);
    assert_at(problem->directions[3], -1, 0, 0);

    problem = problem_of(&pool, DISK,
                         AS_BALL WITH_BOX "snapshots.plane=y=0.5\nsnapshots.times=0,10\n"
                                          "snapshots.resolution=3,5\nprobes.ring=1,1,3,2,4\n"
                                          "farfield.count=400");
    assert_at(cq_snapshot_point(&problem->snapshots, 2, 4), 1, 0.5, 2);
    assert_true(problem->snapshots.time_count == 2 && problem->snapshots.times[1] == 10);
    assert_at(problem->probes[2], 1, 3, 3);
    cq_vec mean = {0, 0, 0};
    for (size_t i = 0; i < problem->direction_count; i++) {
        assert_near(cq_norm(problem->directions[i]), 1, 1e-15);
        mean = cq_add(mean, cq_scale(1.0 / 400, problem->directions[i]));
    }
    assert_below(cq_norm(mean), 1.0 / 400);
}

static void shapes_are_scaled_then_turned_then_moved(void **state) {
    CQ_SCRATCH(pool);
    const cq_problem *problem = problem_of(&pool, DISK,
                                           AS_SQUARE "obstacle.disk.scale=2,3\n"
                                                     "obstacle.disk.rotate=90\n"
                                                     "obstacle.disk.translate=0,10");
    assert_at(problem->scene.bounds.low, -3, 10, 0);
    assert_at(problem->scene.bounds.high, 0, 12, 0);
}

static const cq_problem *read_deck(cq_pool *pool, const char *path, const char *assignment) {
    cq_settings *settings;
    const cq_problem *problem = NULL;
    assert_ok(cq_settings_create(pool, &settings, &error));
    assert_ok(cq_settings_override(settings, assignment, &error));
    assert_ok(cq_settings_read(settings, path, &error));
    assert_ok(read_problem(pool, settings, &problem));
    return problem;
}

static void files_are_found_quoted_and_hashed(void **state) {
    CQ_SCRATCH(pool);
    assert_int_equal(mkdir("a #\"b\"; c", 0700), 0);
    save_file("a #\"b\"; c/deck.ini", DISK "[obstacle.\"x]\"\" # y\"]\nshape = polygon\n"
                                           "file = .\\wing.csv # from Windows\n");
    save_file("a #\"b\"; c/wing.csv", "5,0\n6,0\n6,1\n");
    save_file("a #\"b\"; c/p.csv", "3,0\n");
    const cq_problem *first = read_deck(&pool, "a #\"b\"; c/deck.ini", "probes.file=p.csv");
    assert_at(first->probes[first->probe_count - 2], 3, 0, 0);
    assert_string_equal(first->scene.obstacles[1].name, "x]\" # y");
    assert_same_fingerprints(first, problem_of(&pool, describe(&pool, first), ""));

    save_file("p.csv", "4,0\n");
    save_file("a #\"b\"; c/wing.csv", "5,0\n6,0\n6,2\n");
    const cq_problem *second = read_deck(&pool, "a #\"b\"; c/deck.ini", "probes.file=p.csv");
    assert_at(second->probes[second->probe_count - 2], 4, 0, 0);
    assert_int_not_equal(first->physics_fingerprint, second->physics_fingerprint);

    save_file("run#1.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\nf 1 2 2\n");
    const cq_problem *plate = problem_of(&pool, DISK "[obstacle.disk]\nfile = run#1.obj\n",
                                         AS_BALL "obstacle.disk.shape=mesh\nobstacle.disk.radius=");
    assert_int_equal(plate->warning_count, 1);
    assert_non_null(strstr(plate->warnings[0], "1 collapsed"));
}

static void new_receivers_keep_the_stored_physics(void **state) {
    CQ_SCRATCH(pool);
    const cq_problem *stored = problem_of(&pool, DISK, "output.density=true\nspace.points=80");
    cq_settings *receivers;
    cq_settings *merged;
    const cq_problem *problem = stored;
    assert_ok(cq_settings_create(&pool, &receivers, &error));
    assert_ok(cq_settings_parse(receivers, "b.ini", "[farfield]\ncount = 3\n", &error));
    assert_ok(
        cq_settings_for_receivers(&pool, deck_of(stored)->settings, receivers, &merged, &error));
    assert_ok(read_problem(&pool, merged, &problem));
    assert_int_equal(problem->physics_fingerprint, stored->physics_fingerprint);
    assert_true(problem->probe_count == 0 && !problem->store_density &&
                problem->sizes.points == 80);

    assert_ok(cq_settings_parse(receivers, "c.ini", "[time]\nsteps = 3\n", &error));
    assert_ok(
        cq_settings_for_receivers(&pool, deck_of(stored)->settings, receivers, &merged, &error));
    assert_ok(read_problem(&pool, merged, &problem));
    assert_int_equal(problem->time.steps, 3);
    cq_error_set(&error, "why");
    cq_settings_blame(merged, "time", "steps", &error);
    assert_string_equal(error.message, "c.ini:2: time.steps: why");
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(defaults_are_those_of_the_manual),
                                       cmocka_unit_test(fingerprints_never_change),
                                       cmocka_unit_test(fingerprints_follow_meaning),
                                       cmocka_unit_test(any_spelling_gives_the_same_problem),
                                       cmocka_unit_test(overrides_replace_append_and_remove),
                                       test_in_folder(receivers_stand_where_they_are_put),
                                       cmocka_unit_test(shapes_are_scaled_then_turned_then_moved),
                                       test_in_folder(files_are_found_quoted_and_hashed),
                                       cmocka_unit_test(new_receivers_keep_the_stored_physics)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
