// The keys of [refinement], and the defaults that suit the data.
#include "refinement/criteria.h"

#include "refinement/expected_waves.h"

// In a shorter one, wider blocks would last too briefly to save much. An eccentric one sends out
// short waves at each close pass, and they are still on their way when the holes are far apart
// again.
static bool is_long_inspiral(const InitialData *data) {
    return data->merger_time > 700 * data->mass_scale && is_nearly_circular(data);
}

// The finest level's edge gives a moving hole a slight push. It does not fade with the separation,
// as the waves' torque does, and over many orbits it would delay the merger.
static double suited_margin(const InitialData *data) {
    return is_long_inspiral(data) ? 0.5 : 0.15;
}

// What narrow levels leave in Psi4 and take from the mass would hide weak waves. Beside strong ones
// it is small, and the same cost is better spent on resolution.
static double suited_reach(const InitialData *data) {
    return data->puncture_count == 1 || refinement_for_faint_waves(data) > 1 ? 2.1 : 0;
}

CriteriaOptions criteria_options_read(Parameters *parameters, const Problem *problem) {
    double refine = parameter_real(parameters, "refinement.gradient_refine");
    const double faint = refinement_for_faint_waves(problem->data);
    const double waves = fmax(faint, refinement_for_short_waves(problem->data)) /
                         lengthening_of_waves(problem->data);
    CriteriaOptions options = {
        .hole_margin =
            parameters_settle(parameters, "refinement.hole_margin", suited_margin(problem->data)),
        .reach = parameters_settle(parameters, "refinement.reach", suited_reach(problem->data)),
        .heavy_hole_factor = parameters_settle(parameters, "refinement.heavy_hole_factor", faint),
        .hole_levels = parameter_integer(parameters, "refinement.hole_levels"),
        .between_width = parameter_real(parameters, "refinement.between_width"),
        .wave_width = parameters_settle(parameters, "refinement.wave_width",
                                        10 * problem->hole_width / waves),
        .wide_separation = parameters_settle(parameters, "refinement.wide_separation",
                                             is_long_inspiral(problem->data) ? 6 : 0),
        .scri_width = parameter_real(parameters, "refinement.scri_width"),
        .inner_scri_width = parameter_real(parameters, "refinement.inner_scri_width"),
        .gradient_refine = refine,
        // Not settled, since it must follow a gradient_refine that a restart changes.
        .gradient_coarsen =
            parameter_real_or(parameters, "refinement.gradient_coarsen", 0.7 * refine),
        .box_level = parameter_integer(parameters, "refinement.box_level"),
    };
    parameter_vector(parameters, "refinement.box_lower", options.box.lower);
    parameter_vector(parameters, "refinement.box_upper", options.box.upper);
    FOR_AXES (d) {
        options.box.lower[d] -= problem->data->origin[d];
        options.box.upper[d] -= problem->data->origin[d];
    }
    return options;
}
