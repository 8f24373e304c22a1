// Running a scan's members, while their outcomes and the catalogue follow.
#pragma once

#include "campaign/scan.h"

// Collective. Runs one step, or if that is -1 all that are due. Whoever finishes a series' last run
// compares them. False, with an error raised on every rank, after a failure or an early stop.
bool member_run(MPI_Comm comm, const ScanMember *member, int only);

// What has become of the members that a scan has started.
typedef struct {
    int failed, stopped;
    ExitCode failure; // the highest of their codes
    bool must_end;    // a limit of time or a signal has stopped one, so no other is to start
} Tally;

// Not collective. Counts a member that has ended with this code, and prints a line about it.
void tally_add(Tally *tally, const ScanMember *member, int code);

// Not collective. Runs the members that are due as processes of their own, `jobs` at a time.
Tally scan_run_in_processes(const Scan *scan, int jobs);
// Collective. The same on `groups` groups of ranks. Member m falls to the group `group_of[m]`.
Tally scan_run_on_ranks(MPI_Comm comm, const Scan *scan, int groups, const int *group_of);
