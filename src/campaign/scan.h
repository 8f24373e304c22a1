// A scan: every combination of some parameter files and the values of some keys.
#pragma once

#include "base/error.h"
#include "campaign/variation.h"

#include <jansson.h>

enum { MAX_SCAN_MEMBERS = 2000 };

typedef struct {
    Texts files, overrides;
    Variations variations;
    Recipe recipe;
    const char *member; // if given, the only one's directory; it is not entered in the catalogue
    // Pricing sets every member up, and so validates it. That takes up to a tenth of a second, so
    // the plan of a large scan that is priced, before or after, does not do it again.
    bool is_priced;
} ScanRequest;

void scan_request_release(ScanRequest *request);

typedef struct {
    char *directory;
    double wall_minutes; // checkpoint.wall_minutes, which holds for the scan as a whole
    bool overwrites;
    LIST(ScanMember) members; // those of this request, by file and then by combination
    json_t *entries;          // theirs in the roster
    json_t *roster;           // what scan.json is to be; NULL for a request of one named member
    json_t *roster_before;
    Texts file_texts;
} Scan;

// Not collective. Names the members, validates them, and finds which of their steps are due. It
// writes nothing. False, with an error raised, on bad input or a clash with what the directory
// holds. The request must outlive the scan, which is to be released in either case.
bool scan_plan(Scan *scan, const ScanRequest *request);
// Not collective. Enters the members in the catalogue, as waiting unless they have finished, and
// has them read copies of the files from now on. False, with an error raised, if one is running.
bool scan_prepare(Scan *scan, const ScanRequest *request);
// Collective. Gives the other ranks the first one's prepared members.
void scan_share(MPI_Comm comm, Scan *scan, const ScanRequest *request);
void scan_release(Scan *scan);

int scan_members_due(const Scan *scan);
// Not collective. The scan's directory, from its files and overrides. NULL with an error raised.
char *scan_directory(const ScanRequest *request);
// The file, the request's overrides, and then the settings of the varied keys, which may be NULL.
Texts scan_inputs(const ScanRequest *request, const char *file, const json_t *settings);
