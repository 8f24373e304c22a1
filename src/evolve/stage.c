#include "evolve/stage.h"

#include "base/error.h"
#include "base/threads.h"
#include "base/timer.h"
#include "evolve/beyond_scri.h"
#include "evolve/cartoon.h"
#include "mesh/traversal.h"

#include <assert.h>
#include <string.h>

// Reading the clock for every tile would cost too much, so the split of the time is sampled.
enum { TILES_PER_SAMPLE = 13 };

typedef enum { PHASE_STENCILS, PHASE_EQUATIONS, PHASE_UPDATE, PHASES } Phase;

// The time of each of a step's arrays, as a fraction of the step.
static const double stage_offsets[STEP_ARRAYS] = {0, 0.5, 0.5, 1, 1};

// One thread's part of a stage, on cache lines of its own.
typedef struct {
    _Alignas(64) Evolution *evolution;
    const Stage *stage;
    Cube *start, *result;
    Mask poison;  // zero, unless a result was not finite
    double clock; // zero, unless this tile is timed
    double sampled[PHASES];
    long tiles, stepped_cubes;
} Sweep;

Cube *stage_argument(const Evolution *evolution, int level, int number) {
    const bool starts_or_ends = number % (STEP_ARRAYS - 1) == 0;
    if (starts_or_ends)
        return evolution->mesh->levels[level].state;
    return evolution->stages[number - 1];
}

// One cube in the arrays of a step, and in the initial data if it is relaxed to them.
typedef struct {
    const Cube *start, *second, *third, *initial;
    Cube *result;
    bool in_layer;
} Operands;

typedef Real Rates[CUBE_PARTS][MAX_VARIABLES];

// Both return what is not zero if a result is not finite.
static Mask update_within_step(const Sweep *sweep, const Operands *cube, const Cube *dissipation,
                               Rates rhs) {
    const int variables = sweep->evolution->options->system->variables;
    const double step = sweep->stage->step * stage_offsets[sweep->stage->number + 1];
    const Cube *start = cube->start;
    Cube *result = cube->result;
    Mask poison = {0};
    for (int v = 0; v < variables; v++) {
        FOR_PARTS (p) {
            const Real value = start[v].part[p] + step * (rhs[p][v] + dissipation[v].part[p]);
            result[v].part[p] = value;
            poison |= real_not_finite(value);
        }
    }
    return poison;
}

// The last stage recovers the earlier right-hand sides from their arguments, which saves an array.
static Mask finish_step(const Sweep *sweep, const Operands *cube, const Differences *differences,
                        Rates rhs) {
    const System *system = sweep->evolution->options->system;
    const int variables = system->variables;
    const double step = sweep->stage->step / 6;
    const Cube *start = cube->start, *second = cube->second, *third = cube->third;
    Real u[CUBE_PARTS][MAX_VARIABLES];
    for (int v = 0; v < variables; v++) {
        FOR_PARTS (p) {
            const Real y = start[v].part[p], fourth = differences->jets[p].u[v];
            const Real change = (second[v].part[p] - y) + 2 * (third[v].part[p] - y) + (fourth - y);
            const Real rate = rhs[p][v] + differences->dissipation[v].part[p];
            u[p][v] = y + (1.0 / 3 * change + step * rate);
        }
    }
    if (system->project)
        FOR_PARTS (p)
            system->project(system, u[p]);
    Cube *result = cube->result;
    Mask poison = {0};
    for (int v = 0; v < variables; v++) {
        FOR_PARTS (p) {
            result[v].part[p] = u[p][v];
            poison |= real_not_finite(u[p][v]);
        }
    }
    return poison;
}

static void lap(Sweep *sweep, Phase phase) {
    if (sweep->clock > 0) {
        double now = timer_now();
        sweep->sampled[phase] += now - sweep->clock;
        sweep->clock = now;
    }
}

// What the update needs is fetched while the equations run.
ALWAYS_INLINE void prefetch_for_update(const Sweep *sweep, size_t offset) {
    Cube *const *stages = sweep->evolution->stages;
    const bool last = sweep->stage->number == INNER_STAGES;
    const Cube *other = (last ? stages[0] : sweep->result) + offset;
    for (int v = 0; v < sweep->evolution->options->system->variables; v++) {
        __builtin_prefetch(&sweep->start[offset + v], 0, 2);
        __builtin_prefetch(&other[v], 0, 2);
        if (last)
            __builtin_prefetch(&stages[1][offset + v], 0, 2);
    }
}

static Operands operands_of(const Sweep *sweep, Site site, bool in_layer) {
    const Evolution *evolution = sweep->evolution;
    const size_t offset = (size_t)site.slot * evolution->options->system->variables;
    const bool relaxes = in_layer && evolution->options->treatment == BEYOND_RELAX;
    return (Operands){
        .start = sweep->start + offset,
        .second = evolution->stages[0] + offset,
        .third = evolution->stages[1] + offset,
        .initial =
            relaxes ? initial_values_at(evolution->initial, sweep->stage->level, site.at) : NULL,
        .result = sweep->result + offset,
        .in_layer = in_layer};
}

static bool is_in_layer(const EvolutionOptions *options, const Cube *argument) {
    return beyond_scri_zone(options, &argument[options->system->Omega_index]) != ZONE_INSIDE;
}

// The jets must hold their x.
static void evaluate_and_update(Sweep *sweep, const Operands *cube, Differences *differences) {
    const EvolutionOptions *options = sweep->evolution->options;
    const System *system = options->system;
    const Stage *stage = sweep->stage;
    for (int v = system->evolved; v < system->variables; v++)
        differences->dissipation[v] = (Cube){0};
    lap(sweep, PHASE_UPDATE);
    Rates rhs;
    FOR_PARTS (p) {
        Jet *jet = &differences->jets[p];
        jet->time = stage->time + stage->step * stage_offsets[stage->number];
        system->right_hand_side(system, jet, rhs[p]);
        if (cube->in_layer)
            beyond_scri_apply(options, jet, cube->initial, p, rhs[p]);
    }
    lap(sweep, PHASE_EQUATIONS);
    sweep->poison |= stage->number < INNER_STAGES
                         ? update_within_step(sweep, cube, differences->dissipation, rhs)
                         : finish_step(sweep, cube, differences, rhs);
    lap(sweep, PHASE_UPDATE);
}

static void step_cube(Sweep *sweep, Site site, const Cube *argument, Differences *differences) {
    const EvolutionOptions *options = sweep->evolution->options;
    prefetch_for_update(sweep, (size_t)site.slot * options->system->variables);
    const Operands cube = operands_of(sweep, site, is_in_layer(options, argument));
    Cube x[3];
    cube_positions(options->domain, sweep->stage->level, site.at, x);
    FOR_PARTS (p)
        FOR_AXES (d)
            differences->jets[p].x[d] = x[d].part[p];
    evaluate_and_update(sweep, &cube, differences);
}

// Axisymmetry's two cubes in one. If only one of them is stepped, it lends the other its operands.
static void step_pair(Sweep *sweep, const Tile *tile, int pair, const bool stepped[TILE_CUBES]) {
    const EvolutionOptions *options = sweep->evolution->options;
    const int variables = options->system->variables;
    const int cubes[2] = {cartoon_cube(pair, 0), cartoon_cube(pair, 1)};
    if (!stepped[cubes[0]] && !stepped[cubes[1]])
        return;
    Differences differences;
    cartoon_differentiate_pair(options, tile, pair, &differences);
    lap(sweep, PHASE_STENCILS);

    const bool in_layer = is_in_layer(options, tile_cube(tile, cubes[0])) ||
                          is_in_layer(options, tile_cube(tile, cubes[1]));
    const Operands lower = operands_of(sweep, tile->sites[cubes[!stepped[cubes[0]]]], in_layer);
    const Operands upper = operands_of(sweep, tile->sites[cubes[stepped[cubes[1]]]], in_layer);
    Cube start[MAX_VARIABLES], second[MAX_VARIABLES], third[MAX_VARIABLES], initial[MAX_VARIABLES];
    cartoon_join(variables, lower.start, upper.start, start);
    if (sweep->stage->number == INNER_STAGES) {
        cartoon_join(variables, lower.second, upper.second, second);
        cartoon_join(variables, lower.third, upper.third, third);
    }
    if (lower.initial)
        cartoon_join(variables, lower.initial, upper.initial, initial);
    evaluate_and_update(sweep, &(Operands){start, second, third, initial, start, in_layer},
                        &differences);
    for (int layer = 0; layer < 2; layer++)
        if (stepped[cubes[layer]])
            cartoon_split(variables, start, layer, layer ? upper.result : lower.result);
    lap(sweep, PHASE_UPDATE);
}

// A frozen cube's argument is its start, and the argument is the one that is in cache.
static bool passes_frozen(const Sweep *sweep, const Tile *tile, int cube) {
    const EvolutionOptions *options = sweep->evolution->options;
    const int variables = options->system->variables, Omega = options->system->Omega_index;
    const size_t offset = (size_t)tile->sites[cube].slot * variables;
    if (beyond_scri_zone(options, &tile_cube(tile, cube)[Omega]) != ZONE_FROZEN ||
        beyond_scri_zone(options, &sweep->start[offset + Omega]) != ZONE_FROZEN)
        return false;
    if (sweep->result != sweep->start)
        memcpy(sweep->result + offset, sweep->start + offset, level_bytes(1, variables));
    return true;
}

// Marks the cubes that are to be stepped. Those frozen beyond Scri are passed on, and those so deep
// under a finer level that no later stage brings them to its buffer zone are left out.
static bool choose_cubes(Sweep *sweep, const Tile *tile, bool stepped[TILE_CUBES]) {
    static_assert(PROLONGED_DEPTH + INNER_STAGES * REACH < MOST_DEPTH, "all depths are told apart");
    const unsigned char *depths = sweep->evolution->mesh->levels[tile->place.level].cover_depths;
    const int deepest = PROLONGED_DEPTH + (INNER_STAGES - sweep->stage->number) * REACH;
    bool any = false;
    for (int c = 0; c < TILE_CUBES; c++) {
        stepped[c] = tile->is_own[c] && depths[tile->sites[c].slot] <= deepest &&
                     !passes_frozen(sweep, tile, c);
        any = any || stepped[c];
        sweep->stepped_cubes += stepped[c];
    }
    return any;
}

static void step_tile(const Tile *tile, const Tile *next, void *context) {
    Sweep *sweep = (Sweep *)context + threads_index();
    bool stepped[TILE_CUBES];
    if (!choose_cubes(sweep, tile, stepped))
        return;
    sweep->clock = sweep->tiles++ % TILES_PER_SAMPLE == 0 ? timer_now() : 0;
    if (domain_is_axisymmetric(sweep->evolution->options->domain)) {
        for (int pair = 0; pair < 2; pair++)
            step_pair(sweep, tile, pair, stepped);
        return;
    }
    Prefetch ahead;
    stencil_plan_prefetch(next, tile, &ahead);
    Differences differences[TILE_CUBES];
    stencil_apply(sweep->evolution->options, tile, &ahead, differences);
    lap(sweep, PHASE_STENCILS);
    for (int c = 0; c < TILE_CUBES; c++)
        if (stepped[c])
            step_cube(sweep, tile->sites[c], tile_cube(tile, c), &differences[c]);
}

// Raises the error for the first value in the array that is not finite, if there is one.
static void report_nan(Evolution *evolution, int level, Cube *array, double time) {
    const System *system = evolution->options->system;
    const Slots *slots = &evolution->mesh->levels[level].slots;
    for (int local = 0; local < slots->block_count; local++) {
        FOR_BOX (within, slots->side) {
            Site site = slots_site(slots, local, within);
            const Cube *u = mesh_slot(evolution->mesh, array, site.slot);
            for (int i = 0; i < system->variables * CUBE_CELLS; i++) {
                int v = i / CUBE_CELLS, cell = i % CUBE_CELLS;
                if (isfinite(u[v].cell[cell]))
                    continue;
                Cube x[3];
                cube_positions(evolution->options->domain, level, site.at, x);
                error_raise(EXIT_EVOLUTION_FAILED,
                            "%s in %s at x = (%g, %g, %g) on level %d at time %g",
                            isnan(u[v].cell[cell]) ? "NaN" : "infinity",
                            system_variable_name(system, v).text, x[0].cell[cell], x[1].cell[cell],
                            x[2].cell[cell], level, time - evolution->options->start_time);
                evolution->failed_at = fmin(evolution->failed_at, time);
                return;
            }
        }
    }
}

static void check_finite(const Sweep *sweep) {
    const Stage *stage = sweep->stage;
    Evolution *evolution = sweep->evolution;
    if (!mask_any(sweep->poison) || error_pending())
        return;
    // The argument comes first: a bad value there is the cause, and those in the result its spread.
    report_nan(evolution, stage->level, stage_argument(evolution, stage->level, stage->number),
               stage->time + stage->step * stage_offsets[stage->number]);
    if (!error_pending())
        report_nan(evolution, stage->level, sweep->result,
                   stage->time + stage->step * stage_offsets[stage->number + 1]);
}

void stage_run(Evolution *evolution, const Stage *stage) {
    Task previous = timer_switch(TASK_STENCILS);
    double before = timer_seconds(TASK_STENCILS);
    Sweep sweep = {.evolution = evolution,
                   .stage = stage,
                   .start = stage_argument(evolution, stage->level, 0),
                   .result = stage_argument(evolution, stage->level, stage->number + 1)};
    Sweep *shares = NEW(Sweep, threads_count());
    for (int thread = 0; thread < threads_count(); thread++)
        shares[thread] = sweep;
    traversal_run(evolution->mesh, stage->level,
                  stage_argument(evolution, stage->level, stage->number), sweep.result, step_tile,
                  shares);
    for (const Sweep *share = shares; share < shares + threads_count(); share++) {
        sweep.poison |= share->poison;
        sweep.stepped_cubes += share->stepped_cubes;
        for (int phase = 0; phase < PHASES; phase++)
            sweep.sampled[phase] += share->sampled[phase];
    }
    free(shares);
    const int *side = evolution->mesh->levels[stage->level].slots.side;
    evolution->work.stepped_cycles += (double)sweep.stepped_cubes / (INNER_STAGES + 1) *
                                      domain_cells_per_block(evolution->options->domain) /
                                      lattice_volume(side);

    double sampled = sweep.sampled[PHASE_STENCILS] + sweep.sampled[PHASE_EQUATIONS] +
                     sweep.sampled[PHASE_UPDATE];
    if (sampled > 0) {
        double scale = (timer_seconds(TASK_STENCILS) - before) / sampled;
        timer_move(TASK_STENCILS, TASK_EQUATIONS, scale * sweep.sampled[PHASE_EQUATIONS]);
        timer_move(TASK_STENCILS, TASK_UPDATE, scale * sweep.sampled[PHASE_UPDATE]);
    }
    timer_switch(previous);
    check_finite(&sweep);
}
