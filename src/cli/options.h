// A command's options: `--flag`, `--name VALUE` and `--name=VALUE`, anywhere among its other words.
#pragma once

#include "base/memory.h"

#include <stdbool.h>

typedef LIST(char *) Words;

typedef struct {
    const char *name;  // with its dashes
    const char *value; // the last one given, "" for a flag; left as it was if the option is absent
    bool is_flag;      // takes no value
    bool once;         // to give it twice is an error
    Words *every;      // if not NULL, gets each of its values
} Option;

// Fills in the values, and appends all other words to `words`, or refuses them if that is NULL.
// Both point into `arguments`; the caller frees `words->at`, also on failure. False, with an error
// raised, on bad input. Not collective, and for one thread at a time.
bool options_read(const char *command, int count, char **arguments, int option_count,
                  Option *options, Words *words);

// The same for `run`. Sets `from` to the directory that --from names, or to NULL.
bool options_read_run(int count, char **arguments, Words *words, const char **from);

// Leaves `number` as it is if the option is absent. False, with an error raised, if out of range.
bool option_integer(const Option *option, int lowest, int highest, int *number);
bool option_number(const Option *option, double lowest, double highest, double *number);

// Whether any of the words is --help or -h.
bool options_ask_for_help(int count, char **arguments);
