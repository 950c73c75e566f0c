#include "linear/compressed_cost.h"

#include "linear/iteration.h"

/* Typical of triangles at eight to a wavelength: for each unknown, if there are TYPICAL_COUNT. */
#define TYPICAL_COUNT 2e4
#define TYPICAL_BYTES 1e4
#define TYPICAL_SECONDS 2e-5 /* to assemble, and again to solve */
#define GROWTH 0.3           /* each grows as this power of the count */

/* Typical of a fast network. A step adds up two vectors over the group. */
#define MESSAGE_SECONDS 2e-6
#define BYTES_PER_SECOND 3e9

/* Of a solve, what every member repeats: the sums over the iteration's vectors. */
#define UNSHARED 0.05

/* Fitted to runs on balls, heads and rooms. */
#define FIRST_STEPS 3.0
#define STEPS_PER_DIGIT 2.6
#define STEPS_PER_ECHO 1.0 /* and digit */

/* The member whose work is measured has about so many unknowns, and at most this share of them. */
enum { MOST_MEASURED = 25000, LEAST_MEMBERS = 16, FEW_UNKNOWNS = 600, RUNS = 3, FREQUENCIES = 6 };

/* Larger than a processor's caches. */
enum { CACHE_BYTES = 1 << 26 };

static double steps_for(cq_system_shape shape, double accuracy) {
    return FIRST_STEPS -
           (STEPS_PER_DIGIT + STEPS_PER_ECHO * shape.echoes) * log10(CQ_GOAL_SHARE * accuracy);
}

cq_solver_cost cq_compressed_cost(cq_system_shape shape, int group_size,
                                  const cq_solver_measures *measures) {
    const double typical_accuracy = 1e-4;
    const double count = fmax((double)shape.rows, 1);
    const double scale = count * pow(count / TYPICAL_COUNT, GROWTH);
    const cq_solver_measures typical = {{TYPICAL_SECONDS * scale, .solve = TYPICAL_SECONDS * scale},
                                        TYPICAL_BYTES * scale};
    const cq_solver_measures *alone = measures ? measures : &typical;
    const cq_solver_times *times = &alone->times;
    const double steps = steps_for(shape, typical_accuracy);
    const double vector_seconds = sizeof(cq_complex) * count / BYTES_PER_SECOND;
    const double messages =
        group_size == 1 ? 0 : 4 * steps * (log2(group_size) * MESSAGE_SECONDS + vector_seconds);
    return (cq_solver_cost){
        .matrix_bytes =
            alone->bytes / group_size + cq_iteration_bytes(shape.rows, steps, (size_t)group_size),
        .cached_entries = count * count / group_size,
        .times = {times->assembly / group_size,
                  times->solve * (UNSHARED + (1 - UNSHARED) / group_size) + messages,
                  times->setup / group_size, times->early / group_size, times->early_solves}};
}

typedef struct trial {
    cq_system_shape shape;
    const cq_plan *plan;
    cq_member member;
    cq_entries entries;
    cq_solver_measures *sum;
} trial;

static cq_frequency sampled_frequency(const cq_plan *plan, int index) {
    const double position = (index + 0.5) / FREQUENCIES;
    return cq_plan_frequency(plan, (size_t)(position * (double)plan->layout.solve_count));
}

static cq_status measure_corrections(trial *state, double reach, cq_error *error) {
    CQ_SCRATCH(scratch);
    cq_corrections corrections;
    CQ_TRY(cq_corrections_create(&scratch, &state->entries, state->member, reach, &corrections,
                                 error));
    const double scale = (double)state->shape.rows / (double)cq_max(corrections.pairs.row_count, 1);
    double seconds[2];
    for (int i = 0; i < 2; i++) {
        const double start = MPI_Wtime();
        cq_entries_tune(&state->entries, sampled_frequency(state->plan, FREQUENCIES / 2));
        CQ_TRY(cq_corrections_tune(&corrections, error));
        seconds[i] = scale * (MPI_Wtime() - start);
    }
    const cq_sweep sweep = {state->plan, .solve_count = state->plan->layout.solve_count};
    CQ_TRY(cq_corrections_fit(&scratch, &corrections, MPI_COMM_SELF, sweep, error));
    cq_solver_times *times = &state->sum->times;
    times->setup += fmax(seconds[0] - seconds[1], 0);
    times->assembly += corrections.series.converged ? 0 : seconds[1];
    times->early = seconds[1];
    times->early_solves = (double)corrections.series.term_count;
    state->sum->bytes += scale * cq_corrections_bytes(&corrections);
    return CQWAVE_OK;
}

/* After going over as many other bytes as the whole matrix has, or enough to empty the caches. */
static double time_product(const cq_hierarchical *blocks, double *lines, size_t length,
                           volatile char *other, double bytes) {
    enum { CACHE_LINE = 64 };
    for (size_t i = 0; i < cq_min(CACHE_BYTES, (size_t)bytes); i += CACHE_LINE) {
        other[i] = 1;
    }
    for (size_t i = 0; i < 4 * length; i++) {
        lines[i] = 1;
    }
    const double start = MPI_Wtime();
    cq_hierarchical_add_product(blocks, lines, lines + 2 * length);
    return MPI_Wtime() - start;
}

/* A step costs in proportion to the bytes that it reads. */
static cq_status measure_blocks(trial *state, cq_error *error) {
    CQ_SCRATCH(scratch);
    const size_t length = state->entries.tree.root->count;
    cq_block_partition partition;
    cq_hierarchical *blocks;
    double *lines;
    char *other;
    CQ_TRY(cq_block_partition_create(&scratch, &state->entries, state->member, &partition, error));
    CQ_TRY(cq_hierarchical_create(&scratch, &state->entries, partition, &blocks, error));
    CQ_ALLOCATE(&scratch, lines, 4 * length, error);
    CQ_ALLOCATE(&scratch, other, CACHE_BYTES, error);
    cq_solver_times *times = &state->sum->times;
    double most_bytes = 0;
    double first = 0;
    for (int i = -1; i < FREQUENCIES && partition.count > 0; i++) {
        const cq_frequency frequency = sampled_frequency(state->plan, i < 0 ? FREQUENCIES / 2 : i);
        cq_entries_tune(&state->entries, frequency);
        const double start = MPI_Wtime();
        CQ_TRY(cq_hierarchical_assemble(blocks, CQ_BLOCK_SHARE * frequency.accuracy, error));
        const double seconds = (MPI_Wtime() - start) / partition.share;
        if (i < 0) { /* it fills the operator's caches, and touches new pages */
            first = seconds;
            continue;
        }
        const double bytes = cq_hierarchical_bytes(blocks) / partition.share;
        const double steps = steps_for(state->shape, frequency.accuracy);
        const double beside = cq_iteration_bytes(length, steps / 2, 1) / fmax(bytes, 1);
        const double product = time_product(blocks, lines, length, other, bytes) / partition.share;
        times->setup += i == FREQUENCIES / 2 ? fmax(first - seconds, 0) : 0;
        times->assembly += seconds / FREQUENCIES;
        times->solve += steps * product * (1 + beside) / FREQUENCIES;
        most_bytes = fmax(most_bytes, bytes);
    }
    state->sum->bytes += most_bytes;
    return CQWAVE_OK;
}

cq_status cq_compressed_measure(cq_operator *matrix, cq_system_shape shape, const cq_plan *plan,
                                cq_solver_measures *measures, cq_error *error) {
    CQ_SCRATCH(scratch);
    const size_t members = cq_max(cq_min(LEAST_MEMBERS, cq_divide_up(shape.rows, FEW_UNKNOWNS)),
                                  shape.rows / MOST_MEASURED);
    trial state = {shape, plan, {members / 2, members, RUNS}, .sum = measures};
    *measures = (cq_solver_measures){0};
    const double reach = plan->layout.reach;
    CQ_TRY(cq_entries_create(&scratch, matrix, reach > 0, &state.entries, error));
    CQ_TRY(state.entries.rule ? measure_corrections(&state, reach, error) : CQWAVE_OK);
    return measure_blocks(&state, error);
}
