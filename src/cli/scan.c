// The arguments of `nullforest scan`.
#include "base/log.h"
#include "base/numeric.h"
#include "base/ranks.h"
#include "campaign/catalogue.h"
#include "campaign/share_out.h"
#include "campaign/work.h"
#include "cli/commands.h"
#include "cli/scan_request.h"
#include "io/files.h"

#include <string.h>

static const char help[] =
    "usage: nullforest scan FILE... [section.key=value ...] [--vary section.key=A,B,C ...]\n"
    "       nullforest scan DIRECTORY\n\n"
    "Runs every combination of the files and the values, each in a directory of its own under\n"
    "output.directory, and keeps catalogue.csv there. The same command goes on from where an\n"
    "earlier call stopped, also with added values. The second form only brings the catalogue up\n"
    "to date.\n\n"
    "  --vary KEY=A,B,C        commas part the values, and spaces a vector's components\n"
    "  --resolution 8,10,12    makes each member a series, for error bars; or --block-cells\n"
    "  --reduce-eccentricity   does that first, with its --target, --rounds and --end\n"
    "  --jobs N                members at a time; as many as the cores and the memory allow\n\n"
    "For job scripts:\n"
    "  --prepare               enters the members in the catalogue, and runs none\n"
    "  --priced                says that `check` has just accepted these arguments\n"
    "  --member NAME           runs FILE as that prepared member; with --only STEP, one step of it";

enum { JOBS = SCAN_OPTIONS, PREPARE, PRICED, MEMBER, ONLY, OPTIONS };

static bool holds_scan(const char *directory) {
    char *path = text_format("%s/" ROSTER_FILE, directory);
    bool exists = is_first_rank(MPI_COMM_WORLD) && file_length(path) >= 0;
    ranks_agree(MPI_COMM_WORLD, &exists, sizeof exists);
    free(path);
    return exists;
}

static void refresh(const char *directory) {
    if (is_first_rank(MPI_COMM_WORLD) && catalogue_update(directory))
        catalogue_print_tally(directory);
}

static void prepare(const ScanRequest *request) {
    Scan scan = {0};
    if (is_first_rank(MPI_COMM_WORLD) && scan_plan(&scan, request))
        scan_prepare(&scan, request);
    scan_release(&scan);
}

static void run_member(const ScanRequest *request, const char *only) {
    const Texts *steps = &request->recipe.steps;
    int step = -1;
    for (int s = 0; only && s < steps->count; s++)
        step = strcmp(only, steps->at[s]) == 0 ? s : step;
    if (only && step < 0)
        error_raise(EXIT_BAD_INPUT, "--only %s: expected a step such as %s", only, steps->at[0]);
    char *directory =
        is_first_rank(MPI_COMM_WORLD) && !error_pending() ? scan_directory(request) : NULL;
    if (!error_agree(MPI_COMM_WORLD))
        return;
    directory = ranks_agree_text(MPI_COMM_WORLD, directory);
    ScanMember member = {directory, &request->recipe, text_format("%s", request->member),
                         .inputs = scan_inputs(request, request->files.at[0], NULL)};
    member_run(MPI_COMM_WORLD, &member, step);
    member_release(&member);
    free(directory);
}

static void dispatch(ScanRequest *request, const Option *options, int count) {
    int jobs = 0;
    request->member = options[MEMBER].value;
    request->is_priced = options[PRICED].value != NULL;
    if (!option_integer(&options[JOBS], 1, MAX_SCAN_MEMBERS, &jobs))
        return;
    if (request->member && (scan_request_is_a_scan(request) || !request->member[0] ||
                            strchr(request->member, '/') || strcmp(request->member, "..") == 0))
        error_raise(EXIT_BAD_INPUT, "--member takes a directory's name, one file and no --vary");
    else if (options[ONLY].value && !request->member)
        error_raise(EXIT_BAD_INPUT, "--only is for --member");
    else if (count == 1 && holds_scan(request->files.at[0]))
        refresh(request->files.at[0]);
    else if (options[PREPARE].value)
        prepare(request);
    else if (request->member)
        run_member(request, options[ONLY].value);
    else
        scan_run(MPI_COMM_WORLD, request, jobs);
}

bool command_scan(int count, char **arguments) {
    if (options_ask_for_help(count, arguments)) {
        log_info("%s", help);
        return true;
    }
    Option options[OPTIONS] = {[JOBS] = {.name = "--jobs"},
                               [PREPARE] = {.name = "--prepare", .is_flag = true},
                               [PRICED] = {.name = "--priced", .is_flag = true},
                               [MEMBER] = {.name = "--member"},
                               [ONLY] = {.name = "--only"}};
    ScanRequest request;
    if (scan_request_read(&request, "scan", count, arguments, OPTIONS, options))
        dispatch(&request, options, count);
    scan_request_release(&request);
    return error_agree(MPI_COMM_WORLD);
}
