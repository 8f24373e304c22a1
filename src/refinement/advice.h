// Which of a run's trials is worth telling its user of.
#pragma once

#include "refinement/trials.h"

// `factors` has each trial's error and cost over those of the mesh as it is. Returns the best
// trial's number, or -1. There is only one, since each change alters what the others would do.
int advice_choose(const Trials *trials, const Price *factors);
bool advice_is_saving(Price factor);

// What mesh.resolution would charge for that factor in the error.
double advice_cost_by_resolution(const Domain *domain, double error_factor);

// Sentences without their full stops. The second is for a mesh on which no trial pays. Release
// with free.
char *advice_text(const Trial *trial, Price factor, const Domain *domain);
char *advice_text_of_resolution(double error_factor, const Domain *domain);
