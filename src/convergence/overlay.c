#include "convergence/overlay.h"

#include "base/memory.h"
#include "base/numeric.h"
#include "io/files.h"
#include "io/table_text.h"

#include <string.h>

// Of the interpolation and the alignment, over the waveform's root mean square.
static const double accuracy = 1e-7;

bool overlay_is_possible(Compared runs, const Waveform *waveforms, double from) {
    for (int run = 0; run < runs.count; run++)
        if (!(waveforms[run].rows - from / waveforms[run].spacing >= 4 * STENCIL_ROWS))
            return false;
    return true;
}

double *overlay_error(const Overlay *overlay, int row, int column) {
    return &overlay->errors[(size_t)row * ERROR_COLUMNS + column];
}

void overlay_add_band(Overlay *overlay, int column, int first, const Samples *samples) {
    const Richardson analysis = richardson_of_differences(&samples->triple);
    samples_band(samples, &analysis, overlay_error(overlay, first, column), ERROR_COLUMNS);
}

static void start_table(Overlay *overlay) {
    const Alignment none[MAX_COMPARED] = {0};
    const Waveform *finest = &overlay->waveforms[FINEST];
    overlay->whole = span_shared(overlay->runs, overlay->waveforms, none, 0);
    overlay->errors = NEW(double, (size_t)finest->rows *ERROR_COLUMNS);
    for (int row = 0; row < finest->rows; row++) {
        for (int column = 0; column < ERROR_COLUMNS; column++)
            *overlay_error(overlay, row, column) = NAN;
        *overlay_error(overlay, row, ERROR_TIME) = row * finest->spacing;
        *overlay_error(overlay, row, ERROR_SIZE) = waveform_norm(finest, row);
    }
    Samples as_is = samples_of_modes(overlay->runs, overlay->waveforms, none, overlay->whole);
    overlay_add_band(overlay, ERROR_AS_IS, 0, &as_is);
    samples_release(&as_is);
}

Overlay overlay_create(Compared runs, const Waveform *waveforms, double from) {
    Overlay overlay = {.runs = runs, .waveforms = waveforms};
    start_table(&overlay);
    const int first = (int)ceil(from / waveforms[FINEST].spacing);
    for (int run = 0; run < runs.count; run++)
        if (run != FINEST)
            overlay.alignments[run] = alignment_find(&waveforms[run], &waveforms[FINEST], first);
    overlay.span = span_shared(runs, waveforms, overlay.alignments, first);
    overlay.aligned = samples_of_modes(runs, waveforms, overlay.alignments, overlay.span);
    Triple *triple = &overlay.aligned.triple;
    double sum = 0;
    for (size_t i = 0; i < triple->count; i++)
        sum += square(triple->values[FINEST][i]);
    triple->accuracy = accuracy * sqrt(sum / (double)triple->count);
    overlay.analysis = richardson_of_differences(triple);
    overlay_add_band(&overlay, ERROR_ALIGNED, overlay.span.first, &overlay.aligned);
    return overlay;
}

void overlay_release(Overlay *overlay) {
    samples_release(&overlay->aligned);
    free(overlay->errors);
}

void overlay_write(const Overlay *overlay, const char *directory, const char *name,
                   const char *title, int columns) {
    static const char *const names[ERROR_COLUMNS] = {"time",
                                                     "size",
                                                     "error",
                                                     "aligned_error",
                                                     "amplitude_error",
                                                     "phase_error",
                                                     "aligned_phase_error"};
    if (!directory)
        return;
    char *header = text_format("# The error bars of the finest run's %s.\n", title);
    for (int column = 0; column < columns; column++)
        text_append(&header, "# column %d = %s\n", column + 1, names[column]);
    double *rows = NEW(double, (size_t)overlay->whole.end *columns);
    for (int row = 0; row < overlay->whole.end; row++)
        memcpy(rows + (size_t)row * columns, overlay_error(overlay, row, 0),
               columns * sizeof *rows);
    char *text = table_text(header, overlay->whole.end, columns, rows);
    char *path = text_format("%s/%s", directory, name);
    file_replace(path, text);
    free(path);
    free(text);
    free(rows);
    free(header);
}
