#include "driver/systems.h"

#include "driver/friedrich_gauge.h"
#include "physics/damped/damped.h"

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
                                               : friedrich_create_with_gauge(parameters, data);
}
