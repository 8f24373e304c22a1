// The arguments of `nullforest reduce-eccentricity`.
#include "base/error.h"
#include "base/log.h"
#include "base/numeric.h"
#include "cli/commands.h"
#include "cli/options.h"
#include "driver/eccentricity_reduction.h"

static const char usage[] = "usage: nullforest reduce-eccentricity FILE [section.key=value ...] "
                            "[--target E] [--rounds N] [--end T]";

static const char help[] =
    "Runs the first orbits of FILE's [binary] in round-0 under output.directory, fits their\n"
    "eccentricity, corrects the two momenta, and repeats. The same command goes on from where an\n"
    "earlier call stopped. It writes rounds.asc and, once the target is met, reduced.par.\n\n"
    "  --target E   the eccentricity that is low enough; 0.002\n"
    "  --rounds N   the most rounds after the first guess; 3\n"
    "  --end T      time.end of each round; 50 M and 1.3 radial periods";

bool command_reduce_eccentricity(int count, char **arguments) {
    if (options_ask_for_help(count, arguments)) {
        log_info("%s\n\n%s", usage, help);
        return true;
    }
    enum { TARGET, ROUNDS, END };
    Option options[] = {[TARGET] = {.name = "--target"},
                        [ROUNDS] = {.name = "--rounds"},
                        [END] = {.name = "--end"}};
    Words words = {0};
    Reduction reduction = {
        .target = REDUCTION_TARGET, .most_corrections = REDUCTION_CORRECTIONS, .end = NAN};
    bool done =
        options_read("reduce-eccentricity", count, arguments, COUNT_OF(options), options, &words) &&
        (words.count > 0 || error_raise(EXIT_BAD_INPUT, "%s", usage)) &&
        option_number(&options[TARGET], 0, 1, &reduction.target) &&
        option_integer(&options[ROUNDS], 0, MOST_CORRECTIONS, &reduction.most_corrections) &&
        option_number(&options[END], 0, 1e9, &reduction.end);
    reduction.input_count = words.count;
    reduction.inputs = words.at;
    done = done && eccentricity_reduce(MPI_COMM_WORLD, &reduction);
    free(words.at);
    return done;
}
