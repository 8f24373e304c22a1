// The meshes that a run will go through: that of its first slice, those of its holes as they
// approach, and that of their remnant.
#include "forecast/forecast.h"

#include "base/machine.h"
#include "base/memory.h"
#include "base/numeric.h"
#include "driver/ending.h"
#include "initial_data/binary/binary.h"
#include "initial_data/bowen_york/flat_map.h"
#include "refinement/hole_size.h"

// Rough fits to the shipped mergers: the horizons' coordinate radius and the time in which they
// grow to it, over the mass.
static const double SETTLED_RADIUS = 0.85, LONE_RADIUS = 1, SETTLING_TIME = 3;

// Beyond the spin 0.7 a settled horizon's radius falls faster than its size. Measured: it is 0.78
// masses at the spin 0.68, and 0.47 at 0.91.
static double settled_size(double mass, double dimensionless_spin) {
    const double size = size_of_horizon(mass, dimensionless_spin);
    return size * fmin(1, square(size / (0.85 * mass)));
}

static void override_corner(Parameters *parameters, const char *key, const InitialData *data,
                            double offset) {
    double x[3];
    position_for_user(data, (double[]){offset, offset, offset}, x);
    char *text = text_format("%.17g %.17g %.17g", x[0], x[1], x[2]);
    parameters_override(parameters, key, text);
    free(text);
}

static bool add_phase(Outlook *outlook, Parameters *parameters, Phase phase) {
    double begin = 0;
    for (int p = 0; p < outlook->phase_count; p++)
        begin += outlook->phases[p].duration;
    const double typical_time = begin > 0 ? begin + phase.duration / 2 : 0;
    Refinement *refinement = refinement_create(parameters, outlook->problem);
    phase.layout = refinement_forecast(refinement, outlook->ranks, outlook->budget_bytes,
                                       &phase.holes, typical_time, &phase.report);
    refinement_destroy(refinement);
    if (!phase.layout)
        return false;
    survey_phase(outlook->problem, &phase, parameter_integer(parameters, "time.step_multiple"));
    outlook->phases[outlook->phase_count++] = phase;
    return true;
}

static void absorb(Puncture *hole, const Puncture *other) {
    hole->horizon_mass += other->horizon_mass;
    FOR_AXES (d) {
        hole->position[d] +=
            other->horizon_mass / hole->horizon_mass * (other->position[d] - hole->position[d]);
        hole->momentum[d] += other->momentum[d];
    }
}

// The nearest two holes orbit as if alone, and the others see them as one.
static double last_merger_time(const InitialData *data) {
    if (data->merger_time > 0 || data->puncture_count < 2)
        return data->merger_time;
    Puncture holes[MAX_HOLES];
    flat_unmap(data->punctures, data->puncture_count, data->scris[0].radius, holes);
    double last = 0;
    for (int count = data->puncture_count; count > 1; count--) {
        Puncture *first = &holes[0], *second = &holes[1];
        for (Puncture *b = holes; b < holes + count; b++)
            for (Puncture *a = holes; a < b; a++)
                if (distance(a->position, b->position) <
                    distance(first->position, second->position)) {
                    first = a;
                    second = b;
                }
        if (distance(first->position, second->position) > 0) {
            const Binary pair = binary_of_punctures(first, second);
            last = fmax(last, binary_merger_time(&pair));
        }
        absorb(first, second);
        *second = holes[count - 1];
    }
    return last;
}

// As the horizon tracker will give them.
static Holes settled(const Problem *problem) {
    Holes holes = holes_from_data(problem->data);
    for (int i = 0; i < holes.count; i++) {
        const Puncture *puncture = &problem->data->punctures[i];
        holes.at[i].mass = puncture->horizon_mass;
        holes.at[i].dimensionless_spin = puncture_dimensionless_spin(puncture);
        holes.at[i].radius = (holes.count > 1 ? SETTLED_RADIUS : LONE_RADIUS) *
                             settled_size(puncture->horizon_mass, holes.at[i].dimensionless_spin);
    }
    return holes;
}

static Holes merged(const Holes *holes) {
    Holes remnant = {.count = 1};
    Hole *hole = remnant.at;
    if (holes->count == 1)
        return *holes;
    for (int i = 0; i < holes->count; i++) {
        hole->mass += holes->at[i].mass;
        hole->punctures |= holes->at[i].punctures;
    }
    for (int i = 0; i < holes->count; i++)
        FOR_AXES (d)
            hole->centre[d] += holes->at[i].mass / hole->mass * holes->at[i].centre[d];
    hole->radius = LONE_RADIUS * hole->mass;
    return remnant;
}

static Holes remnant_of(const InitialData *data, const Holes *holes) {
    Holes remnant = merged(holes);
    if (data->is_binary) {
        const Binary binary = binary_of_punctures(&data->punctures[0], &data->punctures[1]);
        Hole *hole = remnant.at;
        hole->dimensionless_spin = binary_remnant_spin(&binary);
        hole->radius = LONE_RADIUS * settled_size(hole->mass, hole->dimensionless_spin);
    }
    return remnant;
}

// The separation over the first one, of a pair that comes in and leaves at a steady speed. It ends
// where a hole is half way to Scri.
static double passing_separation(const InitialData *data, double time) {
    const Course *course = &data->course;
    const double first = distance(data->punctures[0].position, data->punctures[1].position);
    const double inward = fmax(first - course->closest, 0),
                 outward = course->widest - course->closest;
    const double gone = (inward + outward) * time / fmax(course->time, data->mass_scale);
    return fmin(course->closest + fabs(gone - inward), data->scris[0].radius / 2) / first;
}

// The holes part of the way along their course, at `nearer` times their first distances. How many
// blocks a hole needs depends on where it sits among them, so each is also carried along its orbit.
static Holes moved(const InitialData *data, Holes holes, double part, double nearer) {
    const Hole middle = merged(&holes).at[0];
    for (int i = 0; i < holes.count; i++) {
        Hole *hole = &holes.at[i];
        double arm[3], sideways[3];
        FOR_AXES (d)
            arm[d] = hole->centre[d] - middle.centre[d];
        const double *momentum = data->punctures[i].momentum;
        double length = sqrt(dot(arm, arm));
        FOR_AXES (d)
            sideways[d] =
                length > 0 ? momentum[d] - dot(momentum, arm) / square(length) * arm[d] : 0;
        double speed = sqrt(dot(sideways, sideways));
        bool orbits = speed > 1e-6 * hole->mass;
        double angle = orbits ? M_PI * part : 0;
        FOR_AXES (d) {
            double ahead = orbits ? length * sideways[d] / speed : 0;
            hole->centre[d] =
                middle.centre[d] + nearer * (cos(angle) * arm[d] + sin(angle) * ahead);
        }
    }
    return holes;
}

static bool add_phases(Outlook *outlook, Parameters *parameters) {
    const InitialData *data = outlook->problem->data;
    const Holes holes = holes_from_data(data), later = settled(outlook->problem);
    const bool parts = ending_awaits_parting(data);
    const double end = outlook->problem->end, merger = parts ? end : last_merger_time(data);
    double time = holes.count ? fmin(end, SETTLING_TIME * data->mass_scale / holes.count) : end;
    bool planned = add_phase(outlook, parameters, (Phase){"first slice", holes, .duration = time});
    // Many holes sit in all ways among the blocks at once, and their meshes take long to plan.
    const int phases = holes.count > APPROACH_PHASES ? 1 : APPROACH_PHASES;
    for (int i = 0; i < phases && holes.count > 1 && planned; i++) {
        double until = fmin(end, merger * (i + 1) / phases);
        if (until <= time)
            continue;
        const double part = (i + 0.5) / phases;
        const double nearer = parts ? passing_separation(data, part * end) : 1 - 0.6 * pow(part, 3);
        planned = add_phase(outlook, parameters,
                            (Phase){parts ? "passing" : "approach",
                                    moved(data, later, part, nearer), .duration = until - time});
        time = until;
    }
    if (planned && time < end)
        planned = add_phase(outlook, parameters,
                            (Phase){"one hole", remnant_of(data, &later), .duration = end - time});
    return planned;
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
    return add_phases(outlook, parameters);
}

bool outlook_create_deepest(Outlook *deepest, Parameters *parameters, const Outlook *outlook) {
    int max_level = parameter_integer(parameters, "refinement.max_level");
    *deepest = (Outlook){0};
    if (parameter_real(parameters, "refinement.gradient_refine") == 0 ||
        parameter_integer(parameters, "refinement.box_level") > 0 ||
        max_level < outlook->phases[0].layout->level_count ||
        outlook->phases[0].report.levels_withheld)
        return false;
    parameters_override_number(parameters, "refinement.box_level", max_level);
    double reach = 3 * domain_block_width(&outlook->problem->domain, max_level);
    override_corner(parameters, "refinement.box_lower", outlook->problem->data, -reach);
    override_corner(parameters, "refinement.box_upper", outlook->problem->data, reach);
    return outlook_create(deepest, parameters, outlook->problem, outlook->ranks);
}

void outlook_release(Outlook *outlook) {
    for (int p = 0; p < outlook->phase_count; p++)
        layout_destroy(outlook->phases[p].layout);
    outlook->phase_count = 0;
}
