/* libcqwave: transient acoustic scattering by convolution quadrature.
 *
 * The library never exits, never prints and never starts or finalises MPI. A function that takes
 * a communicator is collective, and returns the same status and message on every rank. Destroy
 * functions accept null. `error` must not be null. Call from one thread at a time.
 *
 * A client built against any 1.x header runs with every later libcqwave.so.1. So the signatures,
 * structures and enumerations here and in cqwave_error.h are frozen: none gains, loses or moves a
 * member or a value. All that is new comes through new functions; docs/library.md says how.
 */
#ifndef CQWAVE_H
#define CQWAVE_H

#include <signal.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>

#include <mpi.h>

#include "cqwave_error.h"

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

const char *cqwave_version(void);

/* ---- Describing a problem: the sections and keys of a deck, the same on every rank ---- */

typedef struct cqwave_problem cqwave_problem;

cqwave_status cqwave_problem_create(cqwave_problem **problem, cqwave_error *error);
void cqwave_problem_destroy(cqwave_problem *problem);

/* Add a deck, from a file or from text. Values are checked when the problem is used. */
cqwave_status cqwave_problem_read(cqwave_problem *problem, const char *path, cqwave_error *error);
cqwave_status cqwave_problem_parse(cqwave_problem *problem, const char *text, cqwave_error *error);

/* Applies "section.key=value", as --set does. */
cqwave_status cqwave_problem_set(cqwave_problem *problem, const char *assignment,
                                 cqwave_error *error);

/* Returns the source term g of the wall's condition on the total field u: u = g on a soft wall,
 * du/dn = g on a hard one, and du/dn - s u / (Z c) = g with an impedance. A fluid body is refused.
 * point[2] is 0 in 2D. It is asked on any rank, for times from 0 to some way past the final time.
 */
typedef double cqwave_boundary_data(const double point[3], double time, void *context);

/* The data add to those of the incident waves, of which there then need be none. A resumed
 * run, or an evaluation, refuses data other than those that its file was made with. */
void cqwave_problem_set_boundary_data(cqwave_problem *problem, cqwave_boundary_data *data,
                                      void *context);

/* Called on rank 0 while cqwave_solve or cqwave_check tries out sizes that were left open: before
 * each trial with `done` = 0, and after each of its solves. How many trials will follow is not
 * known. */
typedef void cqwave_trial_progress(size_t done, size_t total, void *context);
void cqwave_problem_set_trial_progress(cqwave_problem *problem, cqwave_trial_progress *progress,
                                       void *context);

/* If not, a run chooses time.steps. */
bool cqwave_problem_gives_steps(const cqwave_problem *problem);

/* ---- Signals: a table of times by probes ---- */

typedef enum cqwave_field {
    CQWAVE_SCATTERED,
    CQWAVE_INCIDENT,
    CQWAVE_TOTAL,
    CQWAVE_FARFIELD /* a column per direction */
} cqwave_field;

typedef struct cqwave_signals {
    size_t time_count;
    size_t probe_count;
    double *times;
    double *values; /* values[time * probe_count + probe] */
} cqwave_signals;

void cqwave_signals_destroy(cqwave_signals *signals);

/* Reads a result file, or a table whose first column is the time (which ignores `field`). */
cqwave_status cqwave_signals_read(const char *path, cqwave_field field, cqwave_signals **signals,
                                  cqwave_error *error);

/* The largest difference over all probes, at the times that both hold. */
cqwave_status cqwave_signals_compare(const cqwave_signals *first, const cqwave_signals *second,
                                     double *difference, size_t *common_times, cqwave_error *error);

cqwave_status cqwave_signals_write_csv(const cqwave_signals *signals, FILE *stream,
                                       cqwave_error *error);

/* Writes one probe as sound, taking times as seconds. A `rate` of 0 keeps one sample a step. */
cqwave_status cqwave_signals_write_wav(const cqwave_signals *signals, size_t probe, int rate,
                                       const char *path, cqwave_error *error);

/* ---- Solving ---- */

/* New work counts towards one of these, so a `seconds` array always has CQWAVE_PHASE_COUNT
 * entries, which cover the whole run. */
typedef enum cqwave_phase {
    CQWAVE_PHASE_PLAN,
    CQWAVE_PHASE_TRANSFORM,
    CQWAVE_PHASE_ASSEMBLE,
    CQWAVE_PHASE_SOLVE,
    CQWAVE_PHASE_CHECKPOINT,
    CQWAVE_PHASE_WAIT,
    CQWAVE_PHASE_RECEIVERS,
    CQWAVE_PHASE_INVERT,
    CQWAVE_PHASE_WRITE,
    CQWAVE_PHASE_COUNT
} cqwave_phase;

/* "plan", "transform", ... */
const char *cqwave_phase_name(cqwave_phase phase);

/* What a run works with, once everything left open has been chosen. */
typedef struct cqwave_sizes {
    const char *method; /* "mfs" or "galerkin" */
    size_t rows;        /* points (M), or panels */
    size_t unknowns;    /* sources (K), or functions on the panels */
    double source_radius;
    bool chosen; /* some size was left to the program */
    size_t steps;
    size_t solves;
    int ranks;
    int groups;
    int group_size;
} cqwave_sizes;

typedef struct cqwave_report {
    bool already_finished; /* `resume` found the result complete; nothing else is filled */
    cqwave_sizes sizes;
    size_t solves_resumed;
    size_t solves_regularised;
    double incident_peak;     /* on the boundary */
    double error_estimate;    /* largest error at any receiver, in the field's units */
    double boundary_residual; /* largest misfit of the boundary condition */
    size_t warning_count;
    const char *const *warnings;
    const char *instruction_set;
    double total_seconds;
    double peak_memory;    /* bytes, on the rank that needed most */
    const double *seconds; /* per cqwave_phase, averaged over the ranks */
} cqwave_report;

/* Zero is the default of every member. Callbacks run on rank 0. */
typedef struct cqwave_options {
    const char *result_path; /* null: no file and no checkpoint */
    bool resume;
    bool force;
    const volatile sig_atomic_t *stop; /* non-zero on any rank ends with CQWAVE_STOPPED */
    void (*planned)(const cqwave_sizes *sizes, void *context);
    /* Called before and during the solves, and again for snapshots (CQWAVE_PHASE_RECEIVERS). */
    void (*progress)(cqwave_phase phase, size_t done, size_t total, void *context);
    void (*warned)(const char *warning, void *context); /* as each arises; the report has all */
    void *context;
} cqwave_options;

typedef struct cqwave_solution cqwave_solution;

/* `options` may be null. */
cqwave_status cqwave_solve(MPI_Comm comm, const cqwave_problem *problem,
                           const cqwave_options *options, cqwave_solution **solution,
                           cqwave_error *error);

/* The receivers of `receivers`, from the densities in the result file `stored_path`. */
cqwave_status cqwave_evaluate(MPI_Comm comm, const char *stored_path,
                              const cqwave_problem *receivers, const cqwave_options *options,
                              cqwave_solution **solution, cqwave_error *error);

/* Owned by the solution. */
const cqwave_report *cqwave_solution_report(const cqwave_solution *solution);

/* The size of field to which the tolerance and the warnings refer; 0 if `already_finished`. */
double cqwave_solution_reference_level(const cqwave_solution *solution);

/* 0 if only pistons or the caller's data drive the field, so that the report's `incident_peak`
 * is an estimate of what they make on the wall; and if `already_finished`. */
int cqwave_solution_has_incident_wave(const cqwave_solution *solution);

/* One line on what limits the accuracy, and which key would improve it; empty if
 * `already_finished`. Owned by the solution. */
const char *cqwave_solution_accuracy_limit(const cqwave_solution *solution);

/* "dense" or "compressed", as space.solver names them; empty if `already_finished`. */
const char *cqwave_solution_solver(const cqwave_solution *solution);

/* 1 if compression took a modified scheme's delays exactly, in place of its whole steps. */
int cqwave_solution_has_exact_delays(const cqwave_solution *solution);

/* The lowest and the highest degree of high-order 2D panels; both 0 in any other run. */
void cqwave_solution_degrees(const cqwave_solution *solution, int *lowest, int *highest);

/* Lines on what was made of the deck, such as the area of a patch or the fit of a material. Null
 * past the last, and if `already_finished`. Owned by the solution. */
const char *cqwave_solution_note(const cqwave_solution *solution, size_t index);

/* Collective over the solution's ranks; each gets the whole table. */
cqwave_status cqwave_solution_signals(const cqwave_solution *solution, cqwave_field field,
                                      cqwave_signals **signals, cqwave_error *error);

/* Collective; call it before MPI is finalised. */
void cqwave_solution_destroy(cqwave_solution *solution);

/* ---- Planning a job ---- */

typedef struct cqwave_forecast {
    cqwave_sizes sizes;
    double memory_per_rank; /* bytes */
    double output_bytes;
    double checkpoint_bytes;
    double total_seconds;
    double one_rank_seconds; /* by the same rates, if one rank had the memory */
    const double *seconds;   /* per cqwave_phase */
    size_t warning_count;
    const char *const *warnings;
} cqwave_forecast;

/* Validates the problem and predicts a run on `ranks` ranks, from rates measured where it is
 * called. `memory_per_rank` is what each rank may use, in bytes; 0 takes it from this machine. */
cqwave_status cqwave_check(MPI_Comm comm, const cqwave_problem *problem, int ranks,
                           double memory_per_rank, cqwave_forecast **forecast, cqwave_error *error);
void cqwave_forecast_destroy(cqwave_forecast *forecast);

/* As for a solution. */
const char *cqwave_forecast_solver(const cqwave_forecast *forecast);
int cqwave_forecast_has_exact_delays(const cqwave_forecast *forecast);
void cqwave_forecast_degrees(const cqwave_forecast *forecast, int *lowest, int *highest);

/* As cqwave_solution_note, after a line for each group of each mesh. Owned by the forecast. */
const char *cqwave_forecast_note(const cqwave_forecast *forecast, size_t index);

/* ---- Convolution quadrature for a transfer function of your own; no MPI ---- */

typedef struct cqwave_complex {
    double re, im;
} cqwave_complex;

/* Returns e^(s delay) K(s) for Re s > 0, where K is the transform of a real kernel that vanishes
 * before `delay`. */
typedef cqwave_complex cqwave_transfer(cqwave_complex s, void *context);

typedef struct cqwave_quadrature {
    const char *scheme; /* "bdf2" or "trapezoidal" */
    double step;
    double delay;
    bool modified; /* shift exactly by the whole steps in `delay` */
    cqwave_transfer *transfer;
    void *context;
} cqwave_quadrature;

/* The first `count` convolution weights. */
cqwave_status cqwave_weights(const cqwave_quadrature *quadrature, size_t count, double *weights,
                             cqwave_error *error);

/* output[n] = sum over j <= n of weights[n - j] input[j], in O(count log count). */
cqwave_status cqwave_convolve(const cqwave_quadrature *quadrature, size_t count,
                              const double *input, double *output, cqwave_error *error);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif

#endif
