// What a replay takes from the run that it follows, so that it has that run's punctures.
#pragma once

#include "parameters/record.h"

// The values that the holes' keys came to, unless the user now gives other holes.
void initial_data_inherit(Parameters *parameters, const Record *record);
