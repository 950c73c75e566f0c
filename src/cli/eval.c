#include "cli.h"

static cqwave_status eval(const cli_arguments *arguments, cqwave_error *error) {
    const char *output = arguments->values[OPTION_OUTPUT];
    if (!output) {
        return REFUSE(error, "eval needs a name for the new result, as in -o NEW.h5");
    }
    return cli_produce(arguments->operands[0], arguments->operands[1], output, arguments, error);
}

const cli_command cli_eval = {
    .name = "eval",
    .summary = "compute new receivers from a result's stored densities",
    .help = "Usage: cqwave eval RESULT.h5 DECK -o NEW.h5 [--set SECTION.KEY=VALUE]... [--force]\n"
            "                   [--quiet]\n\n"
            "Compute the probes, snapshots and far field of DECK without solving again.\n"
            "RESULT.h5 must come from a run with output.density = true. DECK needs only the\n"
            "receivers; whatever else it states must agree with that run.\n\n"
            "  -o, --output NEW.h5      the new result\n"
            "  --set SECTION.KEY=VALUE  override a key of the deck; may repeat\n"
            "  -f, --force              replace an existing NEW.h5\n"
            "  -q, --quiet              print only warnings and errors\n",
    .operands = {"RESULT.h5", "DECK"},
    .accepts =
        {[OPTION_OUTPUT] = true, [OPTION_SET] = true, [OPTION_FORCE] = true, [OPTION_QUIET] = true},
    .collective = true,
    .execute = eval,
};
