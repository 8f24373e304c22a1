// One run's waveform laid over another's, and its peak between the rows. Nothing is collective.
#pragma once

#include "analysis/scri/waveform.h"

// Interpolation takes this many rows.
enum { STENCIL_ROWS = 8 };
enum { MAX_MODES = (MAX_WAVE_DEGREE + 1) * (MAX_WAVE_DEGREE + 1) };

// Stands for the waveform exp(i m angle) h_lm(u + delay): a shift in time, and a turn about z.
typedef struct {
    double delay, angle;
} Alignment;

// Rows of a waveform, from `first` to before `end`.
typedef struct {
    int first, end;
} Span;

// The modes at one time, which should lie within the waveform.
void aligned_modes(const Waveform *waveform, Alignment alignment, double time,
                   double complex *modes);

// The alignment with the least mismatch over all modes, on the target's rows from `first` on.
Alignment alignment_find(const Waveform *waveform, const Waveform *target, int first);

// The part of a span of the target's rows that the waveform covers with that delay.
Span span_covered(Span span, const Waveform *target, const Waveform *waveform, double delay);

typedef struct {
    int mode;
    double time, amplitude;
} Peak;

// The row and the mode with l = 2 that have the largest amplitude.
Peak peak_of_strongest(const Waveform *waveform, Span span);
// The mode's maximum that is reached by climbing from that time, between the rows. Runs agree on
// which of several maxima that is, where they might not agree on the highest.
Peak peak_near(const Waveform *waveform, int mode, double time);
