// Warnings that a run's results are degraded. Unlike log_warning's, they are kept: over restarts,
// in summary.json, and for the run's closing lines. There is one list for the whole process, which
// each run clears before it is set up. Call all of this from the main thread.
#pragma once

#include "base/archive.h"

#include <mpi.h>

// Not collective: any rank may raise a warning, alone or with the others. A topic, such as
// "horizon 2 lost", is one line that is never shown; its first text stands, and is printed once.
// The text is a sentence without its full stop, and says what to change.
void warning_raise(const char *topic, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

// Collective. Gives all ranks the same list, and prints what the first rank had not raised itself.
void warnings_share(MPI_Comm comm);

// The list as of the last warnings_share, oldest first. The list keeps the texts.
int warnings_count(void);
const char *warnings_text(int index);

// Saves the list as of the last warnings_share.
void warnings_save(Archive *archive);
// Adds the saved warnings, without printing them. All ranks must call it.
void warnings_restore(const Archive *archive);

// Puts a label before those saved ones that are not in the list, so that they may be raised anew.
void warnings_label_saved(Archive *archive, const char *label);

void warnings_clear(void);
