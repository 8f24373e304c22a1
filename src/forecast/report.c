#include "forecast/report.h"

#include "base/error.h"
#include "base/log.h"
#include "base/machine.h"
#include "base/warnings.h"
#include "driver/idle_keys.h"
#include "driver/progress.h"
#include "forecast/experience.h"
#include "forecast/forecast.h"
#include "initial_data/binary/account.h"
#include "refinement/resolution.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

// Beside its mesh a rank holds the program, MPI, HDF5, the solved data and the analysis.
static const double BYTES_BESIDE_MESH = 40e6;

typedef struct {
    char text[24];
} SizeText;

static SizeText size_text(double bytes) {
    static const char *const units[] = {"kB", "MB", "GB", "TB", "PB"};
    int unit = 0;
    for (bytes /= 1e3; unit < 4 && bytes >= 999.5; unit++)
        bytes /= 1e3;
    SizeText size;
    snprintf(size.text, sizeof size.text, "%.3g %s", bytes, units[unit]);
    return size;
}

static double block_count(const Layout *layout) {
    double count = 0;
    for (int l = 0; l < layout->level_count; l++)
        count += layout->levels[l].count;
    return count;
}

static int leaf_count(const LayoutLevel *level) {
    int leaves = 0;
    for (int b = 0; b < level->count; b++)
        leaves += level->is_leaf[b];
    return leaves;
}

// Of the leaves, as the summary's cost.zone_cycles counts them.
static double zone_cycles(const Outlook *outlook) {
    double cycles = 0;
    for (const Phase *phase = outlook->phases; phase < outlook->phases + outlook->phase_count;
         phase++)
        for (int l = 0; l < phase->layout->level_count; l++)
            cycles += phase->duration / outlook->problem->interval * phase->steps.steps[l] *
                      leaf_count(&phase->layout->levels[l]);
    return cycles * domain_cells_per_block(&outlook->problem->domain);
}

static void print_levels(const Outlook *outlook, const Load *load) {
    const Phase *phase = outlook->phases;
    const Layout *layout = phase->layout;
    double seconds = 0;
    for (int l = 0; l < layout->level_count; l++)
        seconds += load->level_seconds[l];
    log_info("\nThe first mesh, in blocks of %d cells\n"
             "  level  blocks  leaves    spacing  time step   cost",
             domain_cells_per_block(&layout->domain));
    for (int l = 0; l < layout->level_count; l++) {
        log_info("  %5d %7d %7d %10.4g %10.4g %5.1f%%", l, layout->levels[l].count,
                 leaf_count(&layout->levels[l]), domain_spacing(&layout->domain, l),
                 outlook->problem->interval / phase->steps.steps[l],
                 100 * load->level_seconds[l] / seconds);
    }
    const RefinementReport *report = &phase->report;
    for (int c = 0; c < report->criterion_count; c++)
        if (report->asked[c] > 0)
            log_info("  criterion %s splits %d blocks", report->names[c], report->asked[c]);
}

static void print_resolution(const Outlook *outlook) {
    const InitialData *data = outlook->problem->data;
    const Layout *layout = outlook->phases[0].layout;
    log_info("\nResolution");
    for (int i = 0; i < data->puncture_count; i++) {
        const HoleCells cells = resolution_of_puncture(layout, &data->punctures[i]);
        log_info("  hole %d: %.1f cells for its mass, and %.1f across its horizon, which will grow",
                 i + 1, cells.per_mass, cells.across);
    }
    if (data->puncture_count > 0) {
        const WaveCells cells = resolution_of_waves(layout, data);
        log_info("  waves: %.1f cells per wavelength at Scri, and at least %.1f on the way",
                 cells.at_scri, cells.fewest);
    }
    for (int i = 0; i < data->scri_count; i++)
        log_info("  Scri %d: %.1f cells per %s", i + 1, resolution_of_scri(layout, &data->scris[i]),
                 data->scris[i].shape == SCRI_PLANE ? "distance from z = 0" : "radius");
    resolution_warn_of_first_mesh(layout, data);
}

static void print_phases(const Outlook *outlook) {
    log_info("\nMeshes assumed, without what the gradients will add");
    double time = 0;
    for (const Phase *phase = outlook->phases; phase < outlook->phases + outlook->phase_count;
         phase++) {
        log_info("  t = %.4g to %.4g, %s: %.0f blocks on %d levels", time, time + phase->duration,
                 phase->name, block_count(phase->layout), phase->layout->level_count);
        if (phase->report.levels_withheld > 0)
            warning_raise("levels withheld",
                          "from t = %.4g the finest levels are withheld %s, to fit %s a rank; use "
                          "more --ranks, or raise refinement.memory_budget",
                          time,
                          phase->report.hole_levels_withheld ? "even at the holes"
                                                             : "away from the holes",
                          size_text(outlook->budget_bytes).text);
        time += phase->duration;
    }
    if (outlook->problem->ends_after_merger)
        log_info("  The end is an estimate: the run stops a set time after its merger, or once the "
                 "holes have parted.");
}

static void print_costs(const Outlook *outlook, const Load *load, CellCosts costs) {
    const Problem *problem = outlook->problem;
    const int ranks = outlook->ranks;
    double blocks = 0, node_bytes = machine_bytes_per_rank(MPI_COMM_SELF);
    for (int p = 0; p < outlook->phase_count; p++)
        blocks = fmax(blocks, block_count(outlook->phases[p].layout));
    const double cores = (double)ranks * costs.threads;
    bool fits_here = cores <= (double)sysconf(_SC_NPROCESSORS_ONLN);
    char threads[32];
    snprintf(threads, sizeof threads, " of %d threads", costs.threads);
    RankLimits limits = load_rank_limits(outlook, costs);

    log_info("\nForecast for %d rank%s%s: %s", ranks, ranks > 1 ? "s" : "",
             costs.threads > 1 ? threads : "",
             fits_here ? "from a short timing on this machine"
                       : "a model, of more cores like this machine's and a common network");
    log_info("  memory per rank   %s", size_text(load->mesh_bytes + BYTES_BESIDE_MESH).text);
    log_info("  checkpoint size   %s", size_text(blocks * domain_cells_per_block(&problem->domain) *
                                                 problem->system->variables * sizeof(double))
                                           .text);
    log_info("  load balance      %.0f%%", 100 * load->balance);
    log_info("  bytes exchanged   %s", size_text(load->bytes_exchanged).text);
    log_info("  zone-cycles       %.2g", zone_cycles(outlook));
    log_info("  wall time         %s", duration_text(load->seconds).text);
    log_info("  core-hours        %.3g", cores * load->seconds / 3600);
    if (cores > 1 && load->seconds > 0)
        log_info("  efficiency        %.0f%% (a model)",
                 100 * load->work / (cores * load->seconds));
    log_info("  more ranks        work at half efficiency or better up to %d, and do not help "
             "beyond %d (a model)",
             limits.efficient, limits.useful);
    if (fits_here && load->mesh_bytes * ranks > 0.7 * node_bytes)
        log_warning("together these ranks need more than 70%% of this machine's %s; a run here "
                    "would withhold levels",
                    size_text(node_bytes).text);
}

static void print_deepest(const Outlook *outlook, Parameters *parameters, CellCosts costs) {
    Outlook deepest;
    if (outlook_create_deepest(&deepest, parameters, outlook)) {
        Load load = load_forecast(&deepest, costs, deepest.ranks);
        log_info(
            "The gradients may add levels, which cannot be foreseen. With all %d at the centre\n"
            "throughout, it would take %s a rank and %.3g core-hours.",
            deepest.phases[0].layout->level_count,
            size_text(load.mesh_bytes + BYTES_BESIDE_MESH).text,
            (double)deepest.ranks * costs.threads * load.seconds / 3600);
    }
    error_clear(); // that the deepest mesh may not fit is no fault of the input
    outlook_release(&deepest);
}

static void print_experience(const InitialData *data) {
    char *notes = experience_notes(data), *rest = notes;
    for (const char *line; *(line = strsep(&rest, "\n"));)
        log_info("%s", line);
    free(notes);
}

void forecast_report(const ForecastRequest *request, Parameters *parameters, const Setup *setup) {
    warn_of_idle_keys(parameters, setup);
    const Problem *problem = setup->problem;
    InitialData *data = problem->data;
    if (survey_needs_data(problem) && data->solve && !data->solve(data, MPI_COMM_SELF))
        return;
    Outlook outlook;
    if (outlook_create(&outlook, parameters, problem, request->ranks)) {
        log_info("%s is valid.", parameters_name(parameters));
        CellCosts costs = cell_costs_measure(problem, request->threads);
        Load load = load_forecast(&outlook, costs, request->ranks);
        drawing_print(problem, outlook.phases);
        print_levels(&outlook, &load);
        print_resolution(&outlook);
        account_print(data);
        print_phases(&outlook);
        if (*parameter_text(parameters, "refinement.replay"))
            log_warning("this forecast follows the criteria, not refinement.replay");
        print_costs(&outlook, &load, costs);
        print_deepest(&outlook, parameters, costs);
        print_experience(data);
        if (request->svg)
            drawing_save(problem, outlook.phases, request->svg);
    }
    outlook_release(&outlook);
}
