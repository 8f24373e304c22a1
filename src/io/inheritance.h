// What a branch takes over from its parent's directory, and the checkpoints that are kept for it.
#pragma once

#include "io/output.h"

// The name of a kept checkpoint among a run's results. Release with free.
char *kept_checkpoint_name(long number);

// On the first rank. Copies the parent's results as they were at the checkpoint that holds the
// archive, but for its kept checkpoints and those that `left_out` names; that list ends with NULL.
// output_restore must follow, with the archive as this leaves it.
void inherit_results(Output *output, const char *parent, Archive *archive,
                     const char *const *left_out);
