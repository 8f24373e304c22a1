// The arguments of the command `converge`.
#include "base/error.h"
#include "base/log.h"
#include "base/numeric.h"
#include "cli/commands.h"
#include "cli/options.h"
#include "convergence/compare.h"
#include "convergence/series.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static const char usage[] =
    "usage: nullforest converge FILE [section.key=value ...] --resolution 8,10,12 [--only N]\n"
    "       nullforest converge FILE [section.key=value ...] --block-cells 12,16,20 [--only N]\n"
    "       nullforest converge DIRECTORY DIRECTORY DIRECTORY ... [output.directory=PATH]";

static const char help[] =
    "The first two forms run FILE with each mesh.resolution or mesh.block_cells, on the same\n"
    "blocks, in resolution-N or cells-N under output.directory, and go on from where an earlier\n"
    "call stopped. A resolution may have decimals, as in 6,7.5,9,10.5. With --only they run that\n"
    "member and compare nothing; the coarsest must be finished before any other. The last form\n"
    "compares finished runs, and writes into the finest unless told otherwise. All write\n"
    "convergence.json, the extrapolated waveform and its error against time. With four or more\n"
    "runs, the error bars of each three are tested by the next.";

static bool read_only(const char *only, const Option *list, ResolutionSeries *series) {
    for (int i = 0; only && i < series->values.count; i++) {
        char *end = NULL;
        if (strtod(only, &end) == series->values.at[i] && *end == '\0')
            series->only = i;
    }
    return !only || series->only >= 0 ||
           error_raise(EXIT_BAD_INPUT, "--only %s: expected one of the %s", only, list->name);
}

static bool compare_finished(const Words *words) {
    static const char key[] = "output.directory=";
    char *directories[MAX_MEMBERS];
    const char *output = NULL;
    int count = 0;
    for (char **word = words->at; word < words->at + words->count; word++) {
        struct stat status;
        if (strncmp(*word, key, strlen(key)) == 0 && (*word)[strlen(key)])
            output = *word + strlen(key);
        else if (stat(*word, &status) != 0 || !S_ISDIR(status.st_mode))
            error_raise(
                EXIT_BAD_INPUT,
                "%s is no run's directory, and --resolution or --block-cells is missing\n%s", *word,
                usage);
        else if (count == MAX_MEMBERS)
            error_raise(EXIT_BAD_INPUT, "a series has at most %d runs", MAX_MEMBERS);
        else
            directories[count++] = *word;
    }
    if (count < 3)
        error_raise(EXIT_BAD_INPUT, "an order needs three runs\n%s", usage);
    return error_agree(MPI_COMM_WORLD) &&
           converge_compare(MPI_COMM_WORLD, count, directories, output);
}

enum { RESOLUTION, BLOCK_CELLS, ONLY };

static bool dispatch(const Option *options, const Words *words) {
    const bool by_resolution = options[RESOLUTION].value != NULL;
    const Option *list = &options[by_resolution ? RESOLUTION : BLOCK_CELLS];
    if (by_resolution && options[BLOCK_CELLS].value)
        return error_raise(EXIT_BAD_INPUT, "give --resolution or --block-cells, not both");
    if (words->count == 0 || (options[ONLY].value && !list->value))
        return error_raise(EXIT_BAD_INPUT, "%s", usage);
    if (!list->value)
        return compare_finished(words);
    ResolutionSeries series = {.path = words->at[0],
                               .overrides = words->at + 1,
                               .override_count = words->count - 1,
                               .by_resolution = by_resolution,
                               .only = -1};
    return series_read_values(&series, list->name, list->value) &&
           read_only(options[ONLY].value, list, &series) && series_run(MPI_COMM_WORLD, &series);
}

bool command_converge(int count, char **arguments) {
    if (options_ask_for_help(count, arguments)) {
        log_info("%s\n\n%s", usage, help);
        return true;
    }
    Option options[] = {[RESOLUTION] = {.name = "--resolution"},
                        [BLOCK_CELLS] = {.name = "--block-cells"},
                        [ONLY] = {.name = "--only"}};
    Words words = {0};
    bool done = options_read("converge", count, arguments, COUNT_OF(options), options, &words) &&
                dispatch(options, &words);
    free(words.at);
    return done;
}
