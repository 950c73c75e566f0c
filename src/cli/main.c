#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "cli.h"

static const cli_command *const COMMANDS[] = {&cli_run,    &cli_check, &cli_compare,
                                              &cli_export, &cli_eval,  NULL};

static void print_overview(void) {
    puts("Usage: cqwave COMMAND [ARGUMENTS]\n\n"
         "Transient acoustic scattering by convolution quadrature.\n\n"
         "Commands:");
    for (const cli_command *const *command = COMMANDS; *command; command++) {
        printf("  %-9s%s\n", (*command)->name, (*command)->summary);
    }
    puts("\nEach runs alone, or under mpirun or srun. 'cqwave COMMAND --help' describes one, and\n"
         "'cqwave --version' prints the version.\n\n"
         "Exit status: 0 done; 2 bad input; 1 any other failure; 75 stopped, and can be resumed.");
}

static const cli_command *find_command(const char *name) {
    const cli_command *const *command = COMMANDS;
    while (*command && strcmp((*command)->name, name) != 0) {
        command++;
    }
    return *command;
}

static cqwave_status answer_without_command(int count, char **words, cqwave_error *error) {
    const char *choices = "use run, check, compare, export or eval, or see 'cqwave --help'";
    if (count == 0) {
        return REFUSE(error, "no command given; %s", choices);
    }
    const char *word = words[0];
    if (strcmp(word, "--version") == 0 || strcmp(word, "-V") == 0) {
        printf("cqwave %s\n", cqwave_version());
    } else if (strcmp(word, "--help") != 0 && strcmp(word, "-h") != 0 &&
               strcmp(word, "help") != 0) {
        return REFUSE(error, "\"%s\" is not a command; %s", word, choices);
    } else if (count > 1 && find_command(words[1])) {
        fputs(find_command(words[1])->help, stdout);
    } else {
        print_overview();
    }
    return CQWAVE_OK;
}

static cqwave_status execute(const cli_command *command, cli_arguments *arguments,
                             cqwave_error *error) {
    if (arguments->values[OPTION_HELP]) {
        fputs(arguments->speaks ? command->help : "", stdout);
        return CQWAVE_OK;
    }
    if (!command->collective) {
        return arguments->speaks ? command->execute(arguments, error) : CQWAVE_OK;
    }
    if (command->stoppable) {
        cli_catch_stop_signals();
    }
    cli_start_mpi();
    if (command->stoppable) {
        cli_catch_stop_signals(); /* some MPI libraries install handlers of their own */
    }
    int rank;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    arguments->speaks = rank == 0;
    return command->execute(arguments, error);
}

/* Says how the command ended, and gives the exit status. */
static cqwave_status conclude(cqwave_status status, const cqwave_error *error) {
    if (status == CQWAVE_STOPPED) {
        const bool explained = strstr(error->message, "--resume") != NULL;
        fprintf(stderr, "warning: %s%s\n", error->message,
                explained ? "" : "; run the same command with --resume to finish");
    } else if (status != CQWAVE_OK) {
        fprintf(stderr, "error: %s\n", error->message);
    } else if (fflush(stdout) != 0 || ferror(stdout)) {
        fprintf(stderr, "error: cannot write to standard output: %s\n", strerror(errno));
        return CQWAVE_FAILURE;
    }
    return status;
}

int main(int argc, char **argv) {
    signal(SIGXFSZ, SIG_IGN); /* a write past the file-size limit fails with a message instead */
    cqwave_error error = {""};
    cli_arguments arguments = {.speaks = cli_launcher_rank() == 0};
    const cli_command *command = argc > 1 ? find_command(argv[1]) : NULL;
    cqwave_status status = CQWAVE_OK;
    if (command) {
        status = cli_parse(command, argc - 1, argv + 1, &arguments, &error);
        status = status == CQWAVE_OK ? execute(command, &arguments, &error) : status;
    } else if (arguments.speaks) {
        status = answer_without_command(argc - 1, argv + 1, &error);
    }
    free(arguments.assignments);

    /* One rank gives the status, which a launcher passes on. If another failed first, the launcher
     * might end this one before it had spoken. */
    status = arguments.speaks ? conclude(status, &error) : CQWAVE_OK;
    int started;
    MPI_Initialized(&started);
    if (started) {
        MPI_Finalize();
    }
    return (int)status;
}
