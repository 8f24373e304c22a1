// Finished runs of one problem at several resolutions, and their tables. Nothing here is
// collective.
#pragma once

#include "convergence/resolutions.h"
#include "io/table_reader.h"
#include "numerics/richardson.h"

#include <jansson.h>
#include <stdbool.h>

typedef struct {
    const char *directory;
    int block_cells;
    json_t *summary;
    // From likeness_check:
    double resolution; // 0 without punctures
    char leader[256];  // the last name of the directory that it replays, or of its own
    bool replays, is_hyperboloidal;
    bool differs_otherwise; // from the run before it: in its blocks or its scheme
} Member;

// In the order of their resolutions.
typedef struct {
    int count;
    Member at[MAX_MEMBERS];
} Study;

// False, with an error raised, unless the directories hold finished runs. There are 3 to
// MAX_MEMBERS, and the names stay the caller's. Release the study in either case.
bool study_read(Study *study, int count, char *const *directories);
void study_release(Study *study);

// Three consecutive runs, which give the error bars, and the next finer run, which tests them.
enum { FINEST = 2, NEXT = 3, MAX_COMPARED = 4 };
typedef struct {
    const Member *at;
    int count; // 3 if there is no finer run
} Compared;

Compared study_compared(const Study *study, int first);
// With the three runs' resolutions, and no values yet.
Triple compared_triple(Compared runs);

// The number at a path such as "balance.horizon_mass" in the run's summary, or the length of the
// vector there. NaN if it is missing or null.
double member_number(const Member *member, const char *path);

// One table of each run, cut to the times that all have in their first column. False, with an error
// raised, if a table is missing or malformed, or if they share no time. Release the tables in
// either case.
bool compared_read_tables(Compared runs, const char *name, int columns,
                          TableRows tables[MAX_COMPARED]);
void compared_release_tables(TableRows tables[MAX_COMPARED]);
