// The runs' modes of one field, aligned with the finest run's, and the table of its error against
// time. Nothing is collective.
#pragma once

#include "convergence/samples.h"

#define PSI4_ERROR_FILE "psi4_error.asc"
#define STRAIN_ERROR_FILE "strain_error.asc"

enum {
    ERROR_TIME,
    ERROR_SIZE,
    ERROR_AS_IS,
    ERROR_ALIGNED,
    ERROR_AMPLITUDE,
    ERROR_PHASE,
    ERROR_ALIGNED_PHASE,
    ERROR_COLUMNS
};

typedef struct {
    Compared runs;
    const Waveform *waveforms; // the caller's, one for each run
    Alignment alignments[MAX_COMPARED];
    Span whole, span;    // the finest run's rows that all have, and those that are aligned
    Samples aligned;     // on the span
    Richardson analysis; // of those
    double *errors;      // the table: ERROR_COLUMNS for each of the whole rows, NaN where unknown
} Overlay;

// Whether the waveforms are long enough to be aligned from that time on.
bool overlay_is_possible(Compared runs, const Waveform *waveforms, double from);
// Fills the table up to ERROR_ALIGNED.
Overlay overlay_create(Compared runs, const Waveform *waveforms, double from);
void overlay_release(Overlay *overlay);

double *overlay_error(const Overlay *overlay, int row, int column);
// Fills a column with the error band of samples that start on that row.
void overlay_add_band(Overlay *overlay, int column, int first, const Samples *samples);
// Writes the first `columns`, unless the directory is NULL. A failure raises an error.
void overlay_write(const Overlay *overlay, const char *directory, const char *name,
                   const char *title, int columns);
