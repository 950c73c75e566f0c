/* Text for people: quantities, sizes, phases and progress. */
#include <math.h>

#include "cli.h"

enum { BAR_WIDTH = 30, LOG_LINES = 5, LOG_SECONDS = 900 };

static const double REDRAW_SECONDS = 0.1;

static const double QUIET_TRIAL_SECONDS = 2; /* most searches end before anyone waits for them */
static const double TRIAL_LOG_SECONDS = 5;   /* between lines of a log, at least */
static const double TRIAL_LOG_SHARE =
    0.25; /* or this much of the search, so a long one logs little */

cli_text cli_duration(double seconds) {
    cli_text made;
    const double whole = round(seconds), minutes = round(seconds / 60);
    if (whole < 60) {
        snprintf(made.text, sizeof made.text, "%.*f s", seconds < 10 ? 2 : 1, seconds);
    } else if (whole < 3600) {
        snprintf(made.text, sizeof made.text, "%.0f min %02.0f s", floor(whole / 60),
                 fmod(whole, 60));
    } else {
        snprintf(made.text, sizeof made.text, "%.0f h %02.0f min", floor(minutes / 60),
                 fmod(minutes, 60));
    }
    return made;
}

cli_text cli_bytes(double bytes) {
    static const char *const units[] = {"B", "kB", "MB", "GB", "TB", "PB"};
    size_t unit = 0;
    for (; bytes >= 999.5 && unit + 1 < sizeof units / sizeof *units; unit++) {
        bytes /= 1000;
    }
    cli_text made;
    snprintf(made.text, sizeof made.text, "%.3g %s", bytes, units[unit]);
    return made;
}

void cli_print_sizes(FILE *stream, const cqwave_sizes *sizes, bool steps_chosen) {
    const char *origin = sizes->chosen ? " (chosen)" : "";
    if (sizes->source_radius > 0) {
        fprintf(stream, "method           %s, points = %zu, sources = %zu, source_radius = %g%s\n",
                sizes->method, sizes->rows, sizes->unknowns, sizes->source_radius, origin);
    } else {
        fprintf(stream, "method           %s, panels = %zu%s", sizes->method, sizes->rows, origin);
        if (sizes->unknowns != sizes->rows) {
            fprintf(stream, ", %zu unknowns", sizes->unknowns);
        }
        fputc('\n', stream);
    }
    fprintf(stream, "solves           %zu for %zu steps%s\n", sizes->solves, sizes->steps,
            steps_chosen ? " (chosen)" : "");
    fprintf(stream, "ranks            %d, in %d group%s of %d\n", sizes->ranks, sizes->groups,
            sizes->groups == 1 ? "" : "s", sizes->group_size);
}

void cli_print_order(const cqwave_sizes *sizes, int lowest, int highest) {
    if (highest == 0) {
        return;
    }
    printf("order            %d", lowest);
    if (highest > lowest) {
        printf(" to %d", highest);
    }
    printf(", on %zu panels with %zu unknowns\n", sizes->rows, sizes->unknowns);
}

void cli_print_solver(const char *solver, bool exact_delays) {
    printf("solver           %s%s\n", solver, exact_delays ? ", with exact delays" : "");
}

void cli_print_phases(const double *seconds, double total) {
    for (cqwave_phase phase = 0; phase < CQWAVE_PHASE_COUNT; phase++) {
        printf("  %-11s %10.3f s %5.1f%%\n", cqwave_phase_name(phase), seconds[phase],
               total > 0 ? 100 * seconds[phase] / total : 0);
    }
}

void cli_print_warnings(size_t count, const char *const *warnings) {
    for (size_t i = 0; i < count; i++) {
        fprintf(stderr, "warning: %s\n", warnings[i]);
    }
}

static bool is_due(const cli_progress *progress, size_t done, size_t total, double now) {
    const double silence = now - progress->printed_time;
    if (progress->printed_done == total) {
        return false;
    }
    if (progress->terminal) {
        return !progress->bar_shown || done == total || silence >= REDRAW_SECONDS;
    }
    return done * LOG_LINES / total > progress->printed_done * LOG_LINES / total ||
           silence >= LOG_SECONDS;
}

void cli_progress_update(cqwave_phase phase, size_t done, size_t total, void *context) {
    cli_progress *progress = context;
    const double now = MPI_Wtime();
    if (!progress->started || done < progress->printed_done) {
        *progress = (cli_progress){.started = true,
                                   .terminal = cli_on_terminal(),
                                   .first_done = done,
                                   .printed_done = done,
                                   .start_time = now,
                                   .printed_time = now};
    }
    if (!is_due(progress, done, total, now)) {
        return;
    }
    progress->printed_done = done;
    progress->printed_time = now;

    /* Solves that came from a checkpoint say nothing of the pace. */
    char remaining[64] = "";
    if (done > progress->first_done && done < total) {
        const double pace = (now - progress->start_time) / (double)(done - progress->first_done);
        snprintf(remaining, sizeof remaining, ", %s remaining",
                 cli_duration(pace * (double)(total - done)).text);
    }
    const bool solving = phase == CQWAVE_PHASE_SOLVE;
    if (!progress->terminal) {
        fprintf(stderr, "%s %zu of %zu (%zu%%)%s\n", solving ? "solved" : "snapshots:", done, total,
                100 * done / total, remaining);
        return;
    }
    char bar[BAR_WIDTH + 1] = "";
    for (size_t i = 0; i < BAR_WIDTH; i++) {
        bar[i] = i < BAR_WIDTH * done / total ? '#' : '-';
    }
    fprintf(stderr, "\r%s[%s] %3zu%% %zu/%zu%s\033[K", solving ? "" : "snapshots ", bar,
            100 * done / total, done, total, remaining);
    progress->bar_shown = true;
    if (done == total) {
        cli_progress_end(progress);
    }
}

void cli_trials_update(size_t done, size_t total, void *context) {
    (void)total;
    cli_trials *trials = &((cli_progress *)context)->trials;
    const double now = MPI_Wtime();
    if (trials->count == 0) {
        *trials = (cli_trials){.count = 1,
                               .start_time = now,
                               .due_time = now + QUIET_TRIAL_SECONDS,
                               .terminal = cli_on_terminal()};
    }
    trials->count += done < trials->last_done;
    trials->last_done = done;
    if (now < trials->due_time) {
        return;
    }
    const double seconds = now - trials->start_time;
    fprintf(stderr, "%strying sizes: trial %zu (%s)%s", trials->terminal ? "\r" : "", trials->count,
            cli_duration(seconds).text, trials->terminal ? "\033[K" : "\n");
    trials->line_shown = trials->terminal;
    trials->due_time =
        now + (trials->terminal ? 0 : fmax(TRIAL_LOG_SECONDS, TRIAL_LOG_SHARE * seconds));
}

void cli_progress_end(cli_progress *progress) {
    if (progress->trials.line_shown) {
        fputs("\r\033[K", stderr);
        progress->trials.line_shown = false;
    }
    if (progress->bar_shown) {
        fputc('\n', stderr);
        progress->bar_shown = false;
    }
}
