#include "driver/systems.h"

#include "driver/friedrich_gauge.h"
#include "physics/damped/damped.h"

#include <assert.h>
#include <string.h>

static double lightest_share(const InitialData *data, bool by_horizon) {
    double share = 1;
    for (int p = 0; p < data->puncture_count; p++)
        share =
            fmin(share, (by_horizon ? data->punctures[p].horizon_mass : data->punctures[p].mass) /
                            data->mass_scale);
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
    damped_suit_lightest_hole(&options, mass, lightest_share(data, true));
    if (data->puncture_count > 0)
        suit_kappa1_to_holes(&options, data, mass);
    else
        options.lapse_collapse = 3 / mass;
    return options;
}

static DampedOptions first_release_options(const InitialData *data, double mass) {
    DampedOptions options = damped_defaults(data->scris[0].radius, mass);
    damped_suit_lightest_hole(&options, mass, lightest_share(data, false));
    options.centring = 6 / options.scri_radius;
    options.gradient_damping = 0;
    return options;
}

static System *create_damped(const Parameters *parameters, const InitialData *data) {
    const double mass = parameter_real_or(parameters, "system.damping_mass", data->mass_scale);
    DampedOptions o = parameters_from_first_release(parameters) ? first_release_options(data, mass)
                                                                : suited_options(data, mass);
    o.gradient_damping =
        parameter_real_or(parameters, "system.gradient_damping", o.gradient_damping);
    o.lapse_collapse = parameter_real_or(parameters, "system.lapse_collapse", o.lapse_collapse);
    o.kappa1_holes = parameter_real_or(parameters, "system.kappa1_holes", o.kappa1_holes);
    o.kappa1 = parameter_real_or(parameters, "system.kappa1", o.kappa1);
    o.kappa2 = parameter_real_or(parameters, "system.kappa2", o.kappa2);
    o.eta = parameter_real_or(parameters, "system.eta", o.eta);
    o.eta_radius = parameter_real_or(parameters, "system.eta_radius", o.eta_radius);
    o.centring = parameter_real_or(parameters, "system.centring", o.centring);
    o.lapse_damping = parameter_real_or(parameters, "system.lapse_damping", o.lapse_damping);
    o.null_damping = parameter_real_or(parameters, "system.null_damping", o.null_damping);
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
