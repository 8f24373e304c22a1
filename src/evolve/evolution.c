// An evolution's life: its memory, its first slice and its regrids.
#include "evolve/state.h"

#include "base/error.h"
#include "base/threads.h"
#include "base/timer.h"
#include "mesh/resample.h"

_Static_assert((int)MAX_VARIABLES == (int)MESH_MAX_VARIABLES, "the mesh must hold any system");

static const Cube *beyond_edge(void *source, int level, const int at[3]) {
    return initial_values_at(source, level, at);
}

static size_t buffer_bytes(const Mesh *mesh, int level) {
    return level_bytes(mesh->levels[level].slots.buffer.count, mesh->fields.variables);
}

static void map_step_arrays(Evolution *evolution) {
    const Mesh *mesh = evolution->mesh;
    evolution->stage_bytes = 0;
    for (int l = 0; l < mesh->layout->level_count; l++) {
        size_t bytes = level_bytes(mesh->levels[l].slots.count, mesh->fields.variables);
        evolution->stage_bytes = bytes > evolution->stage_bytes ? bytes : evolution->stage_bytes;
        for (int i = 0; i < STEP_ARRAYS; i++)
            evolution->parent_step[l][i] = memory_map(buffer_bytes(mesh, l));
    }
    for (int i = 0; i < INNER_STAGES; i++)
        evolution->stages[i] = memory_map(evolution->stage_bytes);
}

static void unmap_step_arrays(Evolution *evolution) {
    for (int l = 0; l < evolution->mesh->layout->level_count; l++)
        for (int i = 0; i < STEP_ARRAYS; i++)
            memory_unmap(evolution->parent_step[l][i], buffer_bytes(evolution->mesh, l));
    for (int i = 0; i < INNER_STAGES; i++)
        memory_unmap(evolution->stages[i], evolution->stage_bytes);
}

Evolution *evolution_create(MPI_Comm comm, const EvolutionOptions *options, Layout *layout,
                            double time) {
    Evolution *evolution = NEW(Evolution, 1);
    *evolution = (Evolution){.options = options,
                             .initial = initial_values_create(options),
                             .time = time,
                             .failed_at = INFINITY};
    FieldSet fields = {.variables = options->system->variables,
                       .beyond_edge = beyond_edge,
                       .source = evolution->initial};
    for (int v = 0; v < fields.variables; v++)
        fields.odd_axes[v] = system_odd_axes(options->system, v);
    evolution->mesh = mesh_create(comm, layout, &fields);
    map_step_arrays(evolution);
    return evolution;
}

void evolution_destroy(Evolution *evolution) {
    if (!evolution)
        return;
    unmap_step_arrays(evolution);
    mesh_destroy(evolution->mesh);
    initial_values_destroy(evolution->initial);
    free(evolution);
}

MPI_Comm evolution_comm(const Evolution *evolution) {
    return evolution->mesh->comm;
}

const Layout *evolution_layout(const Evolution *evolution) {
    return evolution->mesh->layout;
}

double evolution_time(const Evolution *evolution) {
    return evolution->time;
}

Work evolution_work(const Evolution *evolution) {
    return evolution->work;
}

void evolution_fill(Evolution *evolution) {
    Task previous = timer_switch(TASK_INITIAL_DATA);
    const Mesh *mesh = evolution->mesh;
    for (int l = 0; l < mesh->layout->level_count; l++) {
        const Slots *slots = &mesh->levels[l].slots;
        SHARE_IN_TURN(1)
        for (int local = 0; local < slots->block_count; local++) {
            FOR_BOX (within, slots->side) {
                Site site = slots_site(slots, local, within);
                initial_values_compute(evolution->options, l, site.at,
                                       mesh_slot(mesh, mesh->levels[l].state, site.slot));
            }
        }
    }
    timer_switch(previous);
    evolution_synchronise(evolution);

    double Omega = evolution_edge_Omega(evolution);
    MPI_Allreduce(MPI_IN_PLACE, &Omega, 1, MPI_DOUBLE, MPI_MAX, mesh->comm);
    if (Omega > evolution->options->Omega_off)
        error_raise(EXIT_BAD_INPUT,
                    "the grid's edge is not in the region alpha = 0: Omega reaches %.3g there, but "
                    "beyond_scri.omega_off is %g; raise that, or mesh.half_width",
                    Omega, evolution->options->Omega_off);
    error_agree(mesh->comm);
}

void evolution_regrid(Evolution *evolution, Layout *layout) {
    initial_values_prune(evolution->initial);
    unmap_step_arrays(evolution);
    mesh_regrid(evolution->mesh, layout);
    map_step_arrays(evolution);
    evolution_synchronise(evolution);
}

void evolution_resample(Evolution *evolution, const Evolution *source) {
    mesh_resample(evolution->mesh, source->mesh);
    evolution_synchronise(evolution);
}
