#include <ctype.h>
#include <limits.h>
#include <math.h>
#include <string.h>

#include "cli.h"

/* A job that is cut short loses its place in the queue, so both margins exceed the forecast's
 * error. SLURM may send its signal a minute early, and no sooner than 65535 s before the limit. */
static const double TIME_MARGIN = 1.5, MEMORY_MARGIN = 1.3;
enum { START_SECONDS = 120, LEAST_NOTICE = 120, MOST_NOTICE = 65535, SPARE_MEBIBYTES = 64 };

/* Quotes the deck's name in the one way that sbatch and the shell read alike. */
static void put_job_name(char *line, const char *deck) {
    int length;
    const char *name = cli_stem(deck, &length);
    length = length < NAME_MAX ? length : NAME_MAX;
    bool plain = length > 0;
    for (int i = 0; i < length; i++) {
        plain &= isalnum((unsigned char)name[i]) || strchr("._+-", name[i]);
    }
    char *end = stpcpy(stpcpy(line, "#SBATCH --job-name="), plain ? "" : "'");
    for (int i = 0; i < length; i++) {
        if (name[i] == '\'' || name[i] == '\\') {
            end += sprintf(end, "'\\%c'", name[i]);
        } else {
            *end++ = (char)(iscntrl((unsigned char)name[i]) ? ' ' : name[i]);
        }
    }
    stpcpy(end, plain ? "" : "'");
}

/* A run stops between solves, so it needs notice of more than one. */
static double notice_seconds(const cqwave_forecast *forecast) {
    const double rounds = ceil((double)forecast->sizes.solves / forecast->sizes.groups);
    const double solving =
        forecast->seconds[CQWAVE_PHASE_ASSEMBLE] + forecast->seconds[CQWAVE_PHASE_SOLVE];
    return fmin(fmax(ceil(2 * solving / fmax(rounds, 1)), LEAST_NOTICE), MOST_NOTICE);
}

void cli_sbatch_for(const char *deck, const cqwave_forecast *forecast, cli_sbatch *sbatch) {
    const size_t size = sizeof sbatch->lines[0];
    const double notice = notice_seconds(forecast);
    const double minutes =
        ceil((TIME_MARGIN * forecast->total_seconds + START_SECONDS + notice) / 60);
    put_job_name(sbatch->lines[0], deck);
    snprintf(sbatch->lines[1], size, "#SBATCH --ntasks=%d", forecast->sizes.ranks);
    snprintf(sbatch->lines[2], size, "#SBATCH --cpus-per-task=1");
    snprintf(sbatch->lines[3], size, "#SBATCH --mem-per-cpu=%.0fM",
             ceil(MEMORY_MARGIN * forecast->memory_per_rank / (1024 * 1024)) + SPARE_MEBIBYTES);
    snprintf(sbatch->lines[4], size, "#SBATCH --time=%02.0f:%02.0f:00", floor(minutes / 60),
             fmod(minutes, 60));
    snprintf(sbatch->lines[5], size, "#SBATCH --signal=USR1@%.0f", notice);
}
