// Runs of the shipped exact solutions, with changes.
#pragma once

#include "support/support.h"

// Runs parfiles/NAME.par afresh in the directory "run", with that many cells along a block.
static inline Outcome run_shipped(const char *name, int block_cells, const char *const *changes) {
    const char *words[32] = {"run", test_text(SOURCE_DIR "/parfiles/%s.par", name),
                             test_text("mesh.block_cells=%d", block_cells), "output.directory=run",
                             "output.overwrite=yes"};
    for (int i = 0; changes && changes[i]; i++)
        words[5 + i] = changes[i];
    return process_run((Launch){.arguments = words});
}

static inline const json_t *summary_of(const char *name, int block_cells,
                                       const char *const *changes) {
    assert_exit(run_shipped(name, block_cells, changes), 0);
    return summary_read(scratch_path("run"));
}

static inline double order_between(const json_t *coarse, const json_t *fine, const char *entry,
                                   double refinement) {
    return convergence_order(json_number_at(coarse, entry), json_number_at(fine, entry),
                             refinement);
}

// Fourth order in time and sixth in space. Dissipation and prolongation are of seventh order, and
// lift a measured order above 6 where they matter.
#define assert_scheme_order(order, ...) assert_between(order, 4, 6.5, __VA_ARGS__)
