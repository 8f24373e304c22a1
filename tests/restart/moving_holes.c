#include "restart/moving_holes.h"

static const char PARAMETERS[] =
    "[data]\nconvention = hyperboloidal\nscri_radius = 8\nmax_l = 4\nshells_per_decade = 2\n"
    "[puncture1]\nmass = 0.9\nposition = 0 0 1.3\n"
    "momentum = 0 0 -0.2\n"
    "[puncture2]\nmass = 0.9\nposition = 0 0 -1.3\n"
    "momentum = 0 0 0.2\n"
    "[mesh]\nsymmetry = octant\nblock_cells = 8\nroot_blocks = 1\n"
    "half_width = 12.8\nroot_width = 12.8\nhole_width = 1.5\n"
    "[refinement]\nmax_level = 1\nwave_width = 0\n"
    "[time]\nend = 0.5\ninterval = 0.125\n"
    "[scri]\nl_max = 2\nspacing = 0.0625\n"
    "[horizons]\nevery = 0\n"
    "[fields]\nplanes = xz\nplanes_every = 2\n"
    "[checkpoint]\nevery_minutes = 0\n"
    "[output]\nmpi_io_hints = cb_nodes=2 cb_buffer_size=420000\n";

Launch moving_launch(int ranks, const char *directory, const char *const *overrides) {
    return file_launch("moving.par", PARAMETERS, ranks, directory, overrides);
}
