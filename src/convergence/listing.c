#include "convergence/listing.h"

#include "base/log.h"
#include "convergence/findings.h"

#include <math.h>
#include <stdio.h>

typedef struct {
    char text[32];
} Cell;

static Cell cell(const json_t *record, const char *name, const char *part, int digits,
                 bool scientific) {
    Cell result = {"-"};
    const double value = findings_number(record, name, part);
    if (isfinite(value))
        snprintf(result.text, sizeof result.text, scientific ? "%.*e" : "%.*g", digits, value);
    return result;
}

#define FINEST_ROW "%-26s %15s %15s %9s %6s  %s"
#define COARSER_ROW "%-26s %15s %9s %9s %8s %6s  %s"

static void print_finest(const json_t *record) {
    log_info(FINEST_ROW, "result", "finest run", "extrapolated", "error bar", "order", "verdict");
    const char *name;
    for (size_t i = 0; (name = findings_name(record, "results", i)); i++)
        log_info(FINEST_ROW, name, cell(record, name, "finest", 9, false).text,
                 cell(record, name, "extrapolated", 9, false).text,
                 cell(record, name, "error", 1, true).text,
                 cell(record, name, "order", 3, false).text, findings_verdict(record, name));
}

static void print_coarser(const json_t *record) {
    log_info(COARSER_ROW, "result", "third run", "error bar", "to next", "cover", "order",
             "verdict");
    const char *name;
    for (size_t i = 0; (name = findings_name(record, "results", i)); i++)
        log_info(COARSER_ROW, name, cell(record, name, "finest", 9, false).text,
                 cell(record, name, "error", 1, true).text,
                 cell(record, name, "to_next", 1, true).text,
                 cell(record, name, "cover", 3, false).text,
                 cell(record, name, "order", 3, false).text, findings_verdict(record, name));
    log_info("\n`cover` is the error bar over the difference to the next run.%s",
             findings_name(record, "not_covered", 0) ? "" : " Every bar covers it.");
    for (size_t i = 0; (name = findings_name(record, "not_covered", i)); i++)
        log_info("NOT COVERED: the next run's %s lies outside this error bar.", name);
}

void listing_print(const json_t *record) {
    int cells[3] = {0};
    json_unpack(json_object_get(record, "block_cells"), "[iii]", cells, cells + 1, cells + 2);
    const int next = (int)json_integer_value(json_object_get(record, "next_block_cells"));
    if (next) {
        log_info(
            "\nConvergence with %d, %d and %d cells along a block, tested by the run with %d:\n",
            cells[0], cells[1], cells[2], next);
        print_coarser(record);
    } else {
        log_info("\nConvergence with %d, %d and %d cells along a block:\n", cells[0], cells[1],
                 cells[2]);
        print_finest(record);
    }
}

void listing_explain(const json_t *record) {
    static const double light_km_per_s = 299792.458;
    log_info("\nThe error bars are those of the finest run.%s",
             findings_verdict(record, "psi4")
                 ? " For psi4 the values are the peak, and the\nerror bar is over the peak."
                 : "");
    const double kick = light_km_per_s * findings_number(record, "kick", "finest");
    const double kick_error = light_km_per_s * findings_number(record, "kick", "error");
    if (kick > 0.005 && isfinite(kick_error))
        log_info("The kick is %.5g +- %.2g km/s.", kick, kick_error);
    if (findings_name(record, "converging_fast", 0))
        log_info("A result that is converging fast does so beyond the scheme's order: the coarsest "
                 "run is\n"
                 "too coarse, or two errors cancel. It has no limit, and an error bar that allows "
                 "for both.");
    if (findings_name(record, "irregular", 0))
        log_info("An irregular result follows no one power of the spacing. It has no limit, and a "
                 "wider error bar.");
    const char *name;
    for (size_t i = 0; (name = findings_name(record, "not_converging", i)); i++)
        log_info("NOT CONVERGING: %s has no error bar, as the runs do not approach a limit.", name);
    if (findings_name(record, "not_converging", 0))
        log_info("Either the coarsest run is too coarse, or something other than the spacing sets "
                 "the error.");
}
