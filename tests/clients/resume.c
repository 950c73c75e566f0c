/* Usage: resume ACTION DECK RESULT DATA. Solves with boundary data of its own, and prints the
 * status, whether the result was finished already, the solves resumed, and any message.
 *
 * ACTION is stop, resume, evaluate, or watch, which prints the progress of trials. DATA is none, or
 * the pulse: plain, negated, delayed, with a dent on a hundredth of the circle, tilted by 1 + x, or
 * with other rounding. */
#include <math.h>
#include <string.h>

#include <cqwave.h>

static volatile sig_atomic_t stop;

static bool is(const char *word, const char *other) {
    return strcmp(word, other) == 0;
}

static double pulse(const double point[3], double time, void *context) {
    const double late = time - (is(context, "delayed") ? 4.25 : is(context, "late") ? 44 : 4);
    const bool dented = is(context, "dented") && point[0] > 0 && fabs(point[1] - 0.3) < 0.03;
    const double gain = is(context, "negated") ? -1 : is(context, "rounded") ? 1 + 4e-16 : 1;
    const double tilt = is(context, "tilted") ? 1 + point[0] : 1;
    return gain * tilt * (dented ? 0.99 : 1) * exp(-2 * late * late);
}

static void stop_after_a_solve(cqwave_phase phase, size_t done, size_t total, void *context) {
    (void)phase, (void)total, (void)context;
    stop = done > 0;
}

static void tried(size_t done, size_t total, void *context) {
    (void)context;
    fprintf(stderr, "trial: %zu %zu\n", done, total);
}

static void warned(const char *warning, void *context) {
    (void)context;
    fprintf(stderr, "warning: %s\n", warning);
}

static cqwave_status act(char **argv, cqwave_problem *problem, cqwave_solution **solution,
                         cqwave_error *error) {
    cqwave_options options = {argv[3], .resume = true, .stop = &stop, .warned = warned};
    options.progress = is(argv[1], "stop") ? stop_after_a_solve : NULL;
    cqwave_problem_set_boundary_data(problem, is(argv[4], "none") ? NULL : pulse, argv[4]);
    cqwave_problem_set_trial_progress(problem, is(argv[1], "watch") ? tried : NULL, NULL);
    if (is(argv[1], "evaluate")) {
        options.result_path = "evaluated.h5";
        return cqwave_evaluate(MPI_COMM_WORLD, argv[3], problem, &options, solution, error);
    }
    return cqwave_solve(MPI_COMM_WORLD, problem, &options, solution, error);
}

int main(int argc, char **argv) {
    MPI_Init(&argc, &argv);
    int rank;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    cqwave_error error;
    cqwave_problem *problem = NULL;
    cqwave_solution *solution = NULL;
    cqwave_status status = cqwave_problem_create(&problem, &error);
    status = status ? status : cqwave_problem_read(problem, argv[2], &error);
    status = status ? status : act(argv, problem, &solution, &error);
    const cqwave_report report = status ? (cqwave_report){0} : *cqwave_solution_report(solution);
    if (rank == 0) {
        printf("%d %d %zu %s\n", status, report.already_finished, report.solves_resumed,
               status ? error.message : "");
    }
    cqwave_solution_destroy(solution);
    cqwave_problem_destroy(problem);
    MPI_Finalize();
    return 0;
}
