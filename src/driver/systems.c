#include "driver/systems.h"

#include "initial_data/exact/exact_data.h"
#include "initial_data/exact/exact_solution.h"
#include "physics/damped/damped.h"
#include "physics/friedrich/friedrich.h"

#include <assert.h>
#include <string.h>

static double lightest_share(const InitialData *data) {
    double share = 1;
    for (int p = 0; p < data->puncture_count; p++)
        share = fmin(share, data->punctures[p].horizon_mass / data->mass_scale);
    return share;
}

static_assert((int)MAX_HOLES <= (int)DAMPED_MAX_HOLES, "the damping must know of every hole");

// kappa1_holes becomes the highest rate that a hole needs, and each hole gets its share of it.
static void suit_kappa1_to_holes(DampedOptions *options, const InitialData *data, double mass) {
    double rates[MAX_HOLES], highest = 0;
    for (int p = 0; p < data->puncture_count; p++) {
        const Puncture *hole = &data->punctures[p];
        rates[p] = damped_kappa1_for_moving_hole(mass * (hole->horizon_mass / data->mass_scale),
                                                 puncture_dimensionless_spin(hole));
        highest = fmax(highest, rates[p]);
    }
    options->kappa1_holes = highest;
    for (int p = 0; p < data->puncture_count; p++) {
        options->holes[p] = (DampedHole){.mass = data->punctures[p].horizon_mass,
                                         .kappa1_share = rates[p] / highest};
        memcpy(options->holes[p].position, data->punctures[p].position,
               sizeof options->holes[p].position);
        if (rates[p] < highest)
            options->hole_count = data->puncture_count;
    }
}

static DampedOptions suited_options(const InitialData *data, double mass) {
    DampedOptions options = damped_defaults(data->scris[0].radius, mass);
    damped_suit_lightest_hole(&options, mass, lightest_share(data));
    if (data->puncture_count > 0)
        suit_kappa1_to_holes(&options, data, mass);
    else
        options.lapse_collapse = 3 / mass;
    return options;
}

static System *create_damped(Parameters *parameters, const InitialData *data) {
    const double mass = parameters_settle(parameters, "system.damping_mass", data->mass_scale);
    DampedOptions o = suited_options(data, mass);
    o.gradient_damping =
        parameters_settle(parameters, "system.gradient_damping", o.gradient_damping);
    o.lapse_collapse = parameters_settle(parameters, "system.lapse_collapse", o.lapse_collapse);
    o.kappa1_holes = parameters_settle(parameters, "system.kappa1_holes", o.kappa1_holes);
    o.kappa1 = parameters_settle(parameters, "system.kappa1", o.kappa1);
    o.kappa2 = parameters_settle(parameters, "system.kappa2", o.kappa2);
    o.eta = parameters_settle(parameters, "system.eta", o.eta);
    o.eta_radius = parameters_settle(parameters, "system.eta_radius", o.eta_radius);
    o.centring = parameters_settle(parameters, "system.centring", o.centring);
    o.lapse_damping = parameters_settle(parameters, "system.lapse_damping", o.lapse_damping);
    o.null_damping = parameters_settle(parameters, "system.null_damping", o.null_damping);
    return damped_create(&o);
}

// Stepping the sources with their time derivatives, rather than setting them, keeps them consistent
// with the other variables within each Runge-Kutta stage, and so keeps the order at refinement
// boundaries.
static void exact_source_rhs(const Friedrich *friedrich, const Jet *jet, Real *rhs) {
    const Real event[4] = {real_of(jet->time), jet->x[0], jet->x[1], jet->x[2]};
    exact_solution_gauge_rhs(friedrich->context, event, rhs + FRIEDRICH_EVOLVED);
}

static System *create_friedrich(Parameters *parameters, const InitialData *data) {
    const char *key = "gauge.sources";
    const ExactSolution *solution = exact_data_solution(data);
    if (parameter_is(parameters, key, "exact") && !solution) {
        parameters_reject(parameters, key, "only minkowski and a3 data have an exact solution");
        return NULL;
    }
    System *system = friedrich_create();
    if (parameter_is(parameters, key, "zero-shift"))
        system->derive = friedrich_zero_shift;
    if (parameter_is(parameters, key, "scri-fixing"))
        system->derive = friedrich_scri_fixing_shift;
    if (exact_data_gauge_is_kept(data, parameters) && !exact_solution_is_stationary(solution)) {
        Friedrich *friedrich = (Friedrich *)system;
        friedrich->source_rhs = exact_source_rhs;
        friedrich->context = solution;
    }
    return system;
}

System *system_create(Parameters *parameters, const InitialData *data) {
    if (!parameter_is(parameters, "system.kind", "auto") &&
        !parameter_is(parameters, "system.kind", data->system)) {
        parameters_reject(parameters, "system.kind",
                          "data.kind = %s is made for the system %s, and cannot be evolved with %s",
                          parameter_text(parameters, "data.kind"), data->system,
                          parameter_text(parameters, "system.kind"));
        return NULL;
    }
    return strcmp(data->system, "damped") == 0 ? create_damped(parameters, data)
                                               : create_friedrich(parameters, data);
}
