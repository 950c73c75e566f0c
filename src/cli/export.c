#include <unistd.h>

#include "cli.h"

enum { DEFAULT_RATE = 48000 };

static cqwave_status write_wav(const cli_arguments *arguments, const cqwave_signals *signals,
                               cqwave_error *error) {
    const char *path = arguments->values[OPTION_WAV];
    int probe = 0, rate = DEFAULT_RATE;
    TRY(cli_integer(arguments, OPTION_PROBE, 0, &probe, error));
    TRY(cli_integer(arguments, OPTION_RATE, 0, &rate, error));
    TRY(cli_protect(arguments->operands[0], path, error));
    if (!arguments->values[OPTION_FORCE] && access(path, F_OK) == 0) {
        return REFUSE(error, "%s exists; replace it with --force, or name another file", path);
    }
    return cqwave_signals_write_wav(signals, (size_t)probe, rate, path, error);
}

static cqwave_status export(const cli_arguments *arguments, cqwave_error *error) {
    const bool sound = arguments->values[OPTION_WAV] != NULL;
    if (!sound && (arguments->values[OPTION_PROBE] || arguments->values[OPTION_RATE])) {
        return REFUSE(error, "--probe and --rate go with --wav FILE");
    }
    cqwave_field field = CQWAVE_SCATTERED;
    cqwave_signals *signals;
    TRY(cli_field(arguments, &field, error));
    TRY(cqwave_signals_read(arguments->operands[0], field, &signals, error));
    const cqwave_status status = sound ? write_wav(arguments, signals, error)
                                       : cqwave_signals_write_csv(signals, stdout, error);
    cqwave_signals_destroy(signals);
    return status;
}

const cli_command cli_export = {
    .name = "export",
    .summary = "write a result's signals as CSV, or one as WAV",
    .help = "Usage: cqwave export RESULT.h5 [--field NAME]\n"
            "       cqwave export RESULT.h5 --wav FILE [--field NAME] [--probe I] [--rate HZ]\n"
            "                     [--force]\n\n"
            "Write the probes' signals as CSV on standard output, or one of them as sound.\n\n"
            "  --field NAME  scattered (default), incident, total or farfield\n"
            "  --wav FILE    write a WAV file instead, scaled to 90% of full scale; times are\n"
            "                taken as seconds\n"
            "  --probe I     the probe to hear, counted from 0 (default 0)\n"
            "  --rate HZ     samples a second (default 48000); 0 keeps one sample a step\n"
            "  -f, --force   replace an existing FILE\n",
    .operands = {"RESULT.h5"},
    .accepts = {[OPTION_FIELD] = true,
                [OPTION_WAV] = true,
                [OPTION_PROBE] = true,
                [OPTION_RATE] = true,
                [OPTION_FORCE] = true},
    .execute = export,
};
