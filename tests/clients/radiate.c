/* Splits the ranks in two. Each half prescribes on a ball the field of its own source inside, and
 * prints how far the solution outside is from that field. */
#include <math.h>

#include <cqwave.h>

static const char DECK[] = "[obstacle.ball]\n shape = sphere\n center = 0, 0, 0\n radius = 1\n"
                           "[space]\n points = 160\n sources = 80\n source_radius = 0.3\n"
                           "[time]\n final = 10\n steps = 64\n"
                           "[probes]\n point = 2, 0, 0\n point = 0, -1, 3\n";
static const double PROBES[2][3] = {{2, 0, 0}, {0, -1, 3}};

/* `context` points at the source's x. */
static double spherical_wave(const double point[3], double time, void *context) {
    const double distance = hypot(point[0] - *(double *)context, hypot(point[1], point[2]));
    return exp(-pow(time - distance - 4, 2)) / distance;
}

static double largest_error(const cqwave_signals *signals, double *source) {
    double largest = 0;
    for (size_t n = 0; n < signals->time_count; n++) {
        for (size_t probe = 0; probe < 2; probe++) {
            const double exact = spherical_wave(PROBES[probe], signals->times[n], source);
            largest = fmax(largest, fabs(signals->values[2 * n + probe] - exact));
        }
    }
    return largest;
}

int main(int argc, char **argv) {
    MPI_Init(&argc, &argv);
    int rank;
    MPI_Comm half;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_split(MPI_COMM_WORLD, rank % 2, rank, &half);
    double source = rank % 2 ? 0.1 : -0.05;

    cqwave_error error;
    cqwave_problem *problem = NULL;
    cqwave_solution *solution = NULL;
    cqwave_signals *signals = NULL;
    bool failed = cqwave_problem_create(&problem, &error) ||
                  cqwave_problem_parse(problem, DECK, &error) ||
                  cqwave_problem_set(problem, "time.scheme=spectral", &error);
    if (!failed) {
        /* With no data at all the problem is bad input, which must leave the library usable. */
        failed = cqwave_solve(half, problem, NULL, &solution, &error) != CQWAVE_BAD_INPUT;
        cqwave_problem_set_boundary_data(problem, spherical_wave, &source);
    }
    failed = failed || cqwave_solve(half, problem, NULL, &solution, &error) ||
             cqwave_solution_signals(solution, CQWAVE_SCATTERED, &signals, &error);
    if (failed) {
        fprintf(stderr, "%s\n", error.message);
    } else {
        printf("%d %zu %g\n", cqwave_solution_report(solution)->sizes.ranks, signals->time_count,
               largest_error(signals, &source));
    }
    cqwave_signals_destroy(signals);
    cqwave_solution_destroy(solution);
    cqwave_problem_destroy(problem);
    MPI_Comm_free(&half);
    MPI_Finalize();
    return failed;
}
