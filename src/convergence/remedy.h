// The command for a series like some runs that cannot be compared.
#pragma once

#include "convergence/study.h"

// Not collective. For a shell. The series has the physics of one of the runs, resolutions near
// theirs, and a directory of its own. Release with free.
char *remedy_command(const Study *study);
