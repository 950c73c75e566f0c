#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "cli.h"

/* Reads sizes as SLURM writes them, in powers of 1024. */
static cqwave_status read_memory(const char *text, double *bytes, cqwave_error *error) {
    static const char prefixes[] = "KMGT";
    char *unit;
    const double number = strtod(text, &unit);
    unit += strspn(unit, " ");
    const char *prefix = *unit ? strchr(prefixes, toupper((unsigned char)*unit)) : NULL;
    const bool known =
        prefix && (!unit[1] || strcasecmp(unit + 1, "B") == 0 || strcasecmp(unit + 1, "iB") == 0);
    *bytes = known ? ldexp(number, 10 * (int)(prefix - prefixes + 1)) : 0;
    if (!isfinite(*bytes) || *bytes <= 0) {
        return REFUSE(error, "--mem-per-rank must be a size such as 500M or 4G, not \"%s\"", text);
    }
    return CQWAVE_OK;
}

static void print_text(const cqwave_forecast *forecast, const cli_sbatch *sbatch,
                       bool steps_chosen) {
    for (size_t i = 0; cqwave_forecast_note(forecast, i); i++) {
        puts(cqwave_forecast_note(forecast, i));
    }
    cli_print_sizes(stdout, &forecast->sizes, steps_chosen);
    int lowest, highest;
    cqwave_forecast_degrees(forecast, &lowest, &highest);
    cli_print_order(&forecast->sizes, lowest, highest);
    cli_print_solver(cqwave_forecast_solver(forecast), cqwave_forecast_has_exact_delays(forecast));
    printf("memory per rank  %s\n", cli_bytes(forecast->memory_per_rank).text);
    printf("output size      %s, and a checkpoint of %s during the run\n",
           cli_bytes(forecast->output_bytes).text, cli_bytes(forecast->checkpoint_bytes).text);
    printf("predicted time   %s (a prediction, from rates measured on this machine)\n",
           cli_duration(forecast->total_seconds).text);
    cli_print_phases(forecast->seconds, forecast->total_seconds);
    putchar('\n');
    for (size_t i = 0; i < SBATCH_LINES; i++) {
        puts(sbatch->lines[i]);
    }
}

/* JSON is UTF-8; a file name need not be, and its stray bytes are then taken as Latin-1. */
static void print_json_string(const char *text) {
    putchar('"');
    for (const unsigned char *at = (const unsigned char *)text; *at; at++) {
        const int expected = (*at >= 0xc2) + (*at >= 0xe0) + (*at >= 0xf0);
        int following = 0;
        while (following < expected && (at[following + 1] & 0xc0) == 0x80) {
            following++;
        }
        if (expected > 0 && following == expected && *at <= 0xf4) {
            fwrite(at, 1, (size_t)following + 1, stdout);
            at += following;
        } else if (*at < ' ' || *at > '~' || *at == '"' || *at == '\\') {
            printf("\\u%04x", *at);
        } else {
            putchar(*at);
        }
    }
    putchar('"');
}

static void print_json_item(size_t index, const char *item) {
    printf("%s\n    ", index > 0 ? "," : "");
    print_json_string(item);
}

static void print_json_list(const char *key, size_t count, const char *const *items) {
    printf(",\n  \"%s\": [", key);
    for (size_t i = 0; i < count; i++) {
        print_json_item(i, items[i]);
    }
    fputs(count > 0 ? "\n  ]" : "]", stdout);
}

static void print_json_notes(const cqwave_forecast *forecast) {
    size_t count = 0;
    printf(",\n  \"notes\": [");
    for (; cqwave_forecast_note(forecast, count); count++) {
        print_json_item(count, cqwave_forecast_note(forecast, count));
    }
    fputs(count > 0 ? "\n  ]" : "]", stdout);
}

static void print_json(const cqwave_forecast *forecast, const cli_sbatch *sbatch) {
    const cqwave_sizes *sizes = &forecast->sizes;
    int lowest, highest;
    cqwave_forecast_degrees(forecast, &lowest, &highest);
    const struct {
        const char *key;
        double value;
    } numbers[] = {
        {"rows", (double)sizes->rows},
        {"unknowns", (double)sizes->unknowns},
        {"lowest_order", lowest},
        {"order", highest},
        {"source_radius", sizes->source_radius},
        {"steps", (double)sizes->steps},
        {"solves", (double)sizes->solves},
        {"ranks", sizes->ranks},
        {"groups", sizes->groups},
        {"group_size", sizes->group_size},
        {"memory_per_rank_bytes", ceil(forecast->memory_per_rank)},
        {"output_bytes", ceil(forecast->output_bytes)},
        {"checkpoint_bytes", ceil(forecast->checkpoint_bytes)},
        {"predicted_seconds", forecast->total_seconds},
        {"predicted_seconds_on_one_rank", forecast->one_rank_seconds},
    };
    printf("{\n  \"method\": \"%s\"", sizes->method);
    printf(",\n  \"solver\": \"%s\"", cqwave_forecast_solver(forecast));
    printf(",\n  \"exact_delays\": %s",
           cqwave_forecast_has_exact_delays(forecast) ? "true" : "false");
    for (size_t i = 0; i < sizeof numbers / sizeof *numbers; i++) {
        printf(",\n  \"%s\": %.15g", numbers[i].key, numbers[i].value);
    }
    printf(",\n  \"seconds\": {");
    for (cqwave_phase phase = 0; phase < CQWAVE_PHASE_COUNT; phase++) {
        printf("%s\n    \"%s\": %.15g", phase > 0 ? "," : "", cqwave_phase_name(phase),
               forecast->seconds[phase]);
    }
    printf("\n  }");
    const char *lines[SBATCH_LINES];
    for (size_t i = 0; i < SBATCH_LINES; i++) {
        lines[i] = sbatch->lines[i];
    }
    print_json_list("sbatch", SBATCH_LINES, lines);
    print_json_notes(forecast);
    print_json_list("warnings", forecast->warning_count, forecast->warnings);
    puts("\n}");
}

static cqwave_status check(const cli_arguments *arguments, cqwave_error *error) {
    int ranks;
    double memory = 0;
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    TRY(cli_integer(arguments, OPTION_RANKS, 1, &ranks, error));
    if (arguments->values[OPTION_MEMORY]) {
        TRY(read_memory(arguments->values[OPTION_MEMORY], &memory, error));
    }
    cqwave_problem *problem;
    cqwave_forecast *forecast = NULL;
    cqwave_status status = cli_load(arguments->operands[0], arguments, &problem, error);
    if (status == CQWAVE_OK) {
        cli_progress progress = {0};
        cqwave_problem_set_trial_progress(problem, cli_trials_update, &progress);
        status = cqwave_check(MPI_COMM_WORLD, problem, ranks, memory, &forecast, error);
        cli_progress_end(&progress);
    }
    if (status == CQWAVE_OK && arguments->speaks) {
        cli_sbatch sbatch;
        cli_sbatch_for(arguments->operands[0], forecast, &sbatch);
        cli_print_warnings(forecast->warning_count, forecast->warnings);
        if (arguments->values[OPTION_JSON]) {
            print_json(forecast, &sbatch);
        } else {
            print_text(forecast, &sbatch, !cqwave_problem_gives_steps(problem));
        }
    }
    cqwave_forecast_destroy(forecast);
    cqwave_problem_destroy(problem);
    return status;
}

const cli_command cli_check = {
    .name = "check",
    .summary = "validate a deck, and predict a run's memory and time",
    .help = "Usage: cqwave check DECK [--set SECTION.KEY=VALUE]... [--ranks P]\n"
            "                    [--mem-per-rank SIZE] [--json]\n\n"
            "Validate DECK and plan its run: the solves, groups, memory per rank, output size,\n"
            "predicted time, and the #SBATCH lines to use. It also lists the groups of each\n"
            "mesh and the patches, with their areas. No file is written.\n\n"
            "  --set SECTION.KEY=VALUE  override a key of the deck; may repeat\n"
            "  --ranks P                plan for P ranks (default: as many as run this command)\n"
            "  --mem-per-rank SIZE      what each rank may use, such as 500M or 4G (default: from\n"
            "                           this machine)\n"
            "  --json                   print the plan as JSON\n",
    .operands = {"DECK"},
    .accepts =
        {[OPTION_SET] = true, [OPTION_RANKS] = true, [OPTION_MEMORY] = true, [OPTION_JSON] = true},
    .collective = true,
    .execute = check,
};
