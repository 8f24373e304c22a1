// The arguments of `nullforest check`, which validates the parameters and forecasts the runs.
#include "base/log.h"
#include "base/ranks.h"
#include "base/threads.h"
#include "campaign/quote.h"
#include "campaign/stored.h"
#include "cli/commands.h"
#include "cli/scan_request.h"
#include "forecast/report.h"

enum { MOST_RANKS = 1 << 20, MOST_THREADS = 1024, USUAL_MOST_RANKS = 256 };
enum { RANKS = SCAN_OPTIONS, MAX_RANKS, THREADS, SVG, FROM, DIRECTORY, JSON, OPTIONS };

static const char help[] =
    "usage: nullforest check FILE... [section.key=value ...] [options]\n\n"
    "Validates the parameters, and forecasts the mesh, the memory and the time of a run.\n\n"
    "  --ranks N, --threads N   the job to forecast; by default one like this\n"
    "  --svg FILE               draws the mesh\n"
    "  --from OTHER_RUN         also validates it as a branch from that run\n"
    "  --directory              only validates, and prints the run's directory\n\n"
    "With several files, or with the options of `scan`, it prices all runs that have yet to "
    "finish:\n"
    "--vary, --resolution, --block-cells, and --reduce-eccentricity with its own. Unless\n"
    "--ranks is given, each gets the ranks that it uses well.\n\n"
    "  --max-ranks N            but no more than these; 256\n"
    "  --json                   lists those runs on one line, after any --directory";

static void check_run(const ScanRequest *request, const ForecastRequest *job, bool directory_only) {
    Parameters *parameters = parameters_read(MPI_COMM_WORLD, request->files.at[0],
                                             request->overrides.count, request->overrides.at);
    Setup setup = {0};
    if (parameters && setup_create(&setup, MPI_COMM_WORLD, parameters) &&
        is_first_rank(MPI_COMM_WORLD)) {
        char *directory = run_directory(parameters, parameters_name(parameters));
        if (directory_only)
            log_info("%s", directory);
        else
            forecast_report(job, parameters, &setup);
        free(directory);
    }
    setup_release(&setup);
    parameters_destroy(parameters);
}

static void check_branch(const ScanRequest *request, const char *from) {
    Parameters *parameters = parameters_read(MPI_COMM_SELF, request->files.at[0],
                                             request->overrides.count, request->overrides.at);
    char *directory = parameters ? run_directory(parameters, request->files.at[0]) : NULL;
    if (directory)
        stored_allows_branch(parameters, directory, from);
    free(directory);
    parameters_destroy(parameters);
}

// A lone run is only listed, since the forecast above is the one for it.
static void check_campaign(const ScanRequest *request, const Option *options, Allowance allowance) {
    Scan scan;
    Prices prices = {0};
    const bool is_priced = request->is_priced;
    if (scan_plan(&scan, request) && (!is_priced || prices_forecast(&prices, &scan, allowance))) {
        if (options[DIRECTORY].value)
            log_info("%s", scan.directory);
        if (options[JSON].value)
            quote_print_json(&scan, request, is_priced ? &prices : NULL);
        else if (is_priced)
            quote_print(&scan, &prices, allowance.threads);
    }
    free(prices.of);
    scan_release(&scan);
}

static void check(ScanRequest *request, const Option *options) {
    const bool is_scan = scan_request_is_a_scan(request);
    const bool is_lone_run = !is_scan && request->recipe.steps.count == 1;
    // The forecast is for a job like this one, unless the user names another.
    ForecastRequest job = {.threads = options[RANKS].value || !is_lone_run ? 1 : threads_count(),
                           .svg = options[SVG].value};
    int most_ranks = USUAL_MOST_RANKS;
    MPI_Comm_size(MPI_COMM_WORLD, &job.ranks);
    if (!option_integer(&options[RANKS], 1, MOST_RANKS, &job.ranks) ||
        !option_integer(&options[MAX_RANKS], 1, MOST_RANKS, &most_ranks) ||
        !option_integer(&options[THREADS], 1, MOST_THREADS, &job.threads))
        return;
    if (options[FROM].value && !is_lone_run)
        error_raise(EXIT_BAD_INPUT, "--from is for a single run");
    else if (options[FROM].value && is_first_rank(MPI_COMM_WORLD))
        check_branch(request, options[FROM].value);
    if (!error_agree(MPI_COMM_WORLD))
        return;
    request->member = is_scan ? NULL : ".";
    request->is_priced = !is_lone_run && (options[JSON].value || !options[DIRECTORY].value);
    if (is_lone_run && !options[JSON].value)
        check_run(request, &job, options[DIRECTORY].value != NULL);
    else if (job.svg)
        error_raise(EXIT_BAD_INPUT, "--svg draws the mesh of a single run");
    else if (is_first_rank(MPI_COMM_WORLD))
        check_campaign(request, options,
                       (Allowance){job.threads, options[RANKS].value ? job.ranks : 0, most_ranks});
}

bool command_check(int count, char **arguments) {
    if (options_ask_for_help(count, arguments)) {
        log_info("%s", help);
        return true;
    }
    Option options[OPTIONS] = {[RANKS] = {.name = "--ranks"},
                               [MAX_RANKS] = {.name = "--max-ranks"},
                               [THREADS] = {.name = "--threads"},
                               [SVG] = {.name = "--svg"},
                               [FROM] = {.name = "--from", .once = true},
                               [DIRECTORY] = {.name = "--directory", .is_flag = true},
                               [JSON] = {.name = "--json", .is_flag = true}};
    ScanRequest request;
    if (scan_request_read(&request, "check", count, arguments, OPTIONS, options))
        check(&request, options);
    scan_request_release(&request);
    return error_agree(MPI_COMM_WORLD);
}
