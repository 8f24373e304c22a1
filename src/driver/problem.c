#include "driver/problem.h"

#include "base/memory.h"
#include "base/numeric.h"
#include "driver/ending.h"
#include "driver/grid.h"
#include "driver/systems.h"
#include "evolve/beyond_scri.h"
#include "refinement/hole_size.h"

#include <string.h>

// Checkpoints and field files are numbered with six digits.
enum { MOST_INTERVALS = 999999 };

// What a narrow layer does to the waves comes back across Scri as noise. So around the hyperboloid,
// where Omega = 1 - r^2 / L^2, the layer is as wide as the grid allows, up to where the data end.
// The margin is half a cell of the smallest blocks, so that a resolution series has one layer.
static double widest_layer(const Problem *problem) {
    const Domain *domain = &problem->domain;
    const double edge = domain->lower[2] + (domain->roots[2] - 1.0 / 16) * domain->root_width;
    const double Omega = 1 - square(edge / problem->data->scris[0].radius);
    return fmin(problem->data->Omega_off, fmax(-2.2, 0.99 * Omega));
}

static void choose_layer(Parameters *parameters, Problem *problem) {
    static const char *const names[] = {[BEYOND_RELAX] = "relax",
                                        [BEYOND_FREEZE] = "freeze",
                                        [BEYOND_ADVECT] = "advect",
                                        [BEYOND_MIXED] = "mixed"};
    const InitialData *data = problem->data;
    const char *name = parameters_settle_text(parameters, "beyond_scri.treatment", data->treatment);
    for (int i = 0; i < COUNT_OF(names); i++)
        if (strcmp(name, names[i]) == 0)
            problem->options.treatment = (Treatment)i;
    const bool wide = problem->system->holds_hyperboloid;
    problem->options.Omega_off = parameters_settle(parameters, "beyond_scri.omega_off",
                                                   wide ? widest_layer(problem) : data->Omega_off);
    // alpha has three continuous derivatives, which would limit the order if it began on Scri.
    problem->options.Omega_on = parameters_settle(
        parameters, "beyond_scri.omega_on", wide ? problem->options.Omega_off / 8 : data->Omega_on);
    if (problem->options.Omega_off >= problem->options.Omega_on)
        parameters_reject(parameters, "beyond_scri.omega_off",
                          "must be below beyond_scri.omega_on, which is %g",
                          problem->options.Omega_on);
    if (problem->system->holds_hyperboloid && !beyond_scri_advects(&problem->options))
        problem->domain.frozen_radius =
            data->scris[0].radius * sqrt(1 - problem->options.Omega_off);
}

static void choose_scheme(Parameters *parameters, Problem *problem) {
    const bool has_holes = problem->data->puncture_count > 0;
    problem->options.order = (int)parameters_settle(parameters, "mesh.order", has_holes ? 8 : 6);
    if (problem->options.order == 7)
        parameters_reject(parameters, "mesh.order", "must be 6 or 8");
    else if (problem->options.order == 8 && !problem->system->second_order)
        parameters_reject(parameters, "mesh.order", "the system %s has only order 6",
                          problem->system->name);
    problem->options.dissipation = parameter_real(parameters, "mesh.dissipation");
    problem->options.shift_dissipation = parameter_real(parameters, "mesh.shift_dissipation");
    problem->options.steps_at_limit = has_holes && !domain_is_axisymmetric(&problem->domain);
    problem->options.courant =
        parameters_settle(parameters, "time.courant", problem->options.steps_at_limit ? 1 : 0.9);
}

// A power of two, so that round end times are whole intervals. Light holes among many merge with
// each other in some ten of their own masses, and each common horizon must be found before the
// next.
static double suited_interval(const InitialData *data) {
    double time = data->mass_scale;
    if (data->puncture_count > 2)
        time = fmin(time, 8 * smallest_puncture_size(data));
    return exp2(round(log2(time)));
}

static void choose_end(Parameters *parameters, Problem *problem) {
    const InitialData *data = problem->data;
    problem->ends_after_merger = (data->is_binary || ending_awaits_parting(data)) &&
                                 !parameter_given(parameters, "time.end");
    if (parameter_given(parameters, "time.end"))
        problem->end = parameter_real(parameters, "time.end");
    else if (data->is_binary)
        problem->end = problem_end_after_merger(problem, data->merger_time);
    else if (ending_awaits_parting(data))
        problem->end = ceil(ending_expected_parting(data) / problem->interval) * problem->interval;
    else
        parameters_reject(parameters, "time.end",
                          "time.end is missing, and only a pair on a flat slice ends by itself; "
                          "give end in [time]");
    const double searches = parameter_integer(parameters, "horizons.every") * problem->interval;
    if (problem->ends_after_merger && (searches == 0 || searches > problem->end))
        parameters_reject(parameters, "horizons.every",
                          "the run ends by itself only after a search has found the common "
                          "horizon; search more often, or give time.end");
    if (problem->end > MOST_INTERVALS * problem->interval)
        parameters_reject(parameters, "time.end",
                          "that is %.3g intervals of %g, and the limit is %d; give an earlier end "
                          "or a longer time.interval",
                          problem->end / problem->interval, problem->interval, MOST_INTERVALS);
}

// Light takes L / 2 to Scri. The strain peaks some 20 M after the common horizon forms, and the
// remnant's frame is read once the ringdown has died away.
double problem_end_after_merger(const Problem *problem, double merger_time) {
    const InitialData *data = problem->data;
    const double end = merger_time + data->scris[0].radius / 2 + 120 * data->mass_scale;
    return ceil(end / problem->interval) * problem->interval;
}

static void fill_from_data(const void *source, int count, const double (*x)[3], double *u) {
    const InitialData *data = source;
    data->fill(data, count, x, u);
}

static void point_options_at(Problem *problem) {
    const InitialData *data = problem->data;
    problem->options = (EvolutionOptions){.system = problem->system,
                                          .domain = &problem->domain,
                                          .mass_scale = data->mass_scale,
                                          .start_time = data->start_time,
                                          .scri_count = data->scri_count,
                                          .scris = data->scris,
                                          .first_slice = {fill_from_data, data}};
}

Problem *problem_create(Parameters *parameters) {
    Problem *problem = NEW(Problem, 1);
    problem->data = initial_data_create(parameters);
    if (problem->data)
        problem->system = system_create(parameters, problem->data);
    if (!problem->data || !problem->system) {
        problem_destroy(problem);
        return NULL;
    }
    point_options_at(problem);
    grid_choose(parameters, problem);
    choose_layer(parameters, problem);
    choose_scheme(parameters, problem);
    problem->interval =
        parameters_settle(parameters, "time.interval", suited_interval(problem->data));
    choose_end(parameters, problem);
    return problem;
}

void problem_destroy(Problem *problem) {
    if (!problem)
        return;
    free(problem->system);
    if (problem->data)
        problem->data->destroy(problem->data);
    free(problem);
}
