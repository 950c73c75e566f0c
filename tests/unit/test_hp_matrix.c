/* Blocks of the high-order matrix, however they are asked for. */
#include "hp_spaces.h"

#include "hp/matrix.h"

#define TRIANGLE POLYGON "vertex = 0, 0\nvertex = 1, 0\nvertex = 0.3, 0.8\n"
#define IMPEDANCE "boundary = impedance\nimpedance = 2\nmass = 0.1\n"

static const char *const SCENES[] = {
    SOFT TRIANGLE, HARD "ground = soft\n" TRIANGLE,
    "[problem]\nground = hard\n" IMPEDANCE PATH
    "line = 0, 0, 0.2, 0.5\narc = 0.2, 1, 0.5, 270, 300\n",
    HARD "ground = hard\n" TRIANGLE "boundary = fluid\nwave_speed = 0.5\ndensity = 3\n"
         "[obstacle.screen]\nshape = path\nline = 1.001, 0.001, 1.5, 0.4\n",
    HARD TRIANGLE
    "[patch.a]\nbox = 0.5, 2, -1, 0\nboundary = soft\n"
    "[patch.b]\nbox = -1, 2, 0.5, 2\n" IMPEDANCE
    "[incident.drive]\ntype = piston\npatch = a\nomega = 5\ndelay = 9\nwidth = 0.7\n"};

static const cq_frequency FREQUENCY = {.s = 0.7 + 4 * I, .exact_s = 0.7 + 4 * I};

/* The diagonal is about 1. */
#define ROUNDING 1e-13

typedef struct whole {
    const cq_hp_space *space;
    size_t count;
    size_t *indices;
    cq_complex *entries;
} whole;

static cq_operator *operator_on(cq_pool *pool, const cq_hp_space *space) {
    cq_operator *matrix;
    assert_ok(cq_hp_matrix_create(pool, space, NULL, &matrix, &error));
    return matrix;
}

static whole whole_of(cq_pool *pool, const char *scene) {
    const cq_hp_space *space = space_of(pool, scene_of(pool, scene), (grading){1, 1, {1, 3}});
    const size_t count = space->count;
    const whole made = {space, count, cq_pool_allocate(pool, count, sizeof(size_t), &error),
                        cq_pool_allocate(pool, count * count, sizeof(cq_complex), &error)};
    for (size_t i = 0; i < count; i++) {
        made.indices[i] = i;
    }
    cq_operator *matrix = operator_on(pool, space);
    const cq_block block = {count, count, made.indices, made.indices, made.entries, count};
    assert_ok(matrix->fill(matrix, FREQUENCY, &block, &error));
    return made;
}

/* The row beyond the block must stay as it is. */
static void check_block(const whole *of, cq_operator *matrix, cq_block block, double bound) {
    CQ_SCRATCH(pool);
    const cq_complex stale = 7;
    block.stride = block.row_count + 1;
    block.entries =
        cq_pool_allocate(&pool, block.stride * block.column_count + 1, sizeof stale, &error);
    for (size_t i = 0; i < block.stride * block.column_count; i++) {
        block.entries[i] = stale;
    }
    assert_ok(matrix->fill(matrix, FREQUENCY, &block, &error));
    for (size_t j = 0; j < block.column_count; j++) {
        const cq_complex *column = of->entries + block.columns[j] * of->count;
        for (size_t i = 0; i < block.row_count; i++) {
            assert_below(cabs(block.entries[j * block.stride + i] - column[block.rows[i]]), bound);
        }
        assert_true(block.entries[j * block.stride + block.row_count] == stale);
    }
}

static const size_t *shuffled(cq_pool *pool, uint64_t *seed, size_t count) {
    size_t *order = cq_pool_allocate(pool, count, sizeof *order, &error);
    for (size_t i = 0; i < count; i++) {
        const size_t other = draw_below(seed, i + 1);
        order[i] = order[other];
        order[other] = i;
    }
    return order;
}

static void any_block_is_that_part_of_the_whole(void **state) {
    (void)state;
    uint64_t seed = 1;
    for (size_t i = 0; i < CQ_COUNT_OF(SCENES); i++) {
        CQ_SCRATCH(pool);
        const whole all = whole_of(&pool, SCENES[i]);
        const size_t n = all.count;
        const size_t sizes[][2] = {{n, n}, {n, 1},     {1, n}, {1, 1},
                                   {5, 9}, {n / 2, 3}, {0, 4}, {4, 0}};
        cq_operator *matrix = operator_on(&pool, all.space);
        for (size_t j = 0; j < CQ_COUNT_OF(sizes); j++) {
            const size_t *rows = shuffled(&pool, &seed, n);
            const size_t *columns = shuffled(&pool, &seed, n);
            check_block(&all, matrix, (cq_block){sizes[j][0], sizes[j][1], rows, columns, NULL, 0},
                        ROUNDING);
        }
        const size_t *both = shuffled(&pool, &seed, n);
        check_block(&all, matrix, (cq_block){n / 3, n / 3, both, both, NULL, 0}, ROUNDING);
    }
}

/* The series are made at another frequency, and for some of the pairs first. */
static void series_give_the_same_entries(void **state) {
    (void)state;
    uint64_t seed = 2;
    for (size_t i = 0; i < CQ_COUNT_OF(SCENES); i++) {
        CQ_SCRATCH(pool);
        const whole all = whole_of(&pool, SCENES[i]);
        const size_t *order = shuffled(&pool, &seed, all.count);
        cq_operator *matrix = operator_on(&pool, all.space);
        cq_complex entries[25];
        matrix->expect(matrix, 6, 1000);
        assert_ok(matrix->fill(matrix, (cq_frequency){.s = 0.7, .exact_s = 0.7},
                               &(cq_block){5, 5, order, order + 3, entries, 5}, &error));
        check_block(&all, matrix, (cq_block){all.count, all.count, order, all.indices, NULL, 0},
                    1e-11);
    }
}

static void kinds_are_symmetric_where_they_say_so(void **state) {
    (void)state;
    size_t checked = 0;
    for (size_t i = 0; i < CQ_COUNT_OF(SCENES); i++) {
        CQ_SCRATCH(pool);
        const whole all = whole_of(&pool, SCENES[i]);
        const cq_operator *matrix = operator_on(&pool, all.space);
        for (size_t n = 0; n < all.count * all.count; n++) {
            const size_t row = n % all.count;
            const size_t column = n / all.count;
            if (matrix->symmetric[row] && matrix->kinds[row] == matrix->kinds[column]) {
                assert_below(cabs(all.entries[n] - all.entries[row * all.count + column]),
                             ROUNDING);
                checked++;
            }
        }
    }
    assert_true(checked > 0);
}

/* A flux tests minus the double layer of a jump, and a jump the adjoint layer of a flux. */
static void soft_and_hard_walls_couple_antisymmetrically(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    const whole all = whole_of(&pool, HARD "ground = hard\n" TRIANGLE
                                           "[patch.a]\nbox = -1, 2, 0.5, 2\nboundary = soft\n");
    const cq_function *functions = all.space->functions;
    double largest = 0;
    for (size_t n = 0; n < all.count * all.count; n++) {
        const size_t row = n % all.count;
        const size_t column = n / all.count;
        if ((functions[row].anchor.y > 0.5) != (functions[column].anchor.y > 0.5)) {
            assert_below(cabs(all.entries[n] + all.entries[row * all.count + column]), ROUNDING);
            largest = fmax(largest, cabs(all.entries[n]));
        }
    }
    assert_true(largest > 0.01);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_block_is_that_part_of_the_whole),
        cmocka_unit_test(series_give_the_same_entries),
        cmocka_unit_test(kinds_are_symmetric_where_they_say_so),
        cmocka_unit_test(soft_and_hard_walls_couple_antisymmetrically),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
