#include "cli.h"

static cqwave_status print_difference(const cli_arguments *arguments, cqwave_signals **signals,
                                      cqwave_error *error) {
    const char *const *paths = arguments->operands;
    cqwave_field field = CQWAVE_SCATTERED;
    TRY(cli_field(arguments, &field, error));
    TRY(cqwave_signals_read(paths[0], field, &signals[0], error));
    TRY(cqwave_signals_read(paths[1], field, &signals[1], error));
    double difference;
    size_t common_times;
    cqwave_error cause;
    if (cqwave_signals_compare(signals[0], signals[1], &difference, &common_times, &cause) !=
        CQWAVE_OK) {
        return REFUSE(error, "cannot compare %s with %s: %.512s", paths[0], paths[1],
                      cause.message);
    }
    printf("%.9e\n", difference);
    return CQWAVE_OK;
}

static cqwave_status compare(const cli_arguments *arguments, cqwave_error *error) {
    cqwave_signals *signals[2] = {NULL};
    const cqwave_status status = print_difference(arguments, signals, error);
    cqwave_signals_destroy(signals[0]);
    cqwave_signals_destroy(signals[1]);
    return status;
}

const cli_command cli_compare = {
    .name = "compare",
    .summary = "print the largest difference between two results or tables",
    .help = "Usage: cqwave compare A B [--field NAME]\n\n"
            "Print the largest difference between A and B over all probes, at the times that\n"
            "both hold. Each is a result, or a table of the time and a column for each probe.\n\n"
            "  --field NAME  what to take from a result: scattered (default), incident, total\n"
            "                or farfield\n",
    .operands = {"two files, A and B", "a second file, B"},
    .accepts = {[OPTION_FIELD] = true},
    .execute = compare,
};
