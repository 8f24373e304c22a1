// Messages to the user. Only the first rank prints.
#pragma once

#include <stdbool.h>
#include <stdio.h>

void log_info(const char *format, ...) __attribute__((format(printf, 1, 2)));
// For what leaves the results as they are. What degrades them goes to warning_raise.
void log_warning(const char *format, ...) __attribute__((format(printf, 1, 2)));

// On a terminal the next message overwrites this one; elsewhere it is a plain line.
void log_progress(const char *format, ...) __attribute__((format(printf, 1, 2)));
bool log_is_terminal(void);

// From now on this rank, whichever it is, prints everything to the file; NULL ends that.
void log_divert(FILE *file);
