#include "adapt/resources.h"

#include "adapt/loud_points.h"
#include "adapt/receiver_cost.h"
#include "linear/compressed.h"
#include "linear/dense.h"
#include "parallel/groups.h"

/* The program with its libraries, and the working space of MPI and BLAS. */
#define BASE_BYTES 33e6
/* The plan's and the deal's lists. */
#define BYTES_PER_SOLVE 128
/* By dimension, measured: what the direct equation holds for a panel, and more for each set of
 * residual points beyond the first. */
static const double PANEL_BYTES[] = {[2] = 2550, [3] = 3500};
#define BYTES_PER_RESIDUAL_POINT 240
/* Its data keep the samples of the latest traces. */
#define KEPT_TRACES 4096
#define MOST_KEPT_BYTES 8e6
/* The samples, the bins, FFTW's own buffer and the growth factors. */
#define INVERSE_SAMPLES_PER_STEP 3.5
/* Leaves room for the system, and for a regularised solve's extra rows to be rare. */
#define COMFORTABLE_SHARE 0.6
/* Larger groups are chosen only if the model has them save a tenth, which is about its error. */
#define WORTHWHILE 0.9
/* Of a typical compressed matrix: short waves, slivers and double precision can each double it. */
#define DOUBT 8
/* To split a communicator and set up a new matrix. */
#define REGROUPING_SECONDS 0.02
enum { MOST_TURNS = 8 };

#define VALUE_BYTES ((double)sizeof(cq_complex))
#define SAMPLE_BYTES ((double)sizeof(double))

typedef struct memory_parts {
    cq_solver_cost solver;
    double snapshots;
    double total;
} memory_parts;

static cq_workload solves_of(const cq_problem *problem, cq_solver_choice solver, int ranks,
                             size_t rows, size_t unknowns) {
    const cq_system_shape system = {rows, unknowns, 1,
                                    .least_squares = problem->method->least_squares};
    return (cq_workload){ranks,
                         solver == CQ_COMPRESSED ? &cq_compressed_solver : &cq_dense_solver,
                         system,
                         .data_rows = rows,
                         .residual_points = rows,
                         .residual_data_rows = rows};
}

static cq_workload with_receivers(cq_workload work, const cq_problem *problem) {
    const cq_snapshot_grid *grid = &problem->snapshots;
    work.steps = problem->time.steps;
    work.probes = problem->probe_count;
    work.directions = problem->direction_count;
    work.frames = grid->time_count;
    work.pixels = (double)grid->column_count * (double)grid->row_count;
    work.group_size = problem->group_size;
    work.marching = problem->time.marching;
    work.may_merge = !work.marching && work.solver == &cq_dense_solver;
    return work;
}

cq_workload cq_least_workload(const cq_problem *problem, int ranks) {
    const cq_time_settings *time = &problem->time;
    const cq_size_count least = problem->method->count(&problem->scene, problem->sizes);
    cq_workload work = solves_of(problem, problem->sizes.solver, ranks, least.rows, least.unknowns);
    work.solves = time->all_frequencies || time->marching ? time->steps / 2 + 1 : 1;
    work.period = (double)time->steps;
    if (work.solver == &cq_compressed_solver) { /* its matrix has no least size */
        work.equation_bytes = PANEL_BYTES[problem->scene.dimension] * (double)least.rows / 2;
        work.system.rows = 0;
    }
    return with_receivers(work, problem);
}

static double bytes_of(const cq_discretisation *discrete) {
    const cq_scene *scene = &discrete->problem->scene;
    const cq_equation *equation = discrete->equation;
    const double panels = (double)equation->basis->panel_count;
    const double first_set = (scene->dimension == 2 ? 3 : 7) * panels;
    const double kept_samples = fmin(first_set, KEPT_TRACES) * (double)discrete->plan.sample_count;
    return PANEL_BYTES[scene->dimension] * panels +
           fmin(SAMPLE_BYTES * kept_samples, MOST_KEPT_BYTES) +
           BYTES_PER_RESIDUAL_POINT * fmax((double)equation->residual_points.count - first_set, 0);
}

cq_workload cq_trial_workload(const cq_discretisation *trial, int ranks) {
    const cq_operator *matrix = trial->equation->matrix;
    const cq_scene *scene = &trial->problem->scene;
    const bool shifted = cq_is_shifted(&trial->plan.settings);
    cq_workload work = solves_of(trial->problem, trial->choice.sizes.solver, ranks,
                                 matrix->row_count, matrix->column_count);
    work.data_rows = trial->equation->data.count;
    work.residual_data_rows = trial->equation->residual_data.count;
    work.residual_points = trial->equation->residual_points.count;
    work.cache_bytes_per_entry =
        matrix->cache_bytes_per_entry + (shifted ? matrix->shift_bytes_per_entry : 0);
    work.solves = (size_t)ranks;
    work.stepped = shifted;
    work.equation_bytes = trial->equation->misfit_is_modelled ? bytes_of(trial) : 0;
    if (scene->interior && trial->plan.layout.solve_count > 0) {
        const double damping = creal(cq_plan_frequency(&trial->plan, 0).exact_s);
        work.system.echoes = 1 / (damping * cq_scene_crossing_time(scene));
    }
    return work;
}

cq_workload cq_run_workload(const cq_discretisation *discrete, int ranks) {
    cq_workload work = cq_trial_workload(discrete, ranks);
    work.solves = discrete->plan.layout.solve_count;
    work.period = (double)discrete->plan.layout.period;
    return with_receivers(work, discrete->problem);
}

static memory_parts memory_of(const cq_workload *work, int group_count) {
    const size_t ranks = (size_t)work->ranks;
    const cq_solver_cost solver =
        work->solver->cost(work->system, work->ranks / group_count, work->measures);
    const double slots = (double)cq_deal_slot_count(work->ranks, group_count, work->solves);
    const double unknowns = (double)work->system.columns;
    const double own_rows = (double)cq_divide_up(work->system.rows, ranks);
    const double weights = work->marching ? own_rows * unknowns * (work->period + 4) : 0;
    /* A rank marches with other entries than it holds of the first weight. */
    const double cached =
        solver.cached_entries + (work->marching && ranks > 1 ? own_rows * unknowns : 0);
    const double solving = solver.matrix_bytes + VALUE_BYTES * slots * (double)work->data_rows +
                           SAMPLE_BYTES * weights;

    const double at_probes = (double)work->steps * (double)cq_divide_up(work->probes, ranks);
    const double far = (double)work->steps * (double)cq_divide_up(work->directions, ranks);
    /* The inverse transform's buffers are gone before the incident signals are made. */
    const double inverse = INVERSE_SAMPLES_PER_STEP * work->period;
    const double signals =
        at_probes + (far > 0 ? at_probes + far + inverse : fmax(at_probes, inverse));
    const size_t examined = cq_examined_count(work->residual_points, work->solves,
                                              work->solver == &cq_compressed_solver);
    const size_t receivers = cq_max(cq_max(work->probes, work->directions), examined);
    const double copies = ranks > 1 ? 2 : 1; /* for the transpose */
    /* A pixel in hand has a point, a place and a value; in a fast sum, three more copies. */
    const double band =
        fmin(work->pixels, CQ_BAND_PIXELS) * (work->solver == &cq_compressed_solver ? 128 : 48);
    const double inverting =
        band + copies * VALUE_BYTES * slots * (double)receivers + SAMPLE_BYTES * signals;
    const double snapshots =
        SAMPLE_BYTES * work->pixels * (double)work->frames * (1 + 2.0 / work->ranks);

    const double lasting = BASE_BYTES + work->equation_bytes + solver.lasting_bytes +
                           VALUE_BYTES * slots * unknowns + work->cache_bytes_per_entry * cached +
                           BYTES_PER_SOLVE * (double)work->solves;
    return (memory_parts){solver, snapshots, lasting + fmax(solving, inverting + snapshots)};
}

double cq_memory_per_rank(const cq_workload *work, int group_count) {
    return memory_of(work, group_count).total;
}

bool cq_needs_measures(const cq_workload *work, double memory_per_rank) {
    const double whole = VALUE_BYTES * pow((double)work->system.rows, 2);
    const memory_parts alone = memory_of(work, work->ranks);
    return work->solver == &cq_compressed_solver && work->solves > 0 &&
           alone.total + (work->stepped ? whole : DOUBT * alone.solver.matrix_bytes) >
               memory_per_rank;
}

static double typical_seconds(const cq_workload *work, int group_size) {
    const cq_solver_times times = work->solver->cost(work->system, group_size, NULL).times;
    return times.assembly + times.solve;
}

size_t cq_shared_solve_count(const cq_workload *work, int group_count) {
    const size_t left = work->solves % (size_t)group_count;
    if (left == 0 || !work->may_merge) {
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
        if (seconds < WORTHWHILE * shortest) {
            best = count;
            shortest = seconds;
        }
    }
    return best;
}

int cq_group_count(const cq_workload *work, double memory_per_rank) {
    if (work->marching) {
        return 1;
    }
    if (work->group_size > 0) {
        return (int)cq_max((size_t)(work->ranks / work->group_size), 1);
    }
    const int most = work->solves < (size_t)work->ranks ? count_for_spare_ranks(work) : work->ranks;
    int leanest = most;
    for (int count = most; count >= 1; count--) {
        const memory_parts needed = memory_of(work, count);
        if (needed.total <= COMFORTABLE_SHARE * memory_per_rank && !needed.solver.limit) {
            return count;
        }
        if (needed.total < WORTHWHILE * cq_memory_per_rank(work, leanest)) {
            leanest = count;
        }
    }
    return leanest;
}

cq_status cq_check_memory(const cq_problem *problem, const cq_workload *work, int group_count,
                          double memory_per_rank, cq_error *error) {
    const memory_parts parts = memory_of(work, group_count);
    if (parts.total <= memory_per_rank && !parts.solver.limit) {
        return CQWAVE_OK;
    }
    const char *section = "space";
    const char *key = problem->method->memory_key;
    const char *remedy = "use more nodes, or a smaller size";
    const bool mostly_matrix = parts.solver.matrix_bytes + work->equation_bytes > parts.total / 4;
    if (parts.solver.matrix_bytes > parts.total / 4 && group_count > 1) {
        section = "parallel";
        key = "group_size";
        remedy = "use larger groups, more nodes, or a smaller size";
    } else if (parts.snapshots > parts.total / 2) {
        section = "snapshots";
        key = "resolution";
        remedy = "use a coarser grid or fewer times";
    } else if (!mostly_matrix) {
        section = "time";
        key = work->marching ? "algorithm" : "steps";
        remedy = work->marching ? "use more nodes, or algorithm = decoupled"
                                : "use more nodes, or fewer steps or receivers";
    }
    if (parts.total <= memory_per_rank) {
        cq_error_set(error, "%s", parts.solver.limit);
    } else {
        cq_error_set(
            error, "this run needs %.3g GB of memory a rank on %d rank%s, and there is %.3g GB; %s",
            parts.total / 1e9, work->ranks, work->ranks == 1 ? "" : "s", memory_per_rank / 1e9,
            remedy);
    }
    return cq_problem_blame(problem, section, key, CQWAVE_BAD_INPUT, error);
}
