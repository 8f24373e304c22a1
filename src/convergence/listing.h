// The results of three runs as a table on the terminal. Nothing is collective.
#pragma once

#include <jansson.h>

// Of a finished record of findings.h.
void listing_print(const json_t *record);
// What the finest triple's numbers and verdicts mean for the user.
void listing_explain(const json_t *record);
