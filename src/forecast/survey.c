// The steps of a phase, and how much of each level they touch. The damped system's data all lie
// near one hyperboloid, so they need no solve; the other system's must be looked at.
#include "forecast/forecast.h"

#include "base/numeric.h"
#include "evolve/beyond_scri.h"
#include "evolve/step_plan.h"
#include "mesh/lattice.h"
#include "physics/tensor.h"

enum { SIDE = 5, MOST_BLOCKS = 200 };

typedef struct {
    double time, frequency, points, stepped;
} SpeedSurvey;

static void survey_point(SpeedSurvey *survey, const Problem *problem, int level,
                         const double point[3]) {
    const System *system = problem->system;
    double values[MAX_VARIABLES];
    const InitialData *data = problem->data;
    data->fill(data, 1, (const double(*)[3])point, values);
    survey->points++;
    if (values[system->Omega_index] <= problem->options.Omega_off &&
        !beyond_scri_advects(&problem->options))
        return;
    if (data->exact)
        data->exact(data, survey->time, 1, (const double(*)[3])point, values);
    Real x[3] = {real_of(point[0]), real_of(point[1]), real_of(point[2])}, u[MAX_VARIABLES];
    for (int v = 0; v < system->variables; v++)
        u[v] = real_of(values[v]);
    Real frequency = step_plan_frequency(&problem->options, domain_spacing(&problem->domain, level),
                                         x, u[system->Omega_index], &u[system->shift_index],
                                         system->speeds(system, x, u));
    survey->frequency = larger(survey->frequency, frequency[0]);
    survey->stepped++;
}

static void survey_block(SpeedSurvey *survey, const Problem *problem, BlockId block) {
    Box box = block_box(&problem->domain, block);
    FOR_BOX (at, ((const int[]){SIDE, SIDE, SIDE})) {
        double x[3] = {0};
        FOR_AXES (d)
            if (problem->domain.axis[d] != AXIS_KILLING)
                x[d] = box.lower[d] + (box.upper[d] - box.lower[d]) * (at[d] + 0.5) / SIDE;
        survey_point(survey, problem, block.level, x);
    }
}

// Fitted to inspirals: the share by which a hole's own shift raises the frequencies at its middle,
// and by which the distortion of its metric does, over its dimensionless spin squared.
static const double RISE_BY_SHIFT = 0.13, RISE_BY_SPIN = 0.22;

// On the static hyperboloid, with chi = psi^-4 and the lapse psi^-2 about each hole. The lapse's
// waves are the fastest, or else the shift's, which have unit speed.
static Real modelled_frequency(const Problem *problem, const Holes *holes, double spacing,
                               const Real x[3]) {
    const double L = problem->data->scris[0].radius;
    const Real Omega = 1 - inner(x, x) / square(L);
    Real psi = real_of(1), rise = {0}, shift[3];
    FOR_AXES (d)
        shift[d] = -2 * x[d] / L;
    for (const Hole *hole = holes->at; hole < holes->at + holes->count; hole++) {
        Real arm[3];
        FOR_AXES (d)
            arm[d] = x[d] - hole->centre[d];
        const Real depth = hole->mass / (2 * real_sqrt(inner(arm, arm)) + spacing);
        psi += depth;
        rise += depth * (RISE_BY_SHIFT + RISE_BY_SPIN * square(hole->dimensionless_spin));
    }
    const Real chi = 1 / real_square(psi * psi), lapse = (2 - Omega) / (psi * psi);
    const Real speed = real_sqrt(real_at_least(chi * lapse * real_at_least(lapse, 2), 1));
    const Speeds speeds = {.wave = speed, .mean_wave = speed, .near_hole = system_near_hole(chi)};
    return (1 + rise / psi) *
           step_plan_frequency(&problem->options, spacing, x, Omega, shift, speeds);
}

static double modelled_level_frequency(const Problem *problem, const Phase *phase, int level) {
    const LayoutLevel *blocks = &phase->layout->levels[level];
    const double spacing = domain_spacing(&problem->domain, level);
    double highest = 0;
    // Each lane takes a block, and those left over repeat the last.
    for (int first = 0; first < blocks->count; first += SIMD_WIDTH) {
        Real lower[3], width[3];
        for (int lane = 0; lane < SIMD_WIDTH; lane++) {
            const int b = (int)fmin(first + lane, blocks->count - 1);
            const Box box = block_box(&problem->domain, blocks->blocks[b]);
            FOR_AXES (d) {
                lower[d][lane] = box.lower[d];
                width[d][lane] = box.upper[d] - box.lower[d];
            }
        }
        FOR_BOX (at, ((const int[]){SIDE, SIDE, SIDE})) {
            Real x[3] = {{0}, {0}, {0}};
            FOR_AXES (d)
                if (problem->domain.axis[d] != AXIS_KILLING)
                    x[d] = lower[d] + width[d] * (double)at[d] / (SIDE - 1);
            const Real frequency = modelled_frequency(problem, &phase->holes, spacing, x);
            for (int lane = 0; lane < SIMD_WIDTH; lane++)
                highest = larger(highest, frequency[lane]);
        }
    }
    return highest;
}

bool survey_needs_data(const Problem *problem) {
    return !problem->system->holds_hyperboloid;
}

void survey_phase(const Problem *problem, Phase *phase, int step_multiple) {
    const Layout *layout = phase->layout;
    // Speeds change as the run goes. Where that is known, its start, middle and end are averaged.
    const int moments = problem->data->exact ? 3 : 1;
    double frequencies[MAX_LEVELS] = {0};
    for (int l = 0; l < layout->level_count; l++) {
        if (!survey_needs_data(problem)) {
            frequencies[l] = modelled_level_frequency(problem, phase, l);
            continue;
        }
        for (int moment = 0; moment < moments; moment++) {
            const LayoutLevel *level = &layout->levels[l];
            SpeedSurvey survey = {.time = problem->data->start_time + phase->duration * moment / 2};
            for (int b = 0; b < level->count; b += 1 + level->count / MOST_BLOCKS * 2)
                survey_block(&survey, problem, level->blocks[b]);
            frequencies[l] += survey.frequency / moments;
            phase->frozen[l] = 1 - survey.stepped / survey.points;
        }
    }
    phase->steps =
        step_plan_choose(&problem->options, layout, frequencies, problem->interval, step_multiple);
}
