#include "convergence/numbers.h"

#include "base/numeric.h"
#include "convergence/findings.h"
#include "monitors/monitor.h"

#include <string.h>

// What a finer mesh does not improve, as a share of the mass and of the radiated energy. The
// initial data and the horizons are series of harmonics, and the fluxes are sums over rows. A
// momentum is a small difference between large fluxes, and so is known no better than the energy.
static const double bondi_accuracy = 1e-7, horizon_accuracy = 5e-7, flux_accuracy = 5e-6;

typedef struct {
    double mass, radiated;
} Scales;

// The runs' waveforms end at different Bondi times, so the last that they share counts.
static bool compare_fluxes(Compared runs, Scales scales, json_t *record) {
    const double accuracy = flux_accuracy * scales.radiated;
    const struct {
        const char *name;
        int column, components;
        double accuracy;
    } fluxes[] = {{"radiated_energy", 2, 1, accuracy},
                  {"radiated_momentum", 3, 3, accuracy},
                  {"radiated_angular_momentum", 6, 3, accuracy * scales.mass}};
    if (!(member_number(&runs.at[0], "bondi_time") > 0))
        return true;
    TableRows tables[MAX_COMPARED];
    const bool found = compared_read_tables(runs, "scri1.asc", 9, tables);
    for (int f = 0; found && f < COUNT_OF(fluxes); f++) {
        double values[MAX_COMPARED] = {0};
        for (int run = 0; run < runs.count; run++) {
            const double *last = table_row(&tables[run], tables[run].count - 1);
            for (int c = 0; c < fluxes[f].components; c++)
                values[run] = hypot(values[run], last[fluxes[f].column + c]);
            summary_set(record, "bondi_time", last[0]);
        }
        findings_add_number(record, runs, fluxes[f].name, values, fluxes[f].accuracy,
                            richardson_of_differences);
    }
    compared_release_tables(tables);
    return found;
}

// A result that no run has is left out. One that only some have does not converge.
static void compare_summaries(Compared runs, Scales scales, json_t *record) {
    const double mass = scales.mass;
    const struct {
        const char *name, *path;
        double accuracy;
        bool vanishes, over_mass_squared;
    } results[] = {
        {"kick", "balance.kick", .accuracy = flux_accuracy * scales.radiated / mass},
        {"bondi_mass_initial", "bondi_mass_initial", .accuracy = bondi_accuracy * mass},
        {"final_mass", "balance.horizon_mass", .accuracy = horizon_accuracy * mass},
        {"final_spin", "balance.horizon_spin", .accuracy = horizon_accuracy * square(mass)},
        {"final_dimensionless_spin", "balance.horizon_spin", horizon_accuracy,
         .over_mass_squared = true},
        {"scattering_angle_degrees", "scattering.angle_degrees", .accuracy = 0},
        {"constraints", "constraints.total.l2", .vanishes = true},
        {"exact_error", "exact_error", .vanishes = true}};
    for (int r = 0; r < COUNT_OF(results); r++) {
        double values[MAX_COMPARED] = {0};
        for (int run = 0; run < runs.count; run++) {
            values[run] = member_number(&runs.at[run], results[r].path);
            // The runs of a release have the fluxes' kick under its name alone.
            if (isnan(values[run]) && strcmp(results[r].name, "kick") == 0)
                values[run] = member_number(&runs.at[run], "kick");
            if (results[r].over_mass_squared)
                values[run] /= square(member_number(&runs.at[run], "balance.horizon_mass"));
        }
        if (!isnan(values[0]) || !isnan(values[1]) || !isnan(values[2]))
            findings_add_number(record, runs, results[r].name, values, results[r].accuracy,
                                results[r].vanishes ? richardson_of_errors
                                                    : richardson_of_differences);
    }
}

bool converge_numbers(Compared runs, json_t *record) {
    const Scales scales = {fabs(member_number(&runs.at[FINEST], "bondi_mass_initial")),
                           member_number(&runs.at[FINEST], "radiated_energy")};
    if (!compare_fluxes(runs, scales, record))
        return false;
    compare_summaries(runs, scales, record);
    return true;
}
