// The convergence of the strain: its phase, its amplitude and its mismatch.
#pragma once

#include "convergence/study.h"

// Not collective. Adds the findings to the record, and writes the errors against time into the
// directory, unless that is NULL. The runs are aligned from the Bondi time `from` on, in their own
// units. Raises an error if a file cannot be read or written.
void converge_strain(Compared runs, double from, const char *directory, json_t *record);
