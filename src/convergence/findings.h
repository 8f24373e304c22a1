// The results of three runs, as a record in the form of convergence.json. Nothing is collective.
#pragma once

#include "convergence/study.h"

typedef struct {
    const char *name;
    double finest, limit, error;
    double to_next;       // how far the next run is from the finest, in the error bar's measure
    const double *values; // of the three runs; NULL for a whole waveform
} Finding;

// An empty record for these runs.
json_t *findings_create(Compared runs);

void findings_add(json_t *record, Compared runs, const Richardson *analysis, Finding finding);
// A result that is one number in each run, whose error at any spacing is up to `accuracy`.
void findings_add_number(json_t *record, Compared runs, const char *name,
                         const double values[MAX_COMPARED], double accuracy,
                         Richardson (*analyse)(const Triple *));

// Small differences need not shrink. So a result that is not converging becomes irregular, if it
// has this error bar from other evidence; NaN is none.
void findings_fall_back(json_t *record, const char *name, double error);

// Lists the results by their verdicts. `coarser` is the finished record of the triple before, or
// NULL; a number that has no error bar keeps the one from there, if that covered this triple's
// finest run.
void findings_finish(json_t *record, const json_t *coarser);

// NAME_PART: NaN if it is missing or null.
double findings_number(const json_t *record, const char *name, const char *part);
const char *findings_verdict(const json_t *record, const char *name);
// The names in one of the record's lists, such as "results"; NULL after the last.
const char *findings_name(const json_t *record, const char *list, size_t index);
