// Lists of resolutions, and the blocks on which they make a series. All members have the same
// blocks, so their cells go as the resolution, and must be even. Nothing here is collective.
#pragma once

#include <stdbool.h>

enum { MAX_MEMBERS = 16 };

// Rising values of mesh.resolution, with up to three decimals, or of mesh.block_cells.
typedef struct {
    int count;
    double at[MAX_MEMBERS];
} Resolutions;

// Reads the list after an option. False, with an error raised, unless it has three or more values.
bool resolutions_read(Resolutions *list, const char *option, const char *text, bool whole);
// Returns the index of a value that is there twice, or -1.
int resolutions_sort(Resolutions *list);
// As in "6,7.5,9". Release with free.
char *resolutions_text(const Resolutions *list);

// The cells along a block at that resolution, if one member has `cells` at the resolution `own`; 0
// unless they are an even number that a block can have.
int resolution_cells(double resolution, double own, int cells);

// The coarsest member's cells. The blocks are the widest that fit the list and are no wider than
// `width` masses, or else the narrowest. 0 if those would be too wide to afford.
int resolutions_coarsest_cells(const Resolutions *list, double width);
// A list near this one that fits blocks of which the coarsest member has `cells`. Empty if there is
// none.
Resolutions resolutions_fitted(const Resolutions *list, int cells);
// The resolutions near `wanted` that fit the blocks of a member, and scale its steps exactly if
// they are multiples of `step_multiple`.
Resolutions resolutions_around(double wanted, double own, int cells, int step_multiple);

// The least multiple of `unit` that each member scales to a whole number of steps.
int resolutions_step_multiple(const Resolutions *list, int unit);
