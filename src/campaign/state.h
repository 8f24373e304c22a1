// How far a scan's members have come, from their directories alone. Nothing here is collective,
// and a file that cannot be read counts as missing.
#pragma once

#include <jansson.h>
#include <stdbool.h>

#define SUMMARY_FILE "summary.json"

// A member has the last of its steps' states.
typedef enum {
    STATE_FINISHED,
    STATE_WAITING,
    STATE_STOPPED,     // with a checkpoint
    STATE_INTERRUPTED, // killed
    STATE_FAILED,
    STATE_RUNNING,
    STATE_COUNT
} MemberState;

const char *state_name(MemberState state);

// A new reference, or NULL.
json_t *state_read_json(const char *directory, const char *name);
// From a summary, or from an outcome, which has the same `status`, `stop_reason` and `error`.
MemberState state_in(const json_t *record);

// Whether a job is working on the step.
bool step_is_alive(const char *scan, const char *name, const char *step);
// A new reference to the step's outcome or to its run's summary, whichever is newer; or NULL.
json_t *step_last_word(const char *scan, const char *name, const char *step);
// The reason and the error may be NULL. A failure raises an error.
void step_write_outcome(const char *scan, const char *name, const char *step, MemberState state,
                        const char *stop_reason, const char *error);

// A new reference to the member's convergence.json, if it compares these runs as they now are.
json_t *member_comparison(const char *scan, const char *name, int count, const char *const *runs);
