// Which of a run's trials is worth telling its user of.
#pragma once

#include "refinement/trials.h"

// `factors` has each trial's error and cost over those of the mesh as it is. Returns the best
// trial's number, or -1. There is only one, since each change alters what the others would do.
int advice_choose(const Trials *trials, const Price *factors);
bool advice_is_saving(Price factor);

// A sentence without its full stop. Release with free.
char *advice_text(const Trial *trial, Price factor, const Domain *domain);
