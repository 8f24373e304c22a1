// Carries the fields from one layout to the next.
#include "mesh/mesh.h"

typedef struct {
    LIST(Move) kept;   // from the old mesh
    Transfer *created; // from the next coarser level of the new one
} Origins;

static Origins plan_origins(Mesh *mesh, const Mesh *old, int level) {
    const Slots *slots = &mesh->levels[level].slots;
    Origins origins = {0};
    Sites created = {0};
    for (int local = 0; local < slots->block_count; local++) {
        FOR_BOX (within, slots->side) {
            Site site = slots_site(slots, local, within);
            Move move = {.my_slot = site.slot};
            if (level < old->layout->level_count &&
                slots_locate(&old->levels[level].slots, site.at, &move))
                LIST_PUSH(origins.kept, move);
            else
                LIST_PUSH(created, site);
        }
    }
    if (level > 0)
        origins.created = transfer_create(PROLONGATION, &mesh->levels[level - 1].slots, created.at,
                                          created.count);
    free(created.at);
    return origins;
}

void mesh_regrid(Mesh *mesh, Layout *layout) {
    const int variables = mesh->fields.variables, level_count = layout->level_count;
    Mesh old = *mesh;
    mesh_plan(mesh, layout);
    Origins origins[MAX_LEVELS];
    for (int l = 0; l < level_count; l++)
        origins[l] = plan_origins(mesh, &old, l);

    // Level by level, so that only one of them is held twice.
    for (int l = 0; l < level_count; l++) {
        mesh_connect_level(mesh, l);
        Cube *state = mesh->levels[l].state;
        Exchange *exchange = exchange_create(mesh->comm, EXCHANGE_FETCH, origins[l].kept.at,
                                             origins[l].kept.count, variables);
        exchange_start(exchange, old.levels[l].state, state);
        exchange_finish(exchange);
        exchange_destroy(exchange);
        level_release(&old.levels[l], variables);
        if (l > 0)
            transfer_apply(origins[l].created, variables, mesh->levels[l - 1].state, state,
                           mesh->workspace);
        mesh_fill_outside(mesh, l, state);
        transfer_destroy(origins[l].created);
        free(origins[l].kept.at);
    }
    for (int l = level_count; l < old.layout->level_count; l++)
        level_release(&old.levels[l], variables);
    layout_destroy(old.layout);
}
