// From parameters to the problem that they describe.
#pragma once

#include "problem/problem.h"

// Takes no time: the data are not solved. Faults go to parameters_reject, and if they leave no
// problem to describe, the result is NULL, which problem_destroy takes too. Not collective.
Problem *problem_create(Parameters *parameters);
void problem_destroy(Problem *problem);

// When a binary's run ends, if its common horizon forms at that time: a whole number of intervals.
double problem_end_after_merger(const Problem *problem, double merger_time);
