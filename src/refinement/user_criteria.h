// The criteria that a user's own program adds with nullforest_add_criterion.
#pragma once

#include "refinement/criteria.h"

enum { MAX_USER_CRITERIA = 8 };

int user_criterion_count(void);
const char *user_criterion_name(int criterion);
bool user_criterion_splits(int criterion, const Situation *situation, const Candidate *block);

// Rejects those that ask for a variable which the system lacks.
void user_criteria_validate(Parameters *parameters, const System *system);

// What they may know of this rank's blocks, beyond a Situation. The evolution may be NULL.
FieldRanges *field_ranges_create(const Problem *problem, const Evolution *evolution);
void field_ranges_destroy(FieldRanges *ranges);
