/* The cqwave program. It knows the library by its public header alone. */
#pragma once

#include "cqwave.h"

#define TRY(call)                                                                                  \
    do {                                                                                           \
        const cqwave_status status_of_call = (call);                                               \
        if (status_of_call != CQWAVE_OK) {                                                         \
            return status_of_call;                                                                 \
        }                                                                                          \
    } while (0)

/* For `return REFUSE(error, "...")`. */
#define REFUSE(error, ...)                                                                         \
    (snprintf((error)->message, sizeof(error)->message, __VA_ARGS__), CQWAVE_BAD_INPUT)

/* ---- Commands and their arguments ---- */

typedef enum cli_option {
    OPTION_OUTPUT,
    OPTION_SET,
    OPTION_RESUME,
    OPTION_FORCE,
    OPTION_QUIET,
    OPTION_RANKS,
    OPTION_MEMORY,
    OPTION_JSON,
    OPTION_FIELD,
    OPTION_WAV,
    OPTION_PROBE,
    OPTION_RATE,
    OPTION_HELP,
    OPTION_COUNT
} cli_option;

enum { MOST_OPERANDS = 2 };

typedef struct cli_arguments {
    const char *operands[MOST_OPERANDS];
    const char *values[OPTION_COUNT]; /* null if not given; empty for a flag that is */
    size_t assignment_count;
    const char **assignments; /* of every --set; the caller frees the list */
    bool speaks;              /* this process prints for all */
} cli_arguments;

typedef struct cli_command {
    const char *name;
    const char *summary;
    const char *help;
    const char *operands[MOST_OPERANDS]; /* their names in the help */
    bool accepts[OPTION_COUNT];
    bool collective; /* runs on every rank, with MPI started; otherwise on one, without */
    bool stoppable;  /* SIGUSR1 and SIGTERM set cli_stop_flag */
    cqwave_status (*execute)(const cli_arguments *arguments, cqwave_error *error);
} cli_command;

extern const cli_command cli_run, cli_check, cli_compare, cli_export, cli_eval;

/* words[0] is the command's name. */
cqwave_status cli_parse(const cli_command *command, int count, char **words,
                        cli_arguments *arguments, cqwave_error *error);

/* These leave `*value` alone if the option was not given. */
cqwave_status cli_integer(const cli_arguments *arguments, cli_option option, int least, int *value,
                          cqwave_error *error);
cqwave_status cli_field(const cli_arguments *arguments, cqwave_field *value, cqwave_error *error);

/* ---- Decks and files ---- */

/* Collective. The deck with every --set applied; destroy `*problem` whatever the status. */
cqwave_status cli_load(const char *deck, const cli_arguments *arguments, cqwave_problem **problem,
                       cqwave_error *error);

/* The file's name without directory or extension: `length` bytes from the pointer returned. */
const char *cli_stem(const char *path, int *length);

/* Refuses an output that is the file `input`, under any name. */
cqwave_status cli_protect(const char *input, const char *output, cqwave_error *error);

/* Collective. Solves the deck, or evaluates it from `stored` unless that is null, and reports. */
cqwave_status cli_produce(const char *stored, const char *deck, const char *output,
                          const cli_arguments *arguments, cqwave_error *error);

/* ---- The process ---- */

/* This process's rank as mpirun or srun states it; 0 without them. */
int cli_launcher_rank(void);

void cli_start_mpi(void);

void cli_catch_stop_signals(void);
const volatile sig_atomic_t *cli_stop_flag(void);

/* Whether a person watches standard error, directly or through mpirun. */
bool cli_on_terminal(void);

/* ---- Output ---- */

typedef struct cli_text {
    char text[32];
} cli_text;

cli_text cli_duration(double seconds);
cli_text cli_bytes(double bytes);

void cli_print_order(const cqwave_sizes *sizes, int lowest, int highest);
void cli_print_solver(const char *solver, bool exact_delays);
void cli_print_sizes(FILE *stream, const cqwave_sizes *sizes, bool steps_chosen);
void cli_print_phases(const double *seconds, double total);
void cli_print_warnings(size_t count, const char *const *warnings);

typedef struct cli_trials {
    size_t count, last_done;
    double start_time, due_time;
    bool terminal, line_shown;
} cli_trials;

/* Zeroed, it is ready. */
typedef struct cli_progress {
    bool started, terminal, bar_shown;
    size_t first_done, printed_done;
    double start_time, printed_time;
    cli_trials trials;
    bool steps_chosen;
} cli_progress;

/* The library's callbacks, with a cli_progress as their context. */
void cli_progress_update(cqwave_phase phase, size_t done, size_t total, void *context);
void cli_trials_update(size_t done, size_t total, void *context);

/* Frees the terminal's line for other text. */
void cli_progress_end(cli_progress *progress);

/* The #SBATCH lines for a forecast run. */
enum { SBATCH_LINES = 6 };
typedef struct cli_sbatch {
    char lines[SBATCH_LINES][1280];
} cli_sbatch;

void cli_sbatch_for(const char *deck, const cqwave_forecast *forecast, cli_sbatch *sbatch);
