// What a member's directory already holds, against what is now asked of it. Nothing is collective.
#pragma once

#include "campaign/member.h"

#include <jansson.h>

// Validates the parameters of each step, and sets `is_due` for those whose runs have yet to finish.
// False, with an error raised, on bad input and if a stored run cannot go on with them. If
// the member awaits clearing, all are due.
bool stored_find_due_runs(ScanMember *member);
// The run of its series that the others replay: the coarsest, unless a finer one began the series.
int stored_leader(const ScanMember *member);
// Whether the member has no series, or a current comparison of it.
bool stored_is_compared(const ScanMember *member);
// A new reference to the summary of the step's run, or of its latest round; or NULL.
json_t *stored_latest_summary(const ScanMember *member, int step);

// Whether `run --from` would start a branch with these parameters in the directory, or go on with
// the one that it holds. False with an error raised.
bool stored_allows_branch(Parameters *parameters, const char *directory, const char *from);

// Removes the member's results and checkpoints, and no other file. False with an error raised.
bool stored_clear(ScanMember *member);
