#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "cli.h"

static const struct {
    const char *name, *letter;
    const char *value; /* its name in the help; null for a flag */
} OPTIONS[OPTION_COUNT] = {
    [OPTION_OUTPUT] = {"--output", "-o", "FILE"},
    [OPTION_SET] = {"--set", NULL, "SECTION.KEY=VALUE"},
    [OPTION_RESUME] = {"--resume", NULL, NULL},
    [OPTION_FORCE] = {"--force", "-f", NULL},
    [OPTION_QUIET] = {"--quiet", "-q", NULL},
    [OPTION_RANKS] = {"--ranks", NULL, "P"},
    [OPTION_MEMORY] = {"--mem-per-rank", NULL, "SIZE"},
    [OPTION_JSON] = {"--json", NULL, NULL},
    [OPTION_FIELD] = {"--field", NULL, "NAME"},
    [OPTION_WAV] = {"--wav", NULL, "FILE"},
    [OPTION_PROBE] = {"--probe", NULL, "I"},
    [OPTION_RATE] = {"--rate", NULL, "HZ"},
    [OPTION_HELP] = {"--help", "-h", NULL},
};

/* OPTION_COUNT if there is none. `*attached` is the value in --name=value or -ovalue, or null. */
static cli_option find_option(const char *word, const char **attached) {
    const size_t length = strcspn(word, "=");
    cli_option option = 0;
    for (; option < OPTION_COUNT; option++) {
        const char *name = OPTIONS[option].name, *letter = OPTIONS[option].letter;
        if (strlen(name) == length && strncmp(word, name, length) == 0) {
            *attached = word[length] ? word + length + 1 : NULL;
            break;
        }
        if (letter && word[1] == letter[1]) {
            *attached = word[2] ? word + 2 : NULL;
            break;
        }
    }
    return option;
}

/* Reads the option at words[*next], and moves past it and its value. */
static cqwave_status take_option(const cli_command *command, int count, char **words, int *next,
                                 cli_arguments *arguments, cqwave_error *error) {
    const char *word = words[(*next)++], *value = NULL;
    const cli_option option = find_option(word, &value);
    if (option == OPTION_COUNT || (option != OPTION_HELP && !command->accepts[option])) {
        return REFUSE(error, "%s has no option %s; see 'cqwave %s --help'", command->name, word,
                      command->name);
    }
    const char *name = OPTIONS[option].name, *value_name = OPTIONS[option].value;
    if (!value_name) {
        arguments->values[option] = "";
        return value ? REFUSE(error, "%s takes no value, but got %s", name, word) : CQWAVE_OK;
    }
    if (!value && *next < count && strncmp(words[*next], "--", 2) != 0) {
        value = words[(*next)++];
    }
    if (!value || !*value) {
        return REFUSE(error, "%s needs a value, as in %s %s", word, name, value_name);
    }
    if (option == OPTION_SET) {
        arguments->assignments[arguments->assignment_count++] = value;
    }
    arguments->values[option] = value;
    return CQWAVE_OK;
}

cqwave_status cli_parse(const cli_command *command, int count, char **words,
                        cli_arguments *arguments, cqwave_error *error) {
    arguments->assignments = calloc((size_t)count, sizeof *arguments->assignments);
    if (!arguments->assignments) {
        snprintf(error->message, sizeof error->message, "out of memory");
        return CQWAVE_FAILURE;
    }
    size_t found = 0;
    bool options_ended = false;
    for (int next = 1; next < count && !arguments->values[OPTION_HELP];) {
        const char *word = words[next];
        if (!options_ended && strcmp(word, "--") == 0) {
            options_ended = true;
            next++;
        } else if (!options_ended && word[0] == '-' && word[1]) {
            TRY(take_option(command, count, words, &next, arguments, error));
        } else if (found < MOST_OPERANDS && command->operands[found]) {
            arguments->operands[found++] = words[next++];
        } else {
            return REFUSE(error, "\"%s\" is one argument too many; see 'cqwave %s --help'", word,
                          command->name);
        }
    }
    if (!arguments->values[OPTION_HELP] && found < MOST_OPERANDS && command->operands[found]) {
        return REFUSE(error, "%s needs %s; see 'cqwave %s --help'", command->name,
                      command->operands[found], command->name);
    }
    return CQWAVE_OK;
}

cqwave_status cli_integer(const cli_arguments *arguments, cli_option option, int least, int *value,
                          cqwave_error *error) {
    const char *text = arguments->values[option];
    if (!text) {
        return CQWAVE_OK;
    }
    char *end;
    errno = 0;
    const long number = strtol(text, &end, 10);
    if (errno != 0 || *end || number < least || number > INT_MAX) {
        return REFUSE(error, "%s must be a whole number from %d to %d, not \"%s\"",
                      OPTIONS[option].name, least, INT_MAX, text);
    }
    *value = (int)number;
    return CQWAVE_OK;
}

cqwave_status cli_field(const cli_arguments *arguments, cqwave_field *value, cqwave_error *error) {
    static const char *const names[] = {[CQWAVE_SCATTERED] = "scattered",
                                        [CQWAVE_INCIDENT] = "incident",
                                        [CQWAVE_TOTAL] = "total",
                                        [CQWAVE_FARFIELD] = "farfield"};
    const char *text = arguments->values[OPTION_FIELD];
    if (!text) {
        return CQWAVE_OK;
    }
    for (cqwave_field field = CQWAVE_SCATTERED; field <= CQWAVE_FARFIELD; field++) {
        if (strcasecmp(text, names[field]) == 0) {
            *value = field;
            return CQWAVE_OK;
        }
    }
    return REFUSE(error, "--field must be scattered, incident, total or farfield, not \"%s\"",
                  text);
}
