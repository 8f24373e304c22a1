// Fields on a layout, spread over the ranks. The mesh knows only how they behave under mirrors.
#pragma once

#include "mesh/level.h"

enum { MESH_MAX_VARIABLES = 64 };

typedef struct {
    int variables;
    unsigned odd_axes[MESH_MAX_VARIABLES]; // the axes whose reversal changes the sign, as bits
    // The variables of a cube beyond the grid's edge; the source keeps them. Any thread may ask.
    const Cube *(*beyond_edge)(void *source, int level, const int at[3]);
    void *source;
} FieldSet;

typedef struct {
    MPI_Comm comm;
    FieldSet fields;
    Layout *layout;
    Level levels[MAX_LEVELS];
    Cube *workspace;
} Mesh;

// Collective. Takes over the layout. The fields start as zero.
Mesh *mesh_create(MPI_Comm comm, Layout *layout, const FieldSet *fields);
void mesh_destroy(Mesh *mesh);

// The two halves of mesh_create, between which more slots may be asked for. The second is
// collective.
void mesh_plan(Mesh *mesh, Layout *layout);
void mesh_connect_level(Mesh *mesh, int number);

// Collective. Takes over the layout; blocks keep their values, and new ones are prolonged. The
// buffer zones are left unfilled.
void mesh_regrid(Mesh *mesh, Layout *layout);

static inline Cube *mesh_slot(const Mesh *mesh, Cube *array, int slot) {
    return array + (size_t)slot * (size_t)mesh->fields.variables;
}

// The buffer zones of several of a level's arrays, as weighted sums of the arrays that mesh_prolong
// has filled. Making them together reads those only once.
enum { BLEND_TERMS = 5, BLEND_TARGETS = 4 };
typedef struct {
    const Cube *terms[BLEND_TERMS];
    Cube *targets[BLEND_TARGETS];
    double weights[BLEND_TARGETS][BLEND_TERMS];
} Blend;
void mesh_blend_buffers(const Mesh *mesh, int level, const Blend *blend);

// Sets an array's buffer zone to what mesh_prolong has given.
void mesh_set_buffer(const Mesh *mesh, int level, const Cube *prolonged, Cube *array);

// Collective. Fills all slots of an array that the rank does not own, but for the buffer zone.
void mesh_fill_outside(const Mesh *mesh, int level, Cube *array);

// The same without messages, for a filled array of which only the buffer zone has since changed.
void mesh_renew_mirrors(const Mesh *mesh, int level, Cube *array);

// From a filled array of the next coarser level to one slot for each of the level's buffer cubes.
void mesh_prolong(const Mesh *mesh, int level, const Cube *coarse, Cube *buffer);

// Collective. From a level's filled state to the cells that it covers on the next coarser level.
// The scratch array must be as large as that state.
void mesh_restrict(const Mesh *mesh, int level, Cube *scratch);

// Collective. With all levels at one time, fills the outside of every state. The scratch array
// must be as large as any state.
void mesh_synchronise(const Mesh *mesh, Cube *scratch);

// The coordinates of a cube's cells.
void cube_positions(const Domain *domain, int level, const int at[3], Cube x[3]);
