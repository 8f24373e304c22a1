// The keys of [refinement], and the defaults that suit the data.
#include "refinement/criteria.h"

// In a shorter one, wider blocks would last too briefly to save much.
static bool is_long_inspiral(const InitialData *data) {
    return data->merger_time > 700 * data->mass_scale;
}

CriteriaOptions criteria_options_read(Parameters *parameters, const Problem *problem) {
    double refine = parameter_real(parameters, "refinement.gradient_refine");
    CriteriaOptions options = {
        .hole_margin = parameters_settle(parameters, "refinement.hole_margin", 0.15),
        .reach = parameters_settle(parameters, "refinement.reach", 0),
        .hole_levels = parameter_integer(parameters, "refinement.hole_levels"),
        .between_width = parameter_real(parameters, "refinement.between_width"),
        .wave_width =
            parameters_settle(parameters, "refinement.wave_width", 10 * problem->hole_width),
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
    return options;
}
