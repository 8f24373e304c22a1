#include "cli/options.h"

#include "base/error.h"
#include "parameters/suggest.h"

#include <getopt.h>
#include <string.h>

// getopt_long returns this plus the option's index, which is clear of its own ':' and '?'.
enum { FIRST_OPTION = 256 };

static void refuse(const char *command, const char *word, int option_count, const Option *options) {
    char *name = text_format("%.*s", (int)strcspn(word, "="), word);
    Suggestion best = {0};
    for (int o = 0; o < option_count; o++)
        suggestion_consider(&best, name, options[o].name, options[o].name);
    if (best.text)
        error_raise(EXIT_BAD_INPUT, "unknown option %s; did you mean %s?", name, best.text);
    else
        error_raise(EXIT_BAD_INPUT, "unknown option %s; `nullforest %s --help` lists them", name,
                    command);
    free(best.text);
    free(name);
}

bool options_read(const char *command, int count, char **arguments, int option_count,
                  Option *options, Words *words) {
    struct option *table = NEW(struct option, option_count + 1);
    bool *given = NEW(bool, option_count);
    for (int o = 0; o < option_count; o++)
        table[o] = (struct option){options[o].name + 2,
                                   options[o].is_flag ? no_argument : required_argument, NULL,
                                   FIRST_OPTION + o};
    // There are no short options, so getopt_long sees only the words with two dashes, one at a
    // time.
    for (int i = 0; i < count && !error_pending(); i++) {
        bool is_option = strncmp(arguments[i], "--", 2) == 0;
        if (words && !is_option) {
            LIST_PUSH(*words, arguments[i]);
            continue;
        }
        bool last = i + 1 == count;
        char *line[] = {"nullforest", arguments[i], last ? NULL : arguments[i + 1], NULL};
        optind = 0;
        int found = is_option ? getopt_long(last ? 2 : 3, line, "+:", table, NULL) : -1;
        int o = (found == ':' || found == '?' ? optopt : found) - FIRST_OPTION;
        if (o < 0) {
            refuse(command, arguments[i], option_count, options);
        } else if (found < FIRST_OPTION) {
            error_raise(EXIT_BAD_INPUT, "%s %s value", options[o].name,
                        options[o].is_flag ? "takes no" : "needs a");
        } else if (given[o] && options[o].once) {
            error_raise(EXIT_BAD_INPUT, "%s is given twice", options[o].name);
        } else {
            given[o] = true;
            options[o].value = options[o].is_flag ? "" : optarg;
            if (options[o].every)
                LIST_PUSH(*options[o].every, optarg);
            i += optind - 2;
        }
    }
    free(given);
    free(table);
    return !error_pending();
}

bool options_read_run(int count, char **arguments, Words *words, const char **from) {
    Option option = {.name = "--from", .once = true};
    bool read = options_read("run", count, arguments, 1, &option, words);
    *from = option.value;
    return read;
}

bool option_integer(const Option *option, int lowest, int highest, int *number) {
    if (!option->value)
        return true;
    char *end = NULL;
    long read = strtol(option->value, &end, 10);
    if (*end || end == option->value || read < lowest || read > highest)
        return error_raise(EXIT_BAD_INPUT, "%s %s: expected a whole number from %d to %d",
                           option->name, option->value, lowest, highest);
    *number = (int)read;
    return true;
}

bool option_number(const Option *option, double lowest, double highest, double *number) {
    if (!option->value)
        return true;
    char *end = NULL;
    *number = strtod(option->value, &end);
    return (end != option->value && *end == '\0' && *number >= lowest && *number <= highest) ||
           error_raise(EXIT_BAD_INPUT, "%s %s: expected a number from %g to %g", option->name,
                       option->value, lowest, highest);
}

bool options_ask_for_help(int count, char **arguments) {
    for (int i = 0; i < count; i++)
        if (strcmp(arguments[i], "--help") == 0 || strcmp(arguments[i], "-h") == 0)
            return true;
    return false;
}
