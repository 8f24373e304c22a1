// Running a scan on the cores or the ranks at hand.
#pragma once

#include "campaign/scan.h"

// Collective. Plans and prepares the scan, and runs the members that are due, `jobs` at a time, or
// if that is 0 as many as fit. False, with an error raised on every rank, unless all have finished.
bool scan_run(MPI_Comm comm, const ScanRequest *request, int jobs);
