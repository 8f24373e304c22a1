#include "evolve/stage.h"

#include "base/error.h"
#include "base/timer.h"
#include "evolve/beyond_scri.h"
#include "evolve/stencil.h"

#include <string.h>

// Reading the clock for every cube would cost too much, so the split of the time is sampled.
enum { CUBES_PER_SAMPLE = 37, PHASES = 3 };

// Cubes are taken in columns this wide, so that the planes that a stencil spans stay in cache.
enum { COLUMN_WIDTH = 4 };

static const double stage_offsets[] = {0, 0.5, 0.5, 1};

typedef struct {
    Differences differences;
    Real rate[MAX_VARIABLES];
    Real poison; // zero, unless a result was not finite
    Evolution *evolution;
    const Stage *stage;
    Neighbourhood around;
    Cube *start, *result;
    double sampled[PHASES];
    long cubes;
} Sweep;

Cube *stage_argument(const Evolution *evolution, int level, int number) {
    if (number == 0 || number > INNER_STAGES)
        return evolution->mesh->levels[level].state;
    return evolution->stages[number - 1];
}

// The last stage recovers the earlier rates from the stages' arguments, which saves an array.
static void update(Sweep *sweep, size_t offset, int p) {
    const System *system = sweep->evolution->problem->system;
    const Cube *start = sweep->start + offset, *dissipation = sweep->differences.dissipation;
    const int variables = system->variables;
    Real *rate = sweep->rate, poison = sweep->poison;
    Cube *result = sweep->result + offset;
    if (sweep->stage->number < INNER_STAGES) {
        const double step = sweep->stage->step * stage_offsets[sweep->stage->number + 1];
        for (int v = 0; v < variables; v++) {
            Real value = start[v].part[p] + step * (rate[v] + dissipation[v].part[p]);
            result[v].part[p] = value;
            poison += 0 * value;
        }
    } else {
        const double step = sweep->stage->step / 6;
        const Cube *second = sweep->evolution->stages[0] + offset;
        const Cube *third = sweep->evolution->stages[1] + offset;
        const Real *fourth = sweep->differences.jets[p].u;
        Real u[MAX_VARIABLES];
        for (int v = 0; v < variables; v++) {
            Real y = start[v].part[p];
            Real change = (second[v].part[p] - y) + 2 * (third[v].part[p] - y) + (fourth[v] - y);
            u[v] = y + (1.0 / 3 * change + step * (rate[v] + dissipation[v].part[p]));
        }
        if (system->project)
            system->project(system, u);
        for (int v = 0; v < variables; v++) {
            result[v].part[p] = u[v];
            poison += 0 * u[v];
        }
    }
    sweep->poison = poison;
}

static Prefetch prefetch_for(const Sweep *sweep, const int *entry) {
    Neighbourhood next = sweep->around;
    next.entry = entry;
    size_t offset = entry[0] * next.variables;
    bool last = sweep->stage->number == INNER_STAGES;
    Cube *const *stages = sweep->evolution->stages;
    return (Prefetch){{neighbour(&next, 2 * next.strides[0]), neighbour(&next, 2 * next.strides[1]),
                       neighbour(&next, 2 * next.strides[2]), sweep->start + offset,
                       (last ? stages[0] : sweep->result) + offset,
                       last ? stages[1] + offset : neighbour(&next, -2 * next.strides[1])}};
}

static void lap(Sweep *sweep, int phase, double *clock) {
    if (*clock > 0) {
        double now = timer_now();
        sweep->sampled[phase] += now - *clock;
        *clock = now;
    }
}

static void step_cube(Sweep *sweep, Site site, const int *next_entry) {
    const Problem *problem = sweep->evolution->problem;
    const System *system = problem->system;
    const Stage *stage = sweep->stage;
    const size_t offset = site.slot * sweep->around.variables;
    const Cube *start = sweep->start + offset;
    if (beyond_scri_zone(problem, &start[system->Omega_index]) == ZONE_FROZEN) {
        if (sweep->result != sweep->start)
            memcpy(sweep->result + offset, start, level_bytes(1, system->variables));
        return;
    }
    const Cube *Omega = &neighbour(&sweep->around, 0)[system->Omega_index];
    const bool in_layer = beyond_scri_zone(problem, Omega) != ZONE_INSIDE;
    const Cube *initial = in_layer && problem->treatment == BEYOND_RELAX
                              ? initial_values_at(sweep->evolution->initial, stage->level, site.at)
                              : NULL;

    double clock = sweep->cubes++ % CUBES_PER_SAMPLE == CUBES_PER_SAMPLE / 2 ? timer_now() : 0;
    Prefetch ahead = prefetch_for(sweep, next_entry);
    stencil_apply(problem, &sweep->around, &ahead, &sweep->differences);
    for (int v = system->evolved; v < system->variables; v++)
        sweep->differences.dissipation[v] = (Cube){0};
    Cube x[3];
    cube_positions(&problem->domain, stage->level, site.at, x);
    lap(sweep, 0, &clock);
    FOR_PARTS (p) {
        Jet *jet = &sweep->differences.jets[p];
        jet->time = stage->time + stage->step * stage_offsets[stage->number];
        FOR_AXES (d)
            jet->x[d] = x[d].part[p];
        system->rates(system, jet, sweep->rate);
        if (in_layer)
            beyond_scri_apply(problem, jet, initial, p, sweep->rate);
        lap(sweep, 1, &clock);
        update(sweep, offset, p);
        lap(sweep, 2, &clock);
    }
}

static void sweep_column(Sweep *sweep, int local, const int corner[3]) {
    const Level *level = &sweep->evolution->mesh->levels[sweep->stage->level];
    int size[3] = {COLUMN_WIDTH, COLUMN_WIDTH, level->slots.side[2]};
    for (int d = 0; d < 2; d++)
        if (size[d] > level->slots.side[d] - corner[d])
            size[d] = level->slots.side[d] - corner[d];
    FOR_BOX (at, size) {
        int next[3] = {at[0], at[1], at[2]}, within[3];
        lattice_advance(next, size);
        FOR_AXES (d) {
            within[d] = corner[d] + at[d];
            next[d] = corner[d] + next[d] % size[d];
        }
        sweep->around.entry = level_entry(level, local, within);
        step_cube(sweep, slots_site(&level->slots, local, within), level_entry(level, local, next));
    }
}

// Raises the error for the first value in the array that is not finite, if there is one.
static void report_nan(Evolution *evolution, int level, Cube *array, double time) {
    const System *system = evolution->problem->system;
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
                cube_positions(&evolution->problem->domain, level, site.at, x);
                error_raise(EXIT_EVOLUTION_FAILED,
                            "%s in %s at x = (%g, %g, %g) on level %d at time %g",
                            isnan(u[v].cell[cell]) ? "NaN" : "infinity",
                            system_variable_name(system, v).text, x[0].cell[cell], x[1].cell[cell],
                            x[2].cell[cell], level, time);
                evolution->failed_at = fmin(evolution->failed_at, time);
                return;
            }
        }
    }
}

static void check_finite(const Sweep *sweep) {
    const Stage *stage = sweep->stage;
    Evolution *evolution = sweep->evolution;
    double poison = 0;
    for (int lane = 0; lane < SIMD_WIDTH; lane++)
        poison += sweep->poison[lane];
    if (poison == 0 || error_pending())
        return;
    // The argument comes first: a bad value there is the cause, and those in the result its spread.
    report_nan(evolution, stage->level, stage_argument(evolution, stage->level, stage->number),
               stage->time + stage->step * stage_offsets[stage->number]);
    double reached = stage->number < INNER_STAGES ? stage_offsets[stage->number + 1] : 1;
    if (!error_pending())
        report_nan(evolution, stage->level, sweep->result, stage->time + stage->step * reached);
}

void stage_run(Evolution *evolution, const Stage *stage) {
    Task previous = timer_switch(TASK_STENCILS);
    double before = timer_seconds(TASK_STENCILS);
    const Level *level = &evolution->mesh->levels[stage->level];
    Sweep sweep = {
        .evolution = evolution,
        .stage = stage,
        .around = neighbourhood_in(evolution->mesh, stage->level,
                                   stage_argument(evolution, stage->level, stage->number)),
        .start = level->state,
        .result = stage_argument(evolution, stage->level, stage->number + 1),
    };
    for (int local = 0; local < level->slots.block_count; local++)
        for (int y = 0; y < level->slots.side[1]; y += COLUMN_WIDTH)
            for (int x = 0; x < level->slots.side[0]; x += COLUMN_WIDTH)
                sweep_column(&sweep, local, (int[3]){x, y, 0});

    double sampled = sweep.sampled[0] + sweep.sampled[1] + sweep.sampled[2];
    if (sampled > 0) {
        double scale = (timer_seconds(TASK_STENCILS) - before) / sampled;
        timer_move(TASK_STENCILS, TASK_EQUATIONS, scale * sweep.sampled[1]);
        timer_move(TASK_STENCILS, TASK_UPDATE, scale * sweep.sampled[2]);
    }
    timer_switch(previous);
    check_finite(&sweep);
}
