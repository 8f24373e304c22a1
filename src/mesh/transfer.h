// Interpolation between neighbouring levels, one axis at a time: seven points an axis to the finer
// level, which is exact to degree 6, and six to the coarser, exact to degree 5.
#pragma once

#include "mesh/slots.h"

typedef enum { PROLONGATION, RESTRICTION } TransferKind;

// The cubes that each reads on either side of those that cover its target.
enum { PROLONGATION_REACH = 2, RESTRICTION_REACH = 1 };

typedef struct Transfer Transfer;

// Plans the filling of the target cubes, each into the slot that its site names. The cubes that
// this reads are asked of `source`.
Transfer *transfer_create(TransferKind kind, Slots *source, const Site *targets, int count);
void transfer_destroy(Transfer *transfer);

// How many slots of workspace any transfer may need, for each thread.
enum { TRANSFER_WORKSPACE = 1025 };

// Not collective. All that was asked of the source must be filled in `from`. `workspaces` holds
// TRANSFER_WORKSPACE slots for each thread.
void transfer_apply(const Transfer *transfer, int variables, const Cube *from, Cube *to,
                    Cube *workspaces);
