#include "solver/resources.h"

#include <limits.h>

#include "parallel/matrix.h"

/* The program with its libraries, and the working space of MPI and BLAS. */
#define BASE_BYTES 33e6
/* Leaves room for the system, and for a regularised solve's extra rows to be rare. */
#define COMFORTABLE_SHARE 0.6

/* Typical of a core and a fast network. */
#define MULTIPLY_ADDS_PER_SECOND 6e9
#define MESSAGE_SECONDS 2e-6
#define REGROUPING_SECONDS 0.02
enum { MOST_TURNS = 8 };

#define VALUE_BYTES ((double)sizeof(cq_complex))
#define SAMPLE_BYTES ((double)sizeof(double))

typedef struct memory_parts {
    double matrix;    /* while solving */
    double spectra;   /* with the signals, while inverting */
    double snapshots; /* likewise */
    double total;
} memory_parts;

cq_workload cq_least_workload(const cq_run *run) {
    const cq_problem *problem = run->problem;
    const cq_space_sizes sizes = problem->sizes;
    const size_t steps = problem->time.steps;
    const size_t sources = sizes.sources ? sizes.sources : sizes.points / 2;
    const size_t unknowns = problem->method == CQ_MFS ? sources : sizes.panels;
    const size_t rows = cq_max(sizes.points, unknowns);
    const bool every_frequency = problem->time.all_frequencies || problem->time.marching;
    const size_t planned = run->system.plan.layout.solve_count;
    return (cq_workload){problem,
                         run->ranks,
                         rows,
                         unknowns,
                         rows,
                         .solves = cq_max(planned, every_frequency ? steps / 2 + 1 : 1),
                         .period = (double)steps};
}

cq_workload cq_workload_of(const cq_run *run, const cq_system *system) {
    const cq_space *space = system->space;
    return (cq_workload){run->problem,
                         run->ranks,
                         space->row_count,
                         space->unknown_count,
                         space->check_count,
                         space->cache_bytes_per_entry + (cq_is_shifted(&system->plan.settings)
                                                             ? space->shift_bytes_per_entry
                                                             : 0),
                         system->plan.layout.solve_count,
                         (double)system->plan.layout.period};
}

static double matrix_entries(const cq_workload *work, int group_count) {
    return cq_matrix_share(work->rows, work->unknowns, work->problem->method == CQ_MFS,
                           work->ranks / group_count);
}

static memory_parts memory_of(const cq_workload *work, int group_count) {
    const cq_problem *problem = work->problem;
    const size_t ranks = (size_t)work->ranks;
    const double slots = (double)cq_deal_slot_count(work->ranks, group_count, work->solves);
    const double rows = (double)work->rows;
    const double unknowns = (double)work->unknowns;
    const double entries = matrix_entries(work, group_count);
    const double own_rows = (double)cq_divide_up(work->rows, ranks);
    const double weights = problem->time.marching ? own_rows * unknowns * (work->period + 4) : 0;
    const double steps = (double)problem->time.steps;
    const double at_probes = steps * (double)cq_divide_up(problem->probe_count, ranks);
    const double far = steps * (double)cq_divide_up(problem->direction_count, ranks);
    /* The inverse transform's buffers are gone before the incident signals are made. */
    const double inverse = 3.5 * work->period;
    const double signals =
        at_probes + (far > 0 ? at_probes + far + inverse : fmax(at_probes, inverse));
    const size_t receivers =
        cq_max(cq_max(problem->probe_count, problem->direction_count), work->checks);
    const cq_snapshot_grid *grid = &problem->snapshots;
    const double pixels = (double)grid->column_count * (double)grid->row_count;

    memory_parts parts = {
        .matrix = VALUE_BYTES * (entries + slots * rows) + SAMPLE_BYTES * weights,
        .spectra = 2 * VALUE_BYTES * slots * (double)receivers + SAMPLE_BYTES * signals,
        .snapshots = SAMPLE_BYTES * pixels * (double)grid->time_count * (1 + 2.0 / work->ranks)};
    const double lasting =
        BASE_BYTES + VALUE_BYTES * slots * unknowns +
        work->cache_bytes_per_entry * entries * (group_count == work->ranks ? 0.5 : 1) +
        128 * (double)work->solves;
    /* BLAS packs a panel of the matrix, and keeps the space. */
    const double packed = problem->method == CQ_MFS ? 32 * (rows + 2 * unknowns) : 192 * unknowns;
    const double panels = VALUE_BYTES * packed / sqrt(work->ranks / (double)group_count);
    parts.total = lasting + panels + fmax(parts.matrix, parts.spectra + parts.snapshots);
    return parts;
}

double cq_memory_per_rank(const cq_workload *work, int group_count) {
    return memory_of(work, group_count).total;
}

/* ScaLAPACK indexes a rank's entries with 32 bits, and a regularised solve may double them. */
static bool is_indexable(const cq_workload *work, int group_count) {
    return 2 * matrix_entries(work, group_count) < INT_MAX;
}

/* In a group, the panels of a factorisation are not shared as well as its updates are, and each of
 * their columns costs messages. */
double cq_group_seconds(double alone, double columns, int group_size) {
    if (group_size == 1) {
        return alone;
    }
    const double panel_share = fmin(1, 150 / columns);
    const double grid_rows = floor(sqrt(group_size));
    return alone * ((1 - panel_share) / group_size + panel_share / grid_rows) +
           4 * columns * log2(group_size) * MESSAGE_SECONDS;
}

static double typical_seconds(const cq_workload *work, int group_size) {
    const double columns = fmax((double)work->unknowns, 1);
    const double alone = (double)work->rows * columns * columns / MULTIPLY_ADDS_PER_SECOND;
    return cq_group_seconds(alone, columns, group_size);
}

size_t cq_shared_solve_count(const cq_workload *work, int group_count) {
    const size_t left = work->solves % (size_t)group_count;
    if (left == 0 || work->problem->time.marching) {
        return 0;
    }
    const int size = work->ranks / group_count;
    const double saved =
        typical_seconds(work, size) - typical_seconds(work, size * (group_count / (int)left));
    return saved > REGROUPING_SECONDS ? left : 0;
}

/* With a group for each solve, the smallest group sets the pace. Fewer and larger ones, each with
 * several turns, can leave fewer ranks idle. */
static int count_for_spare_ranks(const cq_workload *work) {
    int best = 1;
    double shortest = INFINITY;
    for (size_t turns = 1; turns <= cq_min(work->solves, MOST_TURNS); turns++) {
        const int count = (int)cq_divide_up(work->solves, turns);
        const double seconds = (double)turns * typical_seconds(work, work->ranks / count);
        if (seconds < 0.9 * shortest) {
            best = count;
            shortest = seconds;
        }
    }
    return best;
}

int cq_group_count(const cq_workload *work, double memory_per_rank) {
    if (work->problem->time.marching) {
        return 1;
    }
    if (work->problem->group_size > 0) {
        return (int)cq_max((size_t)(work->ranks / work->problem->group_size), 1);
    }
    const int most = work->solves < (size_t)work->ranks ? count_for_spare_ranks(work) : work->ranks;
    int leanest = most;
    for (int count = most; count >= 1; count--) {
        const double needed = cq_memory_per_rank(work, count);
        if (needed <= COMFORTABLE_SHARE * memory_per_rank && is_indexable(work, count)) {
            return count;
        }
        if (needed < 0.9 * cq_memory_per_rank(work, leanest)) {
            leanest = count;
        }
    }
    return leanest;
}

cq_status cq_check_memory(const cq_workload *work, int group_count, double memory_per_rank,
                          cq_error *error) {
    const cq_problem *problem = work->problem;
    const memory_parts parts = memory_of(work, group_count);
    if (parts.total <= memory_per_rank && is_indexable(work, group_count)) {
        return CQWAVE_OK;
    }
    const char *section = "space";
    const char *key = problem->method == CQ_MFS ? "points" : "panels";
    const char *remedy = "use more nodes, or a smaller size";
    const bool mostly_matrix = VALUE_BYTES * matrix_entries(work, group_count) > parts.total / 4;
    if (mostly_matrix && group_count > 1) {
        section = "parallel";
        key = "group_size";
        remedy = "use larger groups, more nodes, or a smaller size";
    } else if (parts.snapshots > parts.total / 2) {
        section = "snapshots";
        key = "resolution";
        remedy = "use a coarser grid or fewer times";
    } else if (!mostly_matrix) {
        section = "time";
        key = problem->time.marching ? "algorithm" : "steps";
        remedy = problem->time.marching ? "use more nodes, or algorithm = decoupled"
                                        : "use more nodes, or fewer steps or receivers";
    }
    if (parts.total <= memory_per_rank) {
        cq_error_set(error, "a rank would hold over 2^30 matrix entries, the limit of ScaLAPACK's "
                            "32-bit indices; use more ranks in a group");
    } else {
        cq_error_set(
            error, "this run needs %.3g GB of memory a rank on %d rank%s, and there is %.3g GB; %s",
            parts.total / 1e9, work->ranks, work->ranks == 1 ? "" : "s", memory_per_rank / 1e9,
            remedy);
    }
    cq_settings_blame(problem->settings, section, key, error);
    return CQWAVE_BAD_INPUT;
}
