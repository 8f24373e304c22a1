// Subcycling as in M. Berger and J. Oliger, J. Comput. Phys. 53, 484 (1984): a level goes first,
// the finer ones catch up, and then they replace what they cover.
#include "base/error.h"
#include "base/threads.h"
#include "base/timer.h"
#include "evolve/dense_output.h"
#include "evolve/stage.h"

// A step of one level, also as a part of its parent's.
typedef struct {
    int level;
    double time, step;
    double start, length;
} Substep;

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

// The buffer zones of all four stages of the substep.
static void fill_buffers(const Evolution *evolution, const Substep *substep) {
    _Static_assert((int)STEP_ARRAYS == (int)BLEND_TERMS, "one term for each array");
    _Static_assert(INNER_STAGES + 1 == BLEND_TARGETS, "one target for each stage");
    Blend blend;
    for (int i = 0; i < STEP_ARRAYS; i++)
        blend.terms[i] = evolution->parent_step[substep->level][i];
    for (int number = 0; number < BLEND_TARGETS; number++) {
        blend.targets[number] = stage_argument(evolution, substep->level, number);
        dense_output_weights(substep->start, substep->length, number, blend.weights[number]);
    }
    mesh_blend_buffers(evolution->mesh, substep->level, &blend);
}

static void count_work(Evolution *evolution, int level, double seconds) {
    const Slots *slots = &evolution->mesh->levels[level].slots;
    const bool *is_leaf = evolution->mesh->layout->levels[level].is_leaf + slots->first_block;
    for (int local = 0; local < slots->block_count; local++)
        if (is_leaf[local])
            evolution->work.leaf_cycles += domain_cells_per_block(evolution->options->domain);
    evolution->work.seconds[level] += seconds;
}

// NOLINTNEXTLINE(misc-no-recursion): once for each level
static void advance(Evolution *evolution, const StepPlan *plan, const Substep *substep) {
    const int level = substep->level, finer = level + 1;
    const bool has_finer = finer < evolution->mesh->layout->level_count;
    const Mesh *mesh = evolution->mesh;
    double began = timer_now();
    if (level > 0)
        fill_buffers(evolution, substep);
    for (int number = 0; number <= INNER_STAGES; number++) {
        Cube *argument = stage_argument(evolution, level, number);
        // A level's state was filled when it last caught up with its parent.
        if (number > 0 || substep->start > 0) {
            mesh_fill_outside(mesh, level, argument);
            derive_variables(evolution, level, argument);
        } else if (level > 0) {
            mesh_renew_mirrors(mesh, level, argument);
            derive_variables(evolution, level, argument);
        }
        if (has_finer)
            mesh_prolong(mesh, finer, argument, evolution->parent_step[finer][number]);
        stage_run(evolution, &(Stage){level, number, substep->time, substep->step});
    }
    if (has_finer) {
        // Prolongation never reads the coarse level's own buffer zone.
        mesh_fill_outside(mesh, level, mesh->levels[level].state);
        mesh_prolong(mesh, finer, mesh->levels[level].state,
                     evolution->parent_step[finer][STEP_ARRAYS - 1]);
    }
    count_work(evolution, level, timer_now() - began);
    if (!has_finer)
        return;

    const int count = plan->steps[finer] / plan->steps[level];
    Substep part = {.level = finer, .step = substep->step / count, .length = 1.0 / count};
    for (int i = 0; i < count; i++) {
        part.time = substep->time + i * part.step;
        part.start = i * part.length;
        advance(evolution, plan, &part);
    }
    began = timer_now();
    Cube *fine = mesh->levels[finer].state;
    mesh_set_buffer(mesh, finer, evolution->parent_step[finer][STEP_ARRAYS - 1], fine);
    mesh_fill_outside(mesh, finer, fine);
    derive_variables(evolution, finer, fine);
    mesh_restrict(mesh, finer, evolution->stages[0]);
    evolution->work.seconds[finer] += timer_now() - began;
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
    advance(evolution, plan,
            &(Substep){.time = evolution->time, .step = time - evolution->time, .length = 1});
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
