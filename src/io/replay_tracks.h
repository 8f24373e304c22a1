// Where the punctures of a recorded run were, which is where its fine blocks are.
#pragma once

#include "initial_data/holes.h"
#include "io/table_reader.h"
#include "problem/problem.h"

// Collective. A row for the start of each interval, as far as that directory has tracks of as many
// punctures as the problem's. Release its values with free.
TableRows replay_tracks_read(MPI_Comm comm, const char *directory, const Problem *problem);

// Whether one of these holes' punctures is too far from the recorded one for that run's blocks.
bool replay_tracks_are_left(const TableRows *tracks, const Problem *problem, long interval,
                            const Holes *holes, const double (*punctures)[3]);
