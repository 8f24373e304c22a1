// Keeps two jobs out of one directory. flock does that on one node, but some file systems, such as
// Lustre with `localflock`, do not show it to other nodes. So the holder also writes its host's
// name into the file, and touches it every few seconds. For one rank only.
#pragma once

#include <stdbool.h>

typedef struct Lock Lock;

// Creates the directory. NULL, with an error raised, if another job has it. If a job on another
// host has left the file behind, this first waits some seconds for a sign of life.
Lock *lock_acquire(const char *directory);
// The same, but waits for as long as another job has it. For locks that are held a short time.
Lock *lock_await(const char *directory);
// Whether some job shows signs of holding the lock. It neither waits nor writes, so a job that was
// killed on another host seems to live on for some seconds.
bool lock_seems_taken(const char *directory);
// False, with an error raised, if another job has taken this one for dead, and its place.
bool lock_is_held(Lock *lock);
// May be given NULL.
void lock_release(Lock *lock);
