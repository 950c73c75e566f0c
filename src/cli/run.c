#include <limits.h>

#include "cli.h"

static cqwave_status run(const cli_arguments *arguments, cqwave_error *error) {
    const char *deck = arguments->operands[0], *output = arguments->values[OPTION_OUTPUT];
    int length;
    const char *stem = cli_stem(deck, &length);
    char named_after_deck[PATH_MAX];
    snprintf(named_after_deck, sizeof named_after_deck, "%.*s.h5", length, stem);
    return cli_produce(NULL, deck, output ? output : named_after_deck, arguments, error);
}

const cli_command cli_run = {
    .name = "run",
    .summary = "solve the problem in a deck",
    .help =
        "Usage: cqwave run DECK [-o RESULT.h5] [--set SECTION.KEY=VALUE]... [--resume]\n"
        "                  [--force] [--quiet]\n\n"
        "Solve the problem in DECK and write the result.\n\n"
        "  -o, --output RESULT.h5   the result (default: the deck's name with .h5, in the\n"
        "                           working directory)\n"
        "  --set SECTION.KEY=VALUE  override a key of the deck; may repeat\n"
        "  --resume                 go on from RESULT.h5.checkpoint, if there is one\n"
        "  -f, --force              replace an existing result\n"
        "  -q, --quiet              print only warnings and errors\n\n"
        "Each solve is saved as it finishes. SIGUSR1 and SIGTERM stop the run with status 75.\n\n"
        "Example: mpirun -n 4 cqwave run disk.ini -o disk.h5 --set time.steps=1024\n",
    .operands = {"DECK"},
    .accepts = {[OPTION_OUTPUT] = true,
                [OPTION_SET] = true,
                [OPTION_RESUME] = true,
                [OPTION_FORCE] = true,
                [OPTION_QUIET] = true},
    .collective = true,
    .stoppable = true,
    .execute = run,
};
