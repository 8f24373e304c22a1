// The table of the punctures' places, which a run writes and several of its parts read again.
#pragma once

#define TRACKS_FILE "tracks.asc"

enum { TRACKS_TIME, TRACKS_SEPARATION, TRACKS_POSITIONS };

// The column of a puncture's x. For the number of punctures, it is the number of columns.
static inline int tracks_column(int puncture) {
    return TRACKS_POSITIONS + 3 * puncture;
}
