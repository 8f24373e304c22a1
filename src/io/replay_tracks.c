#include "io/replay_tracks.h"

#include "base/numeric.h"
#include "io/files.h"
#include "io/tracks_table.h"

#include <stdlib.h>
#include <string.h>

// In a hole's masses. It is less than the default refinement.hole_margin, so that a horizon stays
// on its finest level.
static const double farthest_from_track = 0.1;

TableRows replay_tracks_read(MPI_Comm comm, const char *directory, const Problem *problem) {
    const int columns = tracks_column(problem->data->puncture_count);
    char *text = file_read_shared(comm, directory, TRACKS_FILE);
    TableRows rows = table_rows_parse(text ? text : "", columns);
    free(text);
    int kept = 0;
    for (int i = 0; i < rows.count; i++) {
        const double *row = table_row(&rows, i);
        if (fabs((row[TRACKS_TIME] - problem->data->start_time) / problem->interval - kept) < 1e-9)
            memmove(rows.values + (size_t)columns * kept++, row, columns * sizeof *row);
    }
    rows.count = kept;
    return rows;
}

bool replay_tracks_are_left(const TableRows *tracks, const Problem *problem, long interval,
                            const Holes *holes, const double (*punctures)[3]) {
    if (interval < 0 || interval >= tracks->count)
        return false;
    const double *recorded = table_row(tracks, (int)interval) + TRACKS_POSITIONS;
    for (int p = 0; p < problem->data->puncture_count; p++, recorded += 3) {
        double own[3];
        position_for_user(problem->data, punctures[p], own);
        for (const Hole *hole = holes->at; hole < holes->at + holes->count; hole++)
            if (hole->punctures >> p & 1 &&
                distance(own, recorded) > farthest_from_track * hole->mass)
                return true;
    }
    return false;
}
