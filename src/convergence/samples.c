#include "convergence/samples.h"

#include "base/memory.h"
#include "base/numeric.h"

// A quarter of a period of the ringing, at the default spacing.
enum { BAND_ROWS = 16 };

Samples samples_create(Compared runs, int rows, int width) {
    Samples samples = {runs, rows, width, .triple = compared_triple(runs)};
    samples.triple.count = (size_t)rows * (size_t)width;
    for (int run = 0; run < runs.count; run++)
        samples.values[run] = NEW(double, samples.triple.count);
    for (int run = 0; run < 3; run++)
        samples.triple.values[run] = samples.values[run];
    return samples;
}

void samples_release(Samples *samples) {
    for (int run = 0; run < MAX_COMPARED; run++)
        free(samples->values[run]);
}

Span span_shared(Compared runs, const Waveform *waveforms, const Alignment *alignments, int first) {
    Span span = {first, waveforms[FINEST].rows};
    for (int run = 0; run < runs.count; run++)
        span = span_covered(span, &waveforms[FINEST], &waveforms[run], alignments[run].delay);
    return (Span){span.first, span.end > span.first ? span.end : span.first};
}

Samples samples_of_modes(Compared runs, const Waveform *waveforms, const Alignment *alignments,
                         Span span) {
    const Waveform *finest = &waveforms[FINEST];
    Samples samples = samples_create(runs, span.end - span.first, 2 * mode_count(finest->l_max));
    for (int run = 0; run < runs.count; run++)
        for (int row = 0; row < samples.rows; row++)
            aligned_modes(&waveforms[run], alignments[run], (span.first + row) * finest->spacing,
                          (double complex *)(samples.values[run] + (size_t)row * samples.width));
    return samples;
}

double samples_best(const Samples *samples, const Richardson *analysis, size_t index) {
    return isnan(analysis->gain) ? samples->values[FINEST][index]
                                 : richardson_limit(analysis, &samples->triple, index);
}

void samples_band(const Samples *samples, const Richardson *analysis, double *band, int stride) {
    const int rows = samples->rows, reach = rows < 8 * BAND_ROWS ? 1 + rows / 8 : BAND_ROWS;
    double *errors = NEW(double, rows);
    for (int row = 0; row < rows; row++)
        errors[row] = richardson_error(analysis, &samples->triple, (size_t)row * samples->width,
                                       samples->width);
    for (int row = 0; row < rows; row++, band += stride) {
        *band = 0;
        for (int near = row < reach ? 0 : row - reach; near <= row + reach && near < rows; near++)
            *band = larger(*band, errors[near]);
    }
    free(errors);
}
