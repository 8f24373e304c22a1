// What each run gives at the same times, and the error band that follows. Nothing is collective.
#pragma once

#include "convergence/alignment.h"
#include "convergence/study.h"

// `width` numbers on each of `rows` rows.
typedef struct {
    Compared runs;
    int rows, width;
    double *values[MAX_COMPARED];
    Triple triple; // points into the values
} Samples;

Samples samples_create(Compared runs, int rows, int width);
void samples_release(Samples *samples);

// The rows of the finest run's waveform, from `first` on, that all runs cover when so aligned.
Span span_shared(Compared runs, const Waveform *waveforms, const Alignment *alignments, int first);
// The real and imaginary parts of all modes on those rows.
Samples samples_of_modes(Compared runs, const Waveform *waveforms, const Alignment *alignments,
                         Span span);

// An entry's limit, or the finest run's value if there is none.
double samples_best(const Samples *samples, const Richardson *analysis, size_t index);
// The differences between runs have zeros where the error has none. So the band is the largest
// error on the rows nearby, each the root of a sum of squares. Writes one value for each row,
// `stride` apart.
void samples_band(const Samples *samples, const Richardson *analysis, double *band, int stride);
