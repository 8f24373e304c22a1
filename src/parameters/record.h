// The record of a run's parameters, which later jobs read back, so that neither a changed default
// nor a changed "auto" can change a run that has begun.
#pragma once

#include "parameters/parameters.h"

// Two parameter files, which a run's directory holds under these names.
#define GIVEN_FILE "parameters-used.par"
#define DEFAULTS_FILE "defaults-used.par"
typedef struct {
    char *given;    // the user's keys; the others stand in comments, for people to read
    char *defaults; // what those others came to
} Record;

Record record_of(const Parameters *parameters);
void record_release(Record *record);
// The parameters as the recorded job had them.
Parameters *record_parse(const Record *record, const char *name);

// The record's `given` alone. Release with free.
char *parameters_format(const Parameters *parameters);

// The keys that are not given take the record's defaults. `keys` names those that may, and ends
// with NULL; without it all may.
void parameters_inherit(Parameters *parameters, const Record *record, const char *const *keys);

// Rejects each FIXED key that differs from `before`, naming both values.
void parameters_reject_changes(Parameters *parameters, const Parameters *before);
// The same for the given keys alone, which can be judged before any "auto" is settled.
void parameters_reject_given_changes(Parameters *parameters, const Parameters *before);
// The FREE keys that differ, but for those of [output], each with both values; NULL if none do.
// Release with free.
char *parameters_free_changes(const Parameters *parameters, const Parameters *before);
