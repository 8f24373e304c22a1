// What `check` and the start of a run tell of the holes' frame, a binary's start and a pair's fate.
#pragma once

#include "initial_data/initial_data.h"

// Prints nothing for data of which there is nothing to tell. They need not be solved.
void account_print(const InitialData *data);
