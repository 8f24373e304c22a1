// Whole files and directories. Nothing here is collective unless it says so.
#pragma once

#include <mpi.h>
#include <stdbool.h>
#include <stddef.h>

bool is_first_rank(MPI_Comm comm);

// Raises "cannot ACTION PATH: cause", with the cause from errno. Returns false.
bool file_error(const char *action, const char *path);

// A file's text, or NULL with errno set. Release with free.
char *file_read(const char *directory, const char *name);
// Collective. The same on every rank, read by the first.
char *file_read_shared(MPI_Comm comm, const char *directory, const char *name);

// The rest raise an error when they return false.

// Adds all of the text to the file or, on failure, none of it.
bool file_append(const char *path, const char *text, size_t length);
// A reader, or a job after a crash, finds the old text or the new.
bool file_replace(const char *path, const char *text);
// Waits until a file or a directory's list of names is on the disk. A missing one is no fault.
bool file_sync(const char *path);
// A missing file is no fault.
bool file_remove(const char *directory, const char *name);
// Creates the directories that lead to `path`, up to its last slash.
bool file_make_parents(const char *path);
