#include <fcntl.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/stat.h>

#include "base/hash.h"
#include "folder.h"
#include "result/checkpoint.h"
#include "result/files.h"

/* A record is 8 + 16 * 300 bytes, so it takes two pages; the header takes one. */
enum { SOLVES = 3, UNKNOWNS = 300, PAGE = 4096, RECORD = 2 * PAGE };

static const char RESULT[] = "r.h5", CHECKPOINT[] = "r.h5.checkpoint";
static const uint64_t INDICES[SOLVES] = {0, 5, 5}, STAGES[SOLVES] = {0, 0, 1};
static const cq_checkpoint_header HEADER = {.physics_fingerprint = UINT64_C(0xfedcba9876543210),
                                            .steps = 64,
                                            .sizes = {600, UNKNOWNS, 0.85, 7},
                                            .layout = {-12, 70, 180, -0.1, SOLVES, INDICES, STAGES},
                                            .unknown_count = UNKNOWNS};

static cq_status save(cq_checkpoint *checkpoint, size_t solve) {
    cq_complex density[UNKNOWNS];
    for (size_t i = 0; i < UNKNOWNS; i++) {
        density[i] = cq_complex_of(1.0 + (double)solve, (double)i);
    }
    return cq_checkpoint_save(checkpoint, solve, density, &error);
}

static void save_all(void) {
    CQ_SCRATCH(pool);
    cq_checkpoint *checkpoint;
    assert_ok(cq_checkpoint_create(RESULT, &HEADER, &error));
    assert_ok(cq_checkpoint_open(&pool, RESULT, &HEADER, &checkpoint, &error));
    for (size_t solve = SOLVES; solve-- > 0;) {
        assert_ok(save(checkpoint, solve));
    }
}

/* `pattern` has a '+' for each solve that must load, and a '-' for each that must not. */
static void assert_loads(const cq_checkpoint_header *header, const char *pattern) {
    CQ_SCRATCH(pool);
    cq_checkpoint *checkpoint;
    assert_ok(cq_checkpoint_open(&pool, RESULT, header, &checkpoint, &error));
    for (size_t solve = 0; solve < SOLVES; solve++) {
        cq_complex density[UNKNOWNS] = {0};
        const bool loaded = cq_checkpoint_load(checkpoint, solve, density);
        assert_int_equal(loaded, pattern[solve] == '+');
        for (size_t i = 0; i < UNKNOWNS; i++) {
            assert_true(density[i] == (loaded ? cq_complex_of(1.0 + (double)solve, (double)i) : 0));
        }
    }
}

static bool header_found(void) {
    CQ_SCRATCH(pool);
    cq_checkpoint_header header;
    bool found;
    assert_ok(cq_checkpoint_read_header(&pool, RESULT, &header, &found, &error));
    return found;
}

static void transfer(bool writing, void *bytes, size_t size, size_t offset) {
    CQ_SCRATCH(pool);
    const int file = cq_open(&pool, CHECKPOINT, O_RDWR, &error);
    assert_true(writing ? cq_write_at(file, bytes, size, offset)
                        : cq_read_at(file, bytes, size, offset));
}

static void flip_byte(size_t offset) {
    unsigned char byte;
    transfer(false, &byte, 1, offset);
    byte ^= 0x40;
    transfer(true, &byte, 1, offset);
}

static void everything_reads_back(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    assert_false(header_found());
    save_all();
    cq_checkpoint_header read;
    bool found;
    assert_ok(cq_checkpoint_read_header(&pool, RESULT, &read, &found, &error));
    assert_true(found && read.physics_fingerprint == HEADER.physics_fingerprint);
    assert_true(read.steps == 64 && !read.sizes.ungraded && read.sizes.panels == 7);
    assert_true(read.sizes.source_radius == 0.85 && read.layout.first_step == -12);
    assert_memory_equal(read.layout.indices, INDICES, sizeof INDICES);
    assert_memory_equal(read.layout.stages, STAGES, sizeof STAGES);
    assert_loads(&read, "+++");
    cq_checkpoint_remove(RESULT);
    assert_false(header_found());
}

static void high_order_panels_read_back_whole_or_not_at_all(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    const cq_graded_panel panels[] = {{0, 2, 0, 1e-9}, {0, 7, 1e-9, 0.3}, {4, 20, 0, 2}};
    cq_checkpoint_header written = HEADER;
    written.sizes =
        (cq_space_sizes){.panels = 3, .order = 5, .high_order = {3, panels}, .asked_panels = 4};
    assert_ok(cq_checkpoint_create(RESULT, &written, &error));
    cq_checkpoint_header read;
    bool found;
    assert_ok(cq_checkpoint_read_header(&pool, RESULT, &read, &found, &error));
    assert_true(found && read.sizes.high_order.count == 3 && !read.sizes.even_edges);
    assert_true(read.sizes.order == 5 && read.sizes.asked_panels == 4);
    assert_memory_equal(read.sizes.high_order.items, panels, sizeof panels);
    assert_memory_equal(read.layout.stages, STAGES, sizeof STAGES);

    struct stat file;
    assert_int_equal(stat(CHECKPOINT, &file), 0);
    flip_byte((size_t)file.st_size - sizeof panels);
    assert_false(header_found());
}

static void even_edges_are_kept_and_implied_by_earlier_formats(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    for (uint64_t format = 1; format <= 4; format++) {
        cq_checkpoint_header header = HEADER;
        bool found;
        header.format = format;
        header.sizes.even_edges = format == 4;
        header.sizes.solver = format > 2 ? CQ_COMPRESSED : CQ_DENSE;
        header.layout.accuracies = (const double[SOLVES]){1e-3, 1e-4, 1e-5};
        assert_ok(cq_checkpoint_create(RESULT, &header, &error));
        assert_ok(cq_checkpoint_read_header(&pool, RESULT, &header, &found, &error));
        assert_true(found && header.format == format && header.sizes.even_edges);
        assert_int_equal(header.sizes.high_order.count, 0);
        assert_true(format > 2 ? header.layout.accuracies[2] == 1e-5 : !header.layout.accuracies);
    }
}

static void a_new_checkpoint_is_empty(void **state) {
    (void)state;
    save_all();
    assert_ok(cq_checkpoint_create(RESULT, &HEADER, &error));
    assert_loads(&HEADER, "---");
}

static void damaged_records_alone_are_lost(void **state) {
    (void)state;
    save_all();
    flip_byte(PAGE + RECORD + PAGE + 1);
    assert_loads(&HEADER, "+-+");
    assert_int_equal(truncate(CHECKPOINT, PAGE + 2 * RECORD + 100), 0);
    assert_loads(&HEADER, "+--");

    char record[RECORD];
    transfer(false, record, RECORD, PAGE);
    transfer(true, record, RECORD, PAGE + RECORD);
    assert_loads(&HEADER, "+--");
}

static void another_problem_loads_nothing(void **state) {
    (void)state;
    save_all();
    cq_checkpoint_header other = HEADER;
    other.physics_fingerprint++;
    assert_loads(&other, "---");
    other = HEADER;
    other.layout.log_radius *= 2;
    assert_loads(&other, "---");
}

static void a_header_torn_anywhere_is_not_found(void **state) {
    (void)state;
    assert_ok(cq_checkpoint_create(RESULT, &HEADER, &error));
    struct stat file;
    assert_int_equal(stat(CHECKPOINT, &file), 0);
    for (size_t offset = 0; offset < (size_t)file.st_size; offset++) {
        flip_byte(offset);
        assert_false(header_found());
        flip_byte(offset);
    }
    assert_true(header_found());
    for (off_t size = file.st_size - 1; size >= 0; size -= 5) {
        assert_int_equal(truncate(CHECKPOINT, size), 0);
        assert_false(header_found());
    }
}

static void a_later_format_is_refused(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    save_all();
    uint64_t preamble[3];
    transfer(false, preamble, sizeof preamble, 0);
    preamble[1] = 5;
    preamble[2] = cq_hash(CQ_HASH_START, preamble, 2 * sizeof(uint64_t));
    transfer(true, preamble, sizeof preamble, 0);
    cq_checkpoint_header header;
    bool found;
    assert_refused(cq_checkpoint_read_header(&pool, RESULT, &header, &found, &error), "format 5");
}

static void running_out_of_room_keeps_what_was_saved(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    cq_checkpoint *checkpoint;
    assert_ok(cq_checkpoint_create(RESULT, &HEADER, &error));
    assert_ok(cq_checkpoint_open(&pool, RESULT, &HEADER, &checkpoint, &error));
    struct rlimit usual;
    getrlimit(RLIMIT_FSIZE, &usual);
    signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){PAGE + RECORD + 100, usual.rlim_max});
    const cq_status first = save(checkpoint, 0), second = save(checkpoint, 1);
    setrlimit(RLIMIT_FSIZE, &usual);
    assert_true(first == CQWAVE_OK && second == CQWAVE_FAILURE);
    assert_non_null(strstr(error.message, "are kept"));
    assert_loads(&HEADER, "+--");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        test_in_folder(everything_reads_back),
        test_in_folder(high_order_panels_read_back_whole_or_not_at_all),
        test_in_folder(even_edges_are_kept_and_implied_by_earlier_formats),
        test_in_folder(a_new_checkpoint_is_empty),
        test_in_folder(damaged_records_alone_are_lost),
        test_in_folder(another_problem_loads_nothing),
        test_in_folder(a_header_torn_anywhere_is_not_found),
        test_in_folder(a_later_format_is_refused),
        test_in_folder(running_out_of_room_keeps_what_was_saved),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
