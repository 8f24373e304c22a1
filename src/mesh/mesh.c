#include "mesh/mesh.h"

#include "base/threads.h"
#include "base/timer.h"
#include "mesh/traversal.h"

#include <string.h>

void mesh_connect_level(Mesh *mesh, int number) {
    Level *level = &mesh->levels[number];
    int variables = mesh->fields.variables;
    level->state = memory_map(level_bytes(level->slots.count, variables));
    level->fetch = exchange_create(mesh->comm, EXCHANGE_FETCH, level->slots.remote.at,
                                   level->slots.remote.count, variables);
    level->deliver = exchange_create(mesh->comm, EXCHANGE_DELIVER, level->restricted.at,
                                     level->restricted.count, variables);
    level->cover_depths = cover_depths(&level->slots);
    traversal_plan(mesh, number);
}

void mesh_plan(Mesh *mesh, Layout *layout) {
    int rank, ranks;
    MPI_Comm_rank(mesh->comm, &rank);
    MPI_Comm_size(mesh->comm, &ranks);
    mesh->layout = layout;
    memset(mesh->levels, 0, sizeof mesh->levels);
    levels_plan(mesh->levels, layout, rank, ranks);
}

Mesh *mesh_create(MPI_Comm comm, Layout *layout, const FieldSet *fields) {
    Mesh *mesh = NEW(Mesh, 1);
    mesh->comm = comm;
    mesh->fields = *fields;
    mesh->workspace =
        memory_map(level_bytes(TRANSFER_WORKSPACE * threads_count(), fields->variables));
    mesh_plan(mesh, layout);
    for (int l = 0; l < layout->level_count; l++)
        mesh_connect_level(mesh, l);
    return mesh;
}

void mesh_destroy(Mesh *mesh) {
    for (int l = 0; l < mesh->layout->level_count; l++)
        level_release(&mesh->levels[l], mesh->fields.variables);
    memory_unmap(mesh->workspace,
                 level_bytes(TRANSFER_WORKSPACE * threads_count(), mesh->fields.variables));
    layout_destroy(mesh->layout);
    free(mesh);
}

void mesh_blend_buffers(const Mesh *mesh, int level, const Blend *blend) {
    Task previous = timer_switch(TASK_BUFFERS);
    const Sites *buffer = &mesh->levels[level].slots.buffer;
    const int variables = mesh->fields.variables;
    SHARE_EVENLY
    for (int i = 0; i < buffer->count; i++) {
        const Blend own = *blend; // which the stores cannot change
        const size_t from = (size_t)i * variables, to = (size_t)buffer->at[i].slot * variables;
        for (int v = 0; v < variables; v++) {
            Cube terms[BLEND_TERMS];
            UNROLL for (int n = 0; n < BLEND_TERMS; n++)
                cube_load(&terms[n], &own.terms[n][from + v]);
            for (int t = 0; t < BLEND_TARGETS; t++) {
                FOR_PARTS (p) {
                    Real sum = real_of(-0.0);
                    UNROLL for (int n = 0; n < BLEND_TERMS; n++) sum +=
                        own.weights[t][n] * terms[n].part[p];
                    own.targets[t][to + v].part[p] = sum;
                }
            }
        }
    }
    timer_switch(previous);
}

void mesh_set_buffer(const Mesh *mesh, int level, const Cube *prolonged, Cube *array) {
    Task previous = timer_switch(TASK_BUFFERS);
    const Sites *buffer = &mesh->levels[level].slots.buffer;
    const int variables = mesh->fields.variables;
    SHARE_EVENLY
    for (int i = 0; i < buffer->count; i++)
        memcpy(mesh_slot(mesh, array, buffer->at[i].slot), prolonged + (size_t)i * variables,
               level_bytes(1, variables));
    timer_switch(previous);
}

ALWAYS_INLINE void reverse(Cube *cube, int axis) {
    Cube reversed;
    FOR_PARTS (p)
        reversed.part[p] = cube_layers(cube, 1, cube, 0, axis, p);
    cube_load(cube, &reversed);
}

static void reflect(const Mesh *mesh, const Slots *slots, Cube *array) {
    const int variables = mesh->fields.variables;
    double signs[8][MESH_MAX_VARIABLES];
    for (unsigned reversed = 0; reversed < 8; reversed++)
        for (int v = 0; v < variables; v++)
            signs[reversed][v] = __builtin_parity(reversed & mesh->fields.odd_axes[v]) ? -1 : 1;
    SHARE_EVENLY
    for (int i = 0; i < slots->reflections.count; i++) {
        Reflection reflection = slots->reflections.at[i];
        const Cube *source = mesh_slot(mesh, array, reflection.source);
        Cube *target = mesh_slot(mesh, array, reflection.slot);
        for (int v = 0; v < variables; v++) {
            Cube cube;
            cube_load(&cube, &source[v]);
            UNROLL FOR_AXES (d) if (reflection.reversed >> d & 1) reverse(&cube, d);
            FOR_PARTS (p)
                target[v].part[p] = signs[reflection.reversed][v] * cube.part[p];
        }
    }
}

static void fill_edge(const Mesh *mesh, int level, Cube *array) {
    const Sites *edge = &mesh->levels[level].slots.edge;
    const FieldSet *fields = &mesh->fields;
    SHARE_EVENLY
    for (int i = 0; i < edge->count; i++)
        memcpy(mesh_slot(mesh, array, edge->at[i].slot),
               fields->beyond_edge(fields->source, level, edge->at[i].at),
               level_bytes(1, fields->variables));
}

void mesh_fill_outside(const Mesh *mesh, int level, Cube *array) {
    Task previous = timer_switch(TASK_BUFFERS);
    const Slots *slots = &mesh->levels[level].slots;
    exchange_start(mesh->levels[level].fetch, array, array);
    if (slots->edge.count > 0)
        fill_edge(mesh, level, array);
    exchange_finish(mesh->levels[level].fetch);
    reflect(mesh, slots, array);
    timer_switch(previous);
}

void mesh_renew_mirrors(const Mesh *mesh, int level, Cube *array) {
    Task previous = timer_switch(TASK_BUFFERS);
    reflect(mesh, &mesh->levels[level].slots, array);
    timer_switch(previous);
}

void mesh_prolong(const Mesh *mesh, int level, const Cube *coarse, Cube *buffer) {
    Task previous = timer_switch(TASK_TRANSFER);
    transfer_apply(mesh->levels[level].prolongation, mesh->fields.variables, coarse, buffer,
                   mesh->workspace);
    timer_switch(previous);
}

void mesh_restrict(const Mesh *mesh, int level, Cube *scratch) {
    Task previous = timer_switch(TASK_TRANSFER);
    const Level *fine = &mesh->levels[level];
    transfer_apply(fine->restriction, mesh->fields.variables, fine->state, scratch,
                   mesh->workspace);
    exchange_start(fine->deliver, scratch, mesh->levels[level - 1].state);
    exchange_finish(fine->deliver);
    timer_switch(previous);
}

void mesh_synchronise(const Mesh *mesh, Cube *scratch) {
    for (int l = 0; l < mesh->layout->level_count; l++) {
        if (l > 0) {
            mesh_prolong(mesh, l, mesh->levels[l - 1].state, scratch);
            mesh_set_buffer(mesh, l, scratch, mesh->levels[l].state);
        }
        mesh_fill_outside(mesh, l, mesh->levels[l].state);
    }
}

void cube_positions(const Domain *domain, int level, const int at[3], Cube x[3]) {
    double spacing = domain_spacing(domain, level);
    FOR_AXES (d) {
        // Counting from the origin makes mirror images exact, and equal under every symmetry.
        double origin = domain->lower[d] / spacing;
        if (fabs(origin - round(origin)) < 1e-6)
            origin = round(origin);
        double scale = domain->axis[d] == AXIS_KILLING ? 0 : spacing;
        for (int cell = 0; cell < CUBE_CELLS; cell++)
            x[d].cell[cell] = (origin + 2 * at[d] + (cell >> d & 1) + 0.5) * scale;
    }
}
