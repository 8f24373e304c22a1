// `nullforest bench`: times the stepper on fixed meshes, or the regrids of a large forest.
#include "base/error.h"
#include "base/log.h"
#include "base/memory.h"
#include "base/numeric.h"
#include "cli/commands.h"
#include "cli/options.h"
#include "forecast/benchmark.h"
#include "forecast/forest_benchmark.h"

#include <jansson.h>
#include <stdlib.h>
#include <string.h>

enum { CELLS_STEP = 64, MOST_CELLS = 1024 };

static const struct {
    const char *name;
    BenchmarkCase request;
} cases[] = {
    {"uniform_32", {"damped", CELLS_STEP, 32, false, 2, 6}},
    {"refined_16", {"damped", CELLS_STEP, 16, true, 2, 6}},
    {"uniform_32_order_8", {"damped", CELLS_STEP, 32, false, 2, 8}},
    {"refined_16_order_8", {"damped", CELLS_STEP, 16, true, 2, 8}},
    {"friedrich_uniform_32", {"friedrich", CELLS_STEP, 32, false, 1, 6}},
    {"friedrich_refined_16", {"friedrich", CELLS_STEP, 16, true, 1, 6}},
};

static const Task reported[] = {TASK_EQUATIONS, TASK_STENCILS, TASK_BUFFERS,
                                TASK_TRANSFER,  TASK_UPDATE,   TASK_WAITING};

static bool case_accepted(const char *name) {
    for (int i = 0; i < COUNT_OF(cases); i++)
        if (strcmp(name, cases[i].name) == 0)
            return true;
    char *names = NULL;
    for (int i = 0; i < COUNT_OF(cases); i++)
        text_append(&names, "%s%s", i ? ", " : "", cases[i].name);
    error_raise(EXIT_BAD_INPUT, "--only takes one of %s, not '%s'", names, name);
    free(names);
    return false;
}

static void record(json_t *report, const char *name, const BenchmarkResult *result) {
    json_t *split = json_object();
    for (int t = 0; t < COUNT_OF(reported); t++)
        json_object_set_new(split, timer_name(reported[t]), json_real(result->shares[reported[t]]));
    json_object_set_new(report, name, json_real(result->zone_cycles_per_second));
    json_object_set_new(json_object_get(report, "details"), name,
                        json_pack("{sfsfso}", "bytes_per_cell", result->bytes_per_cell,
                                  "zone_cycles_per_cpu_second",
                                  1 / result->cpu_seconds_per_zone_cycle, "split", split));
}

static void print(const char *name, const BenchmarkResult *result) {
    log_info("%s: %.0f zone-cycles per core-second, %.0f bytes per cell", name,
             result->zone_cycles_per_second, result->bytes_per_cell);
    for (int t = 0; t < COUNT_OF(reported); t++)
        log_info("  %-10s %5.1f%%", timer_name(reported[t]), 100 * result->shares[reported[t]]);
}

static void print_json(json_t *report) {
    char *text = json_dumps(report, JSON_INDENT(2) | JSON_REAL_PRECISION(7));
    log_info("%s", text);
    free(text);
}

static void bench_forest(bool json) {
    const ForestTimes times = forest_benchmark(MPI_COMM_WORLD);
    if (!json) {
        log_info("A forest of %d leaves takes %.3g s to build, %.3g s to change by %+d leaves, and "
                 "%.3g s to keep as it is",
                 times.leaves, times.build_seconds, times.change_seconds, times.leaves_gained,
                 times.same_seconds);
        return;
    }
    json_t *report =
        json_pack("{sisisisfsfsf}", "format_version", 1, "leaves", times.leaves, "leaves_gained",
                  times.leaves_gained, "build_seconds", times.build_seconds, "change_seconds",
                  times.change_seconds, "same_seconds", times.same_seconds);
    print_json(report);
    json_decref(report);
}

bool command_bench(int count, char **arguments) {
    enum { JSON, CELLS, ONLY, FOREST };
    Option options[] = {{.name = "--json", .is_flag = true},
                        {.name = "--cells"},
                        {.name = "--only"},
                        {.name = "--forest", .is_flag = true}};
    int cells = CELLS_STEP;
    if (!options_read("bench", count, arguments, COUNT_OF(options), options, NULL) ||
        !option_integer(&options[CELLS], CELLS_STEP, MOST_CELLS, &cells))
        return false;
    if (cells % CELLS_STEP != 0)
        return error_raise(EXIT_BAD_INPUT, "--cells %d: expected a multiple of %d", cells,
                           CELLS_STEP);
    const char *json = options[JSON].value, *only = options[ONLY].value;
    if (options[FOREST].value) {
        if (only || options[CELLS].value)
            return error_raise(EXIT_BAD_INPUT, "--forest takes neither --cells nor --only");
        bench_forest(json);
        return true;
    }
    if (only && !case_accepted(only))
        return false;
    json_t *report = json_pack("{sisis{}}", "format_version", 1, "cells", cells, "details");
    bool fine = true;
    for (int i = 0; fine && i < COUNT_OF(cases); i++) {
        if (only && strcmp(only, cases[i].name) != 0)
            continue;
        BenchmarkCase request = cases[i].request;
        request.cells = cells;
        BenchmarkResult result;
        fine = benchmark_run(MPI_COMM_WORLD, &request, &result);
        if (fine && json)
            record(report, cases[i].name, &result);
        else if (fine)
            print(cases[i].name, &result);
    }
    if (fine && json)
        print_json(report);
    json_decref(report);
    return fine;
}
