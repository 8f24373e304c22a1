// The arguments that describe a scan, which `scan` and `check` share.
#pragma once

#include "campaign/scan.h"
#include "cli/options.h"

// A command's own options follow these.
enum { VARY, RESOLUTION, BLOCK_CELLS, REDUCE, TARGET, ROUNDS, ROUND_END, SCAN_OPTIONS };

// Reads the command's line. The first SCAN_OPTIONS of the options are set here. False, with an
// error raised, on bad input; release the request in either case. Collective.
bool scan_request_read(ScanRequest *request, const char *command, int count, char **arguments,
                       int option_count, Option *options);

// Whether it has several files, or varies a key.
bool scan_request_is_a_scan(const ScanRequest *request);
