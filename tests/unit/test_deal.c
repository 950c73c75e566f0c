/* Dealing needs no messages, so every rank of any job can be played here. */
#include "check.h"

#include "parallel/groups.h"

static size_t group_of(size_t rank, size_t ranks, size_t group_count) {
    return rank * group_count / ranks;
}

static void check_rank(size_t ranks, size_t group_count, size_t rank, size_t solve_count,
                       const bool *done, size_t *held) {
    CQ_SCRATCH(pool);
    const cq_groups groups = {.ranks = (int)ranks,
                              .rank = (int)rank,
                              .count = (int)group_count,
                              .index = (int)group_of(rank, ranks, group_count)};
    cq_deal deal;
    assert_ok(cq_deal_create(&pool, &groups, solve_count, done, &deal, &error));
    assert_true(deal.own_count <= deal.slot_count);
    for (size_t slot = 0; slot < deal.own_count; slot++) {
        assert_int_equal(deal.places[deal.own_solves[slot]], rank * deal.slot_count + slot);
        held[deal.own_solves[slot]]++;
    }
    const size_t left = deal.pending_count % group_count;
    for (size_t position = 0; position < solve_count; position++) {
        const size_t solve = deal.order[position];
        const size_t group = group_of(deal.places[solve] / deal.slot_count, ranks, group_count);
        assert_true(done[solve] == (position >= deal.pending_count));
        assert_true((position % group_count == deal.seat) == (group == (size_t)groups.index));
        if (position < deal.pending_count && position >= deal.pending_count - left) {
            assert_int_equal(group_of(group, group_count, left), position % group_count);
        }
    }
}

static void every_solve_has_one_home_in_the_group_that_solves_it(void **state) {
    enum { MOST_SOLVES = 30 };
    bool done[MOST_SOLVES];
    for (size_t solve = 0; solve < MOST_SOLVES; solve++) {
        done[solve] = solve % 7 == 3;
    }
    for (size_t ranks = 1; ranks <= 12; ranks++) {
        for (size_t group_count = 1; group_count <= ranks; group_count++) {
            for (size_t solve_count = 0; solve_count <= MOST_SOLVES; solve_count++) {
                size_t held[MOST_SOLVES] = {0};
                for (size_t rank = 0; rank < ranks; rank++) {
                    check_rank(ranks, group_count, rank, solve_count, done, held);
                }
                for (size_t solve = 0; solve < solve_count; solve++) {
                    assert_int_equal(held[solve], 1);
                }
            }
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_solve_has_one_home_in_the_group_that_solves_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
