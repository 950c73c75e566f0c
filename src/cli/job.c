/* What run, eval and check have in common: a deck goes in, and a report comes out. */
#include <string.h>
#include <sys/stat.h>

#include "cli.h"

const char *cli_stem(const char *path, int *length) {
    const char *slash = strrchr(path, '/');
    const char *name = slash ? slash + 1 : path, *dot = strrchr(name, '.');
    *length = dot && dot != name ? (int)(dot - name) : (int)strlen(name);
    return name;
}

cqwave_status cli_protect(const char *input, const char *output, cqwave_error *error) {
    struct stat read, written;
    if (stat(input, &read) == 0 && stat(output, &written) == 0 && read.st_dev == written.st_dev &&
        read.st_ino == written.st_ino) {
        return REFUSE(error, "the output %s would replace the input %s; name another file", output,
                      input);
    }
    return CQWAVE_OK;
}

/* Nodes may see different files. Every rank gets the status and message of one that failed. */
static cqwave_status agree(cqwave_status status, cqwave_error *error) {
    int own[2] = {(int)status, 0}, worst[2];
    MPI_Comm_rank(MPI_COMM_WORLD, &own[1]);
    MPI_Allreduce(own, worst, 1, MPI_2INT, MPI_MAXLOC, MPI_COMM_WORLD);
    if (worst[0] != CQWAVE_OK) {
        MPI_Bcast(error->message, sizeof error->message, MPI_CHAR, worst[1], MPI_COMM_WORLD);
    }
    return (cqwave_status)worst[0];
}

static cqwave_status load_on_this_rank(const char *deck, const cli_arguments *arguments,
                                       cqwave_problem **problem, cqwave_error *error) {
    TRY(cqwave_problem_create(problem, error));
    TRY(cqwave_problem_read(*problem, deck, error));
    for (size_t i = 0; i < arguments->assignment_count; i++) {
        TRY(cqwave_problem_set(*problem, arguments->assignments[i], error));
    }
    return CQWAVE_OK;
}

cqwave_status cli_load(const char *deck, const cli_arguments *arguments, cqwave_problem **problem,
                       cqwave_error *error) {
    *problem = NULL;
    return agree(load_on_this_rank(deck, arguments, problem, error), error);
}

static void announce(const cqwave_sizes *sizes, void *context) {
    cli_progress *progress = context;
    cli_progress_end(progress);
    cli_print_sizes(stderr, sizes, progress->steps_chosen);
}

static void warn(const char *warning, void *context) {
    cli_progress_end(context);
    cli_print_warnings(1, &warning);
}

static void print_accuracy(const cqwave_solution *solution) {
    const cqwave_report *report = cqwave_solution_report(solution);
    const double level = cqwave_solution_reference_level(solution);
    printf("error estimate   %.1e (%s %.3g)\n", report->error_estimate,
           cqwave_solution_has_incident_wave(solution) ? "incident peak" : "peak on the wall about",
           report->incident_peak);
    printf("reference level  %.3g", level);
    if (level > 0) {
        printf(", of which the estimate is %.1e", report->error_estimate / level);
    }
    putchar('\n');
    printf("limited by       %s\n", cqwave_solution_accuracy_limit(solution));
}

static void summarise(const char *output, const cqwave_solution *solution) {
    const cqwave_report *report = cqwave_solution_report(solution);
    if (report->already_finished) {
        printf("%s is already finished; nothing to do\n", output);
        return;
    }
    printf("result           %s\n", output);
    for (size_t i = 0; cqwave_solution_note(solution, i); i++) {
        puts(cqwave_solution_note(solution, i));
    }
    printf("solves           %zu (%zu resumed, %zu regularised)\n", report->sizes.solves,
           report->solves_resumed, report->solves_regularised);
    int lowest, highest;
    cqwave_solution_degrees(solution, &lowest, &highest);
    cli_print_order(&report->sizes, lowest, highest);
    cli_print_solver(cqwave_solution_solver(solution), cqwave_solution_has_exact_delays(solution));
    print_accuracy(solution);
    printf("memory per rank  %s\n", cli_bytes(report->peak_memory).text);
    printf("time             %s (%s kernel)\n", cli_duration(report->total_seconds).text,
           report->instruction_set);
    cli_print_phases(report->seconds, report->total_seconds);
}

static cqwave_status produce(const char *stored, cqwave_problem *problem, const char *output,
                             const cli_arguments *arguments, cqwave_error *error) {
    const bool quiet = arguments->values[OPTION_QUIET] != NULL;
    cli_progress progress = {.steps_chosen = !stored && !cqwave_problem_gives_steps(problem)};
    cqwave_problem_set_trial_progress(problem, quiet ? NULL : cli_trials_update, &progress);
    const cqwave_options options = {.result_path = output,
                                    .resume = arguments->values[OPTION_RESUME] != NULL,
                                    .force = arguments->values[OPTION_FORCE] != NULL,
                                    .stop = cli_stop_flag(),
                                    .planned = quiet ? NULL : announce,
                                    .progress = quiet ? NULL : cli_progress_update,
                                    .warned = warn,
                                    .context = &progress};
    cqwave_solution *solution = NULL;
    const cqwave_status status =
        stored ? cqwave_evaluate(MPI_COMM_WORLD, stored, problem, &options, &solution, error)
               : cqwave_solve(MPI_COMM_WORLD, problem, &options, &solution, error);
    cli_progress_end(&progress);
    if (status == CQWAVE_OK && arguments->speaks && !quiet) {
        summarise(output, solution);
    }
    cqwave_solution_destroy(solution);
    return status;
}

cqwave_status cli_produce(const char *stored, const char *deck, const char *output,
                          const cli_arguments *arguments, cqwave_error *error) {
    TRY(agree(cli_protect(deck, output, error), error));
    if (stored) {
        TRY(agree(cli_protect(stored, output, error), error));
    }
    cqwave_problem *problem;
    cqwave_status status = cli_load(deck, arguments, &problem, error);
    if (status == CQWAVE_OK) {
        status = produce(stored, problem, output, arguments, error);
    }
    cqwave_problem_destroy(problem);
    return status;
}
