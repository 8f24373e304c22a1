#include "cli/scan_request.h"

#include "base/ranks.h"
#include "driver/eccentricity_reduction.h"

#include <math.h>
#include <string.h>
#include <unistd.h>

// A file's name may have an equals sign too, and a mistyped override may have none.
static bool names_file(const char *word) {
    bool is_file = access(word, F_OK) == 0 ||
                   (!strchr(word, '=') && (strchr(word, '/') || strstr(word, ".par")));
    ranks_agree(MPI_COMM_WORLD, &is_file, sizeof is_file);
    return is_file;
}

static bool read_recipe(Recipe *recipe, const Option *options) {
    *recipe = (Recipe){.series = {.by_resolution = options[RESOLUTION].value != NULL, .only = -1},
                       .reduces = options[REDUCE].value != NULL,
                       .target = REDUCTION_TARGET,
                       .round_end = NAN,
                       .most_corrections = REDUCTION_CORRECTIONS};
    const Option *list = &options[recipe->series.by_resolution ? RESOLUTION : BLOCK_CELLS];
    if (options[RESOLUTION].value && options[BLOCK_CELLS].value)
        return error_raise(EXIT_BAD_INPUT, "give --resolution or --block-cells, not both");
    if (!recipe->reduces &&
        (options[TARGET].value || options[ROUNDS].value || options[ROUND_END].value))
        return error_raise(EXIT_BAD_INPUT,
                           "--target, --rounds and --end are for --reduce-eccentricity");
    if ((list->value && !series_read_values(&recipe->series, list->name, list->value)) ||
        !option_number(&options[TARGET], 0, 1, &recipe->target) ||
        !option_number(&options[ROUND_END], 0, 1e9, &recipe->round_end) ||
        !option_integer(&options[ROUNDS], 0, MOST_CORRECTIONS, &recipe->most_corrections))
        return false;
    for (const Option *option = &options[RESOLUTION]; option < &options[SCAN_OPTIONS]; option++)
        if (option->value)
            LIST_PUSH(recipe->options, text_format("%s%s%s", option->name,
                                                   option->is_flag ? "" : "=", option->value));
    recipe_name_steps(recipe);
    return true;
}

bool scan_request_read(ScanRequest *request, const char *command, int count, char **arguments,
                       int option_count, Option *options) {
    Words words = {0}, varied = {0};
    options[VARY] = (Option){.name = "--vary", .every = &varied};
    options[RESOLUTION] = (Option){.name = "--resolution", .once = true};
    options[BLOCK_CELLS] = (Option){.name = "--block-cells", .once = true};
    options[REDUCE] = (Option){.name = "--reduce-eccentricity", .is_flag = true};
    options[TARGET] = (Option){.name = "--target"};
    options[ROUNDS] = (Option){.name = "--rounds"};
    options[ROUND_END] = (Option){.name = "--end"};
    *request = (ScanRequest){0};
    if (options_read(command, count, arguments, option_count, options, &words) && words.count == 0)
        error_raise(
            EXIT_BAD_INPUT,
            "usage: nullforest %s FILE [section.key=value ...] [options]; --help lists them",
            command);
    options[VARY].every = NULL;
    for (int w = 0; w < words.count; w++)
        texts_add_copies(w == 0 || names_file(words.at[w]) ? &request->files : &request->overrides,
                         1, &words.at[w]);
    if (!error_pending() && variations_read(&request->variations, varied.count, varied.at))
        read_recipe(&request->recipe, options);
    free(varied.at);
    free(words.at);
    return !error_pending();
}

bool scan_request_is_a_scan(const ScanRequest *request) {
    return request->files.count > 1 || request->variations.count > 0;
}
