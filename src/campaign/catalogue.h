// A scan's scan.json, which lists its members, and catalogue.csv, which follows from that list and
// the members' directories. Nothing here is collective.
#pragma once

#include "campaign/state.h"
#include "io/lock.h"

#define ROSTER_FILE "scan.json"
#define CATALOGUE_FILE "catalogue.csv"

// A new reference; NULL if the directory holds no scan, or with an error raised.
json_t *roster_read(const char *scan);

// Held by whoever writes either file. NULL with an error raised.
Lock *catalogue_lock(const char *scan);

// Takes the lock, and brings the catalogue up to date, if the directory holds a scan. Any number of
// jobs may call it at once. False with an error raised.
bool catalogue_update(const char *scan);

// Prints how many members are in each state.
void catalogue_print_tally(const char *scan);
