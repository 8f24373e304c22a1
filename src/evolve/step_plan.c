#include "evolve/step_plan.h"

#include "base/error.h"
#include "base/threads.h"
#include "evolve/beyond_scri.h"
#include "evolve/state.h"
#include "evolve/stencil.h"
#include "physics/tensor.h"

// How far RK4's region of stability reaches along the imaginary axis.
#define RK4_LIMIT 2.828

// A moving hole gains about this much shift, summed over the axes, within a few of its masses of a
// first slice that has none. For a light hole that is within one interval.
#define COMING_SHIFT 0.3

// Scri is read after each step of the coarsest level. This gives over 7 readings in a period of the
// ringdown's (4, 4) mode.
#define READINGS_PER_MASS 1.4

// Frequencies beyond this many per cell mean that the fields are blowing up.
#define ABSURD_FREQUENCY 1e4

// One level may take no more steps than this in an interval.
#define MOST_STEPS 1e8

// How many substeps more than it needs a level may take.
#define SPARE_SUBSTEPS 2

// Where steps are at their limit, a level meets the next finer one at least once in this many of
// its steps. With more, the finer level's buffer zone would be extrapolated too far back in time.
#define MOST_STEPS_APART 3

// What the stencils multiply a wave by, times the spacing. The fastest mode lies between the
// wavenumber where the first derivative peaks and the grid's highest.
typedef struct {
    double first, root_of_second, dissipation, seventh;
} Symbols;
_Static_assert(REACH == 2, "these are the symbols of differences.h");
enum { WAVENUMBERS = 5 };
static const Symbols sixth_order[WAVENUMBERS] = {
    {1.586, 1.884, 0.212, 0}, // wavenumber 1.936
    {1.509, 2.092, 0.398, 0}, // wavenumber 2.2
    {1.217, 2.281, 0.658, 0}, // wavenumber 2.5
    {0.720, 2.407, 0.889, 0}, // wavenumber 2.8
    {0.000, 2.459, 1.000, 0}, // wavenumber pi
};
static const Symbols eighth_order[WAVENUMBERS] = {
    {1.731, 1.996, 0.273, 21.646}, // wavenumber 2.033
    {1.667, 2.174, 0.439, 26.867}, // wavenumber 2.25
    {1.416, 2.346, 0.658, 27.976}, // wavenumber 2.5
    {0.861, 2.490, 0.889, 19.634}, // wavenumber 2.8
    {0.000, 2.550, 1.000, 0.000},  // wavenumber pi
};

// How far RK4's region of stability reaches towards an eigenvalue whose real part is this share of
// its size. The lines lie just inside the region.
static Real rk4_reach(Real decay_share) {
    const Real rising = real_at_most(RK4_LIMIT + 1.2 * decay_share, 2.94);
    const Real falling = real_at_least(3.2 - 1.25 * decay_share, 2.6);
    return real_select(rising < falling, rising, falling);
}

Real step_plan_frequency(const EvolutionOptions *options, double spacing, const Real x[3],
                         Real Omega, const Real shift[3], Speeds speeds) {
    Real alpha = beyond_scri_alpha(options, Omega), outflow[3] = {{0}, {0}, {0}};
    if (beyond_scri_advects(options))
        beyond_scri_outflow(options, x, outflow);
    const Symbols *symbols = options->order == 8 ? eighth_order : sixth_order;
    const Real near_hole = options->order == 8 ? speeds.near_hole : (Real){0};
    Real advection = {0}, dissipation = {0};
    int dimensions = 0;
    FOR_AXES (d) {
        if (options->domain->axis[d] == AXIS_KILLING)
            continue;
        advection += real_abs(alpha * shift[d] - (1 - alpha) * outflow[d]);
        dissipation += dissipation_strength(options, shift[d], near_hole);
        dimensions++;
    }
    if (options->steps_at_limit)
        advection = real_larger(advection, COMING_SHIFT * near_hole);
    // Next to the axis, the terms in 1 / x are as fast as differences along two more axes.
    if (domain_is_axisymmetric(options->domain))
        dimensions += 2;
    Real waves =
        sqrt(dimensions) * alpha * (options->steps_at_limit ? speeds.mean_wave : speeds.wave);
    Real damping = alpha * speeds.damping + (1 - alpha) * beyond_scri_relaxation_rate(options);
    Real highest = {0};
    for (const Symbols *at = symbols; at < symbols + WAVENUMBERS; at++) {
        double wave_symbol = options->system->second_order ? at->root_of_second : at->first;
        Real advection_symbol = at->first + LOPSIDEDNESS * at->seventh * near_hole;
        Real oscillation = (advection_symbol * advection + wave_symbol * waves) / spacing;
        Real decay = at->dissipation * dissipation / spacing + damping;
        Real squared = oscillation * oscillation + decay * decay;
        if (options->steps_at_limit)
            squared *= real_square(RK4_LIMIT / rk4_reach(decay / real_sqrt(squared)));
        highest = real_select(squared < highest, highest, squared);
    }
    return real_sqrt(highest);
}

typedef struct {
    const Layout *layout;
    double needed[MAX_LEVELS], step_cost[MAX_LEVELS];
    double least_from[MAX_LEVELS + 1]; // no chain costs less, on that level and the finer ones
    int most_apart;
    KeyMap reached; // from a level's and the coarsest level's steps to a place in `cheapest`
    LIST(double) cheapest;
    StepPlan trial, best;
    double best_cost;
} ChainSearch;

// Of all chains so far that end in those steps. Without this the search grows exponentially.
static bool is_cheapest(ChainSearch *search, int level, int steps, double cost) {
    const int key[3] = {level, steps, search->trial.steps[0]};
    const int place = search->cheapest.at ? key_map_get(&search->reached, key) : -1;
    if (place >= 0 && search->cheapest.at[place] <= cost)
        return false;
    key_map_set(&search->reached, key, search->cheapest.count);
    LIST_PUSH(search->cheapest, cost);
    return true;
}

// NOLINTNEXTLINE(misc-no-recursion): once for each level
static void try_steps(ChainSearch *search, int level, int steps, double cost_before) {
    const double cost = cost_before + steps * search->step_cost[level];
    search->trial.steps[level] = steps;
    if (cost + search->least_from[level + 1] >= search->best_cost ||
        !is_cheapest(search, level, steps, cost))
        return;
    if (level + 1 == search->layout->level_count) {
        search->best = search->trial;
        search->best_cost = cost;
        return;
    }
    for (int apart = 1; apart <= search->most_apart; apart++) {
        if (steps / search->trial.steps[0] % apart != 0)
            continue;
        const int meetings = steps / apart;
        const int fewest = (int)fmax(apart, ceil(search->needed[level + 1] / meetings));
        for (int substeps = fewest; substeps <= fewest + SPARE_SUBSTEPS; substeps++)
            if (substeps == fewest || (double)meetings * substeps <= MOST_STEPS)
                try_steps(search, level + 1, meetings * substeps, cost);
    }
}

// A few more steps of a cheap coarse level can save many of the finest.
StepPlan step_plan_choose(const EvolutionOptions *options, const Layout *layout,
                          const double *frequencies, double interval, int multiple) {
    ChainSearch search = {.layout = layout,
                          .most_apart = options->steps_at_limit ? MOST_STEPS_APART : 1,
                          .best_cost = INFINITY};
    for (int l = layout->level_count - 1; l >= 0; l--) {
        search.needed[l] =
            fmin(interval * frequencies[l] / (RK4_LIMIT * options->courant), MOST_STEPS);
        const LayoutLevel *level = &layout->levels[l];
        search.step_cost[l] = (double)level->cost_before[level->count];
        search.least_from[l] = search.least_from[l + 1] + search.needed[l] * search.step_cost[l];
    }
    const double readings =
        options->steps_at_limit ? interval * READINGS_PER_MASS / options->mass_scale : 1;
    const int fewest =
        multiple * (int)ceil(fmin(fmax(readings, search.needed[0]), MOST_STEPS) / multiple);
    const int most = (int)fmin((2.0 + SPARE_SUBSTEPS) * fewest, fewest + 1000.0 * multiple);
    for (int coarsest = fewest; coarsest < most; coarsest += multiple)
        try_steps(&search, 0, coarsest, 0);
    key_map_release(&search.reached);
    free(search.cheapest.at);
    return search.best;
}

StepPlan step_plan_scaled(StepPlan plan, double scale) {
    const int before = plan.steps[0], coarsest = (int)ceil(before * scale * (1 - 1e-9));
    for (int level = 0; level < MAX_LEVELS; level++)
        plan.steps[level] = plan.steps[level] / before * coarsest;
    return plan;
}

typedef struct {
    const EvolutionOptions *options;
    double highest;
} Fastest;

static void find_fastest(const Cells *cells, void *context) {
    Fastest *fastest = context;
    const System *system = fastest->options->system;
    const Jet *jet = cells->jet;
    Real Omega = jet->u[system->Omega_index];
    Real frequency =
        step_plan_frequency(fastest->options, cells->spacing, jet->x, Omega,
                            &jet->u[system->shift_index], system->speeds(system, jet->x, jet->u));
    // A NaN is left to the step itself, which can say where it is.
    for (int lane = 0; lane < SIMD_WIDTH; lane++)
        if (frequency[lane] > fastest->highest &&
            (Omega[lane] > fastest->options->Omega_off || beyond_scri_advects(fastest->options)))
            fastest->highest = frequency[lane];
}

double step_plan_block_frequency(const Evolution *evolution, int level, int block) {
    Fastest fastest = {.options = evolution->options};
    evolution_visit_block(evolution, level, block, false, find_fastest, &fastest);
    return fastest.highest;
}

StepPlan evolution_plan_steps(const Evolution *evolution, double interval, int multiple) {
    const Mesh *mesh = evolution->mesh;
    double frequencies[MAX_LEVELS] = {0};
    for (int l = 0; l < mesh->layout->level_count; l++) {
        const Slots *slots = &mesh->levels[l].slots;
        double *blocks = NEW(double, slots->block_count);
        SHARE_EVENLY
        for (int local = 0; local < slots->block_count; local++)
            blocks[local] = step_plan_block_frequency(evolution, l, slots->first_block + local);
        for (int local = 0; local < slots->block_count; local++)
            frequencies[l] = fmax(frequencies[l], blocks[local]);
        free(blocks);
    }
    MPI_Allreduce(MPI_IN_PLACE, frequencies, MAX_LEVELS, MPI_DOUBLE, MPI_MAX, mesh->comm);
    for (int l = 0; l < mesh->layout->level_count; l++) {
        double per_cell = frequencies[l] * domain_spacing(&mesh->layout->domain, l);
        if (per_cell > ABSURD_FREQUENCY) {
            error_raise(EXIT_EVOLUTION_FAILED,
                        "the fields are blowing up on level %d at time %g: their frequencies reach "
                        "%.3g a cell",
                        l, evolution->time - evolution->options->start_time, per_cell);
            frequencies[l] = 0;
        }
    }
    return step_plan_choose(evolution->options, mesh->layout, frequencies, interval, multiple);
}
