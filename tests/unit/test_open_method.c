#include "decks.h"

static void only_a_plain_smooth_deck_in_2d_leaves_it_open(void **state) {
    (void)state;
    const struct {
        const char *assignments, *method;
        bool open;
    } cases[] = {{"", "mfs", true},
                 {"space.order=0\n", "mfs", true},
                 {"space.solver=dense\n", "mfs", true},
                 {"space.method=mfs\n", "mfs", false},
                 {"space.points=80\n", "mfs", false},
                 {"space.sources=40\n", "mfs", false},
                 {"space.source_radius=0.8\n", "mfs", false},
                 {"space.panels=40\n", "mfs", false},
                 {AS_BALL, "mfs", false},
                 {"space.order=3\n", "galerkin", false},
                 {"space.solver=compressed\n", "galerkin", false},
                 {AS_SQUARE, "galerkin", false}};
    for (size_t i = 0; i < CQ_COUNT_OF(cases); i++) {
        CQ_SCRATCH(pool);
        const cq_deck *deck = deck_of(problem_of(&pool, DISK, cases[i].assignments));
        assert_string_equal(deck->problem.method->name, cases[i].method);
        assert_int_equal(deck->problem.method_open, cases[i].open);
        assert_ok(cq_deck_set_method(&pool, CQ_GALERKIN, &deck, &error));
        assert_string_equal(deck->problem.method->name,
                            cases[i].open ? "galerkin" : cases[i].method);
    }
}

static void a_settled_method_is_as_though_named(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    const cq_problem *named = problem_of(&pool, DISK, "space.method=galerkin\n");
    const cq_problem *open = problem_of(&pool, DISK, "");
    const cq_deck *deck = deck_of(open);
    assert_ok(cq_deck_set_method(&pool, CQ_GALERKIN, &deck, &error));
    assert_false(deck->problem.method_open);
    assert_same_fingerprints(&deck->problem, named);
    assert_string_equal(describe(&pool, &deck->problem), describe(&pool, named));

    assert_ok(cq_deck_set_steps(&pool, 256, &deck, &error));
    assert_same_fingerprints(&deck->problem, named);
    assert_ptr_equal(deck->problem.method, named->method);
    assert_same_fingerprints(open, problem_of(&pool, DISK, "space.method=mfs\n"));
}

static void a_resolved_deck_can_go_on_asking_for_nothing(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    const cq_problem *problem = problem_of(&pool, DISK, "");
    assert_ok(try_deck(&pool, DISK, "time.steps=\n", &problem));
    const cq_deck *deck = deck_of(problem);
    assert_ok(cq_deck_keep_unasked(&pool, &deck, &error));
    const cq_problem *again = problem;
    assert_ok(try_deck(&pool, describe(&pool, &deck->problem), "", &again));
    assert_false(again->steps_given || again->tolerance_given);
    assert_same_fingerprints(problem, again);
    assert_ok(try_deck(&pool, describe(&pool, problem), "", &again));
    assert_true(again->steps_given && again->tolerance_given);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        test_in_folder(only_a_plain_smooth_deck_in_2d_leaves_it_open),
        test_in_folder(a_settled_method_is_as_though_named),
        test_in_folder(a_resolved_deck_can_go_on_asking_for_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
