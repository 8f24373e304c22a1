// Subcycling as in M. Berger and J. Oliger, J. Comput. Phys. 53, 484 (1984): a level goes first,
// the finer ones catch up, and then they replace what they cover. The ratio of two levels' steps
// need not be whole. A finer step that straddles two coarser ones waits for the second, and covered
// cells are replaced only when both levels are at the same time.
#include "base/error.h"
#include "base/threads.h"
#include "base/timer.h"
#include "evolve/dense_output.h"
#include "evolve/stage.h"

// How far the levels have come within one step of the coarsest.
typedef struct {
    double time, step; // of that one
    int64_t steps[MAX_LEVELS], done[MAX_LEVELS];
    bool is_stale[MAX_LEVELS]; // whether the slots outside its own blocks must be filled again
} Cycle;

static void derive_variables(const Evolution *evolution, int level, Cube *array) {
    const System *system = evolution->options->system;
    if (!system->derive)
        return;
    SHARE_EVENLY
    for (int slot = 0; slot < evolution->mesh->levels[level].slots.count; slot++) {
        Cube *cube = mesh_slot(evolution->mesh, array, slot);
        FOR_PARTS (p) {
            Real u[MAX_VARIABLES];
            for (int v = 0; v < system->variables; v++)
                u[v] = cube[v].part[p];
            system->derive(system, u);
            for (int v = system->evolved; v < system->variables; v++)
                cube[v].part[p] = u[v];
        }
    }
}

// The buffer zones of all four stages of a level's next step, from its parent's last.
static void fill_buffers(const Evolution *evolution, const Cycle *cycle, int level) {
    _Static_assert((int)STEP_ARRAYS == (int)BLEND_TERMS, "one term for each array");
    _Static_assert(INNER_STAGES + 1 == BLEND_TARGETS, "one target for each stage");
    const double own = (double)cycle->steps[level], parent = (double)cycle->steps[level - 1];
    const double start =
        ((double)cycle->done[level] * parent - (double)(cycle->done[level - 1] - 1) * own) / own;
    Blend blend;
    for (int i = 0; i < STEP_ARRAYS; i++)
        blend.terms[i] = evolution->parent_step[level][i];
    for (int number = 0; number < BLEND_TARGETS; number++) {
        blend.targets[number] = stage_argument(evolution, level, number);
        dense_output_weights(start, parent / own, number, blend.weights[number]);
    }
    mesh_blend_buffers(evolution->mesh, level, &blend);
}

static void count_work(Evolution *evolution, int level, double seconds) {
    const Slots *slots = &evolution->mesh->levels[level].slots;
    const bool *is_leaf = evolution->mesh->layout->levels[level].is_leaf + slots->first_block;
    for (int local = 0; local < slots->block_count; local++)
        if (is_leaf[local])
            evolution->work.leaf_cycles += domain_cells_per_block(evolution->options->domain);
    evolution->work.seconds[level] += seconds;
}

// `is_replaced`: whether the finer level will replace the covered cells at the end of this step.
static void take_step(Evolution *evolution, Cycle *cycle, int level, bool is_replaced) {
    const Mesh *mesh = evolution->mesh;
    const int finer = level + 1;
    const bool has_finer = finer < mesh->layout->level_count;
    const double began = timer_now(), step = cycle->step / (double)cycle->steps[level];
    const double time = cycle->time + (double)cycle->done[level] * step;
    if (level > 0)
        fill_buffers(evolution, cycle, level);
    for (int number = 0; number <= INNER_STAGES; number++) {
        Cube *argument = stage_argument(evolution, level, number);
        if (number > 0 || cycle->is_stale[level]) {
            mesh_fill_outside(mesh, level, argument);
            derive_variables(evolution, level, argument);
        } else if (level > 0) {
            mesh_renew_mirrors(mesh, level, argument);
            derive_variables(evolution, level, argument);
        }
        if (has_finer)
            mesh_prolong(mesh, finer, argument, evolution->parent_step[finer][number]);
        stage_run(evolution, &(Stage){level, number, time, step, is_replaced});
    }
    if (has_finer) {
        // Prolongation never reads the coarse level's own buffer zone.
        mesh_fill_outside(mesh, level, mesh->levels[level].state);
        mesh_prolong(mesh, finer, mesh->levels[level].state,
                     evolution->parent_step[finer][STEP_ARRAYS - 1]);
    }
    cycle->is_stale[level] = is_replaced || !has_finer;
    cycle->done[level]++;
    count_work(evolution, level, timer_now() - began);
}

static void replace_covered(Evolution *evolution, Cycle *cycle, int finer) {
    const double began = timer_now();
    const Mesh *mesh = evolution->mesh;
    Cube *fine = mesh->levels[finer].state;
    mesh_set_buffer(mesh, finer, evolution->parent_step[finer][STEP_ARRAYS - 1], fine);
    mesh_fill_outside(mesh, finer, fine);
    derive_variables(evolution, finer, fine);
    mesh_restrict(mesh, finer, evolution->stages[0]);
    cycle->is_stale[finer] = false;
    evolution->work.seconds[finer] += timer_now() - began;
}

// One step of a level, and all those of the finer ones that end no later.
// NOLINTNEXTLINE(misc-no-recursion): once for each level
static void advance(Evolution *evolution, Cycle *cycle, int level) {
    const int finer = level + 1;
    const bool has_finer = finer < evolution->mesh->layout->level_count;
    // The step's end, counted in the finer level's steps, is this over steps[level].
    const int64_t end = has_finer ? (cycle->done[level] + 1) * cycle->steps[finer] : 0;
    const bool meets = has_finer && end % cycle->steps[level] == 0;
    take_step(evolution, cycle, level, meets);
    while (has_finer && cycle->done[finer] < end / cycle->steps[level])
        advance(evolution, cycle, finer);
    if (meets)
        replace_covered(evolution, cycle, finer);
}

void evolution_synchronise(Evolution *evolution) {
    Mesh *mesh = evolution->mesh;
    mesh_synchronise(mesh, evolution->stages[0]);
    for (int l = 0; l < mesh->layout->level_count; l++)
        derive_variables(evolution, l, mesh->levels[l].state);
}

// The cells of a cube that touch the grid's edge, as bits.
static unsigned edge_cells(const Slots *slots, const int at[3]) {
    static const unsigned lower_layer[3] = {0x55, 0x33, 0x0F};
    unsigned cells = 0;
    FOR_AXES (d) {
        AxisKind kind = slots->layout->domain.axis[d];
        if (kind == AXIS_OPEN && at[d] == 0)
            cells |= lower_layer[d];
        if (kind != AXIS_PERIODIC && kind != AXIS_KILLING && at[d] == slots->extent[d] - 1)
            cells |= 0xFF ^ lower_layer[d];
    }
    return cells;
}

double evolution_edge_Omega(const Evolution *evolution) {
    const Mesh *mesh = evolution->mesh;
    double highest = -INFINITY;
    for (int l = 0; l < mesh->layout->level_count; l++) {
        const Slots *slots = &mesh->levels[l].slots;
        for (int local = 0; local < slots->block_count && slots->edge.count > 0; local++) {
            FOR_BOX (within, slots->side) {
                Site site = slots_site(slots, local, within);
                const Cube *u = mesh_slot(mesh, mesh->levels[l].state, site.slot);
                const Cube *Omega = &u[evolution->options->system->Omega_index];
                for (unsigned cells = edge_cells(slots, site.at); cells; cells &= cells - 1)
                    highest = larger(highest, Omega->cell[__builtin_ctz(cells)]);
            }
        }
    }
    return highest;
}

// A NaN spreads to other ranks within a step; the one that met it first knows where it came from.
static bool agree_on_first_failure(const Evolution *evolution) {
    Task previous = timer_switch(TASK_WAITING);
    double first = evolution->failed_at;
    MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_DOUBLE, MPI_MIN, evolution->mesh->comm);
    if (evolution->failed_at > first)
        error_clear();
    bool fine = error_agree(evolution->mesh->comm);
    timer_switch(previous);
    return fine;
}

bool evolution_step(Evolution *evolution, const StepPlan *plan, double time) {
    if (!agree_on_first_failure(evolution))
        return false;
    Cycle cycle = {.time = evolution->time, .step = time - evolution->time};
    for (int l = 0; l < evolution->mesh->layout->level_count; l++)
        cycle.steps[l] = plan->steps[l] / plan->steps[0];
    advance(evolution, &cycle, 0);
    evolution_synchronise(evolution);
    if (!agree_on_first_failure(evolution))
        return false;
    evolution->time = time;
    if (evolution_edge_Omega(evolution) >= 0)
        error_raise(EXIT_EVOLUTION_FAILED,
                    "the physical region reached the grid's edge at time %g; raise mesh.half_width "
                    "or choose another beyond_scri.treatment",
                    time - evolution->options->start_time);
    return error_agree(evolution->mesh->comm);
}
