#include "evolve/stage.h"

#include "base/error.h"
#include "base/threads.h"
#include "base/timer.h"
#include "evolve/beyond_scri.h"
#include "evolve/stencil.h"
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

// Both take the cube's offset in the step's arrays, and return what is not zero if a result is not
// finite.
static Mask update_within_step(const Sweep *sweep, size_t offset, const Cube *rates) {
    const int variables = sweep->evolution->options->system->variables;
    const double step = sweep->stage->step * stage_offsets[sweep->stage->number + 1];
    const Cube *start = sweep->start + offset;
    Cube *result = sweep->result + offset;
    Mask poison = {0};
    for (int v = 0; v < variables; v++) {
        FOR_PARTS (p) {
            const Real value = start[v].part[p] + step * rates[v].part[p];
            result[v].part[p] = value;
            poison |= real_not_finite(value);
        }
    }
    return poison;
}

// The last stage recovers the earlier right-hand sides from their arguments, which saves an array.
static Mask finish_step(const Sweep *sweep, size_t offset, const Cube *rates) {
    const System *system = sweep->evolution->options->system;
    const int variables = system->variables;
    const double step = sweep->stage->step / 6;
    Cube *const *stages = sweep->evolution->stages, *result = sweep->result + offset;
    const Cube *second = stages[0] + offset, *third = stages[1] + offset,
               *fourth = stages[2] + offset;
    Real u[CUBE_PARTS][MAX_VARIABLES];
    for (int v = 0; v < variables; v++) {
        FOR_PARTS (p) {
            const Real y = result[v].part[p]; // still the step's start
            const Real change =
                (second[v].part[p] - y) + 2 * (third[v].part[p] - y) + (fourth[v].part[p] - y);
            u[p][v] = y + (1.0 / 3 * change + step * rates[v].part[p]);
        }
    }
    if (system->project)
        FOR_PARTS (p)
            system->project(system, u[p]);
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

// Adds the field equations to the dissipation.
static void evaluate(const Sweep *sweep, Batch *batch) {
    const EvolutionOptions *options = sweep->evolution->options;
    const System *system = options->system;
    const int variables = system->variables;
    for (int v = system->evolved; v < variables; v++)
        batch->rates[v] = (Cube){0};
    FOR_PARTS (p) {
        Jet *jet = &batch->jets[p];
        Real rhs[MAX_VARIABLES];
        jet->time = sweep->stage->time + sweep->stage->step * stage_offsets[sweep->stage->number];
        system->right_hand_side(system, jet, rhs);
        if (mask_any(jet->u[system->Omega_index] < options->Omega_on))
            beyond_scri_fade(options, jet, rhs);
        for (int v = 0; v < variables; v++)
            batch->rates[v].part[p] += rhs[v];
    }
}

static void update(Sweep *sweep, const Tile *tile, int cube, Cube *rates) {
    const EvolutionOptions *options = sweep->evolution->options;
    const Cube *argument = tile_cube(tile, cube);
    const Site *site = &tile->sites[cube];
    const size_t offset = (size_t)site->slot * options->system->variables;
    if (options->treatment == BEYOND_RELAX &&
        beyond_scri_zone(options, &argument[options->system->Omega_index]) != ZONE_INSIDE)
        beyond_scri_relax(
            options, argument,
            initial_values_at(sweep->evolution->initial, sweep->stage->level, site->at), rates);
    sweep->poison |= sweep->stage->number < INNER_STAGES ? update_within_step(sweep, offset, rates)
                                                         : finish_step(sweep, offset, rates);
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
    const int deepest = sweep->stage->is_replaced
                            ? PROLONGED_DEPTH + (INNER_STAGES - sweep->stage->number) * REACH
                            : MOST_DEPTH;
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
    const EvolutionOptions *options = sweep->evolution->options;
    Batch batches[TILE_CUBES];
    stencil_apply(options, tile, next, batches);
    lap(sweep, PHASE_STENCILS);
    bool evaluated[TILE_CUBES] = {false};
    for (int c = 0; c < TILE_CUBES; c++) {
        if (!stepped[c])
            continue;
        const int b = stencil_batch_of(options, c);
        prefetch_for_update(sweep, (size_t)tile->sites[c].slot * options->system->variables);
        if (!evaluated[b])
            evaluate(sweep, &batches[b]);
        evaluated[b] = true;
        lap(sweep, PHASE_EQUATIONS);
        Cube room[MAX_VARIABLES];
        update(sweep, tile, c, stencil_rates_of(options, batches, c, room));
        lap(sweep, PHASE_UPDATE);
    }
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
    initial_values_index(evolution->initial);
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
