/* Point sources on a wall, and just off it. */
#include "decks.h"

#define HARD AS_SOURCE "problem.boundary=hard\n"

static bool ends_in_zero_bit(double value) {
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits % 2 == 0;
}

/* Also checks that the resolved deck puts it in the same place. */
static cq_vec source_of(cq_pool *pool, const cq_problem *problem) {
    const cq_problem *again = problem_of(pool, describe(pool, problem), "");
    assert_int_equal(problem->point_sources.count, 1);
    assert_memory_equal(problem->point_sources.points, again->point_sources.points, sizeof(cq_vec));
    return problem->point_sources.points[0];
}

static void a_source_on_a_wall_is_just_in_the_fluid(void **state) {
    static const char *const on_wall[] = {
        HARD "incident.center=0, 1",
        HARD "incident.center=0.6, -0.8",
        HARD "incident.center=0.7071, 0.7071",
        HARD "incident.center=0.5000, 0.8660",
        HARD "incident.center=0.9999999999999, 0",
        HARD "obstacle.disk.center=1, 0\nprobes.point=3, 0",
        HARD "obstacle.disk.center=5000, 0\nincident.center=5000, 1",
        HARD "problem.side=interior\nprobes.point=0, 0\nincident.center=0.5000, 0.8661",
        HARD "obstacle.disk.shape=ellipse\nobstacle.disk.radius=\nobstacle.disk.semi_axes=1, 0.02\n"
             "incident.center=1, 0",
        AS_SOURCE "problem.boundary=impedance\nproblem.impedance=2\nincident.center=-1, 0",
        AS_BALL HARD "incident.center=0.5773, 0.5773, 0.5774"};
    for (size_t i = 0; i < CQ_COUNT_OF(on_wall); i++) {
        CQ_SCRATCH(pool);
        const cq_problem *problem = problem_of(&pool, DISK, on_wall[i]);
        const cq_shape *shape = problem->scene.obstacles[0].shape;
        const cq_vec source = source_of(&pool, problem);
        const double gap =
            (problem->scene.interior ? -1 : 1) * shape->operations->signed_distance(shape, source);
        const double rounding = DBL_EPSILON * (cq_norm(source) + cq_box_diagonal(shape->bounds));
        assert_true(gap > 56 * rounding && gap < 72 * rounding);
        assert_true(ends_in_zero_bit(source.x) && ends_in_zero_bit(source.y) &&
                    ends_in_zero_bit(source.z));
    }
}

static void a_gap_is_kept(void **state) {
    CQ_SCRATCH(pool);
    const cq_vec near =
        source_of(&pool, problem_of(&pool, DISK, AS_SOURCE "incident.center=1.001, 0"));
    assert_true(fabs(near.x - 1.001) <= DBL_EPSILON && ends_in_zero_bit(near.x) && near.y == 0);
    assert_true(source_of(&pool, problem_of(&pool, DISK, HARD "incident.center=1.3, 0")).x == 1.3);
}

static void other_places_are_refused(void **state) {
    static const char *const refused[][2] = {
        {AS_SOURCE "incident.center=0, 1", "would be zero"},
        {AS_SOURCE "incident.center=0.7071, 0.7071", "would be zero"},
        {HARD "incident.center=0.707, 0.707", "by 0.000151"},
        {HARD "incident.center=0.7071, 0.7071\nprobes.point=0.7071, 0.7071", "is infinite"}};
    for (size_t i = 0; i < CQ_COUNT_OF(refused); i++) {
        CQ_SCRATCH(pool);
        const cq_problem *problem;
        assert_refused(try_deck(&pool, DISK, refused[i][0], &problem), refused[i][1]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_source_on_a_wall_is_just_in_the_fluid),
                                       cmocka_unit_test(a_gap_is_kept),
                                       cmocka_unit_test(other_places_are_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
