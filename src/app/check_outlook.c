// The meshes that a run will go through: that of its first slice, that of its holes once the gauge
// has settled, and that of their remnant.
#include "app/check.h"

#include "base/error.h"
#include "base/machine.h"
#include "base/memory.h"
#include "base/numeric.h"
#include "evolve/forecast.h"

// Measured on the shipped mergers, in units of the bare mass.
static const double SETTLED_RADIUS = 0.85, SETTLING_TIME = 3;

static void override_number(Parameters *parameters, const char *key, double number) {
    char *text = text_format("%.17g", number);
    parameters_override(parameters, key, text);
    free(text);
}

// The run's own rule, for ranks that do not exist yet: the finest levels go until the rest fits.
static Layout *plan_layout(const Outlook *outlook, Parameters *parameters, const Holes *holes,
                           RefinementReport *report) {
    const int max_level = parameter_integer(parameters, "refinement.max_level");
    Layout *layout = NULL;
    for (int withheld = 0; !layout && !error_pending(); withheld++) {
        Refinement *refinement = refinement_create(parameters, outlook->problem);
        layout = refinement_layout(refinement, MPI_COMM_SELF, NULL, holes, report);
        refinement_destroy(refinement);
        report->levels_withheld += withheld;
        double budget = outlook->budget_bytes;
        if (!layout || load_mesh_bytes(outlook->problem, layout, outlook->ranks, budget) <= budget)
            break;
        if (layout->level_count == 1)
            error_raise(EXIT_BAD_INPUT,
                        "on %d ranks not even the coarsest level fits %.0f MB a rank; use more "
                        "--ranks, or fewer mesh.block_cells or mesh.root_blocks",
                        outlook->ranks, budget / 1e6);
        override_number(parameters, "refinement.max_level", layout->level_count - 2);
        layout_destroy(layout);
        layout = NULL;
    }
    override_number(parameters, "refinement.max_level", max_level);
    return layout;
}

static bool add_phase(Outlook *outlook, Parameters *parameters, Phase phase) {
    RefinementReport later;
    phase.layout = plan_layout(outlook, parameters, &phase.holes,
                               outlook->phase_count == 0 ? &outlook->report : &later);
    if (!phase.layout)
        return false;
    phase.steps = forecast_steps(outlook->problem, phase.layout);
    outlook->phases[outlook->phase_count++] = phase;
    return true;
}

// Until a common horizon: Newton's free fall, or Peters's inspiral as far as the orbit is circular.
static double merger_time(const Puncture *a, const Puncture *b) {
    double mass = a->mass + b->mass, ratio = a->mass * b->mass / square(mass);
    double gap = distance(a->position, b->position), line[3], velocity[3];
    FOR_AXES (d) {
        line[d] = (a->position[d] - b->position[d]) / gap;
        velocity[d] = a->momentum[d] / a->mass - b->momentum[d] / b->mass;
    }
    // A puncture's coordinate distance falls short of the areal one by about the mass.
    double radius = gap + mass;
    double sideways = dot(velocity, velocity) - square(dot(velocity, line));
    double circular = fmin(1, sideways * gap / mass);
    double fall = M_PI / 2 * sqrt(pow(radius, 3) / (2 * mass));
    double inspiral = 5.0 / 256 * pow(radius, 4) / (ratio * pow(mass, 3));
    return fall + pow(circular, 3.5) * inspiral;
}

static double last_merger_time(const InitialData *data) {
    double last = data->puncture_count > 1 ? 0 : INFINITY;
    for (int i = 0; i < data->puncture_count; i++)
        for (int j = 0; j < i; j++)
            last = fmax(last, merger_time(&data->punctures[i], &data->punctures[j]));
    return last;
}

static Holes settled(Holes holes) {
    for (Hole *hole = holes.at; hole < holes.at + holes.count; hole++)
        hole->radius = SETTLED_RADIUS * hole->mass;
    return holes;
}

static Holes merged(const Holes *holes) {
    Holes remnant = {.count = 1};
    for (int i = 0; i < holes->count; i++)
        remnant.at[0].mass += holes->at[i].mass;
    for (int i = 0; i < holes->count; i++)
        FOR_AXES (d)
            remnant.at[0].centre[d] += holes->at[i].mass * holes->at[i].centre[d];
    FOR_AXES (d)
        remnant.at[0].centre[d] /= remnant.at[0].mass;
    return settled(remnant);
}

bool outlook_create(Outlook *outlook, Parameters *parameters, const Problem *problem, int ranks) {
    // Nothing is known of how the ranks will share nodes, so each may have one like this.
    double node_megabytes = 0.7 * machine_bytes_per_rank(MPI_COMM_SELF) / 1e6;
    *outlook = (Outlook){
        .problem = problem,
        .ranks = ranks,
        .budget_bytes =
            1e6 * parameter_real_or(parameters, "refinement.memory_budget", node_megabytes),
    };
    parameters_override(parameters, "refinement.memory_budget", "1e9");

    const InitialData *data = problem->data;
    const Holes holes = holes_from_data(data);
    double end = parameter_real(parameters, "time.end"), settling = end, merger = end;
    if (holes.count > 0 && parameter_integer(parameters, "horizons.every") > 0) {
        merger = fmin(end, last_merger_time(data));
        settling = fmin(merger, SETTLING_TIME * data->mass_scale / holes.count);
    }
    return add_phase(outlook, parameters, (Phase){"first slice", holes, .duration = settling}) &&
           (merger == settling ||
            add_phase(outlook, parameters,
                      (Phase){"horizons grown", settled(holes), .duration = merger - settling})) &&
           (end == merger ||
            add_phase(outlook, parameters,
                      (Phase){"remnant", merged(&holes), .duration = end - merger}));
}

void outlook_release(Outlook *outlook) {
    for (int p = 0; p < outlook->phase_count; p++)
        layout_destroy(outlook->phases[p].layout);
    outlook->phase_count = 0;
}
