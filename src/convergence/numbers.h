// The convergence of the results that are one number: the fluxes, and those in the summary.
#pragma once

#include "convergence/study.h"

// Not collective. Adds the findings to the record. False, with an error raised, if a table cannot
// be read.
bool converge_numbers(Compared runs, json_t *record);
