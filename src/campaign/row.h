// The lines of catalogue.csv. `keys` and `entry` are from scan.json. Nothing here is collective.
#pragma once

#include "campaign/state.h"

#include <stdio.h>

void row_write_header(FILE *table, const json_t *keys);
void row_write(FILE *table, const char *scan, const json_t *keys, const json_t *entry);
MemberState row_state(const char *scan, const json_t *entry);
