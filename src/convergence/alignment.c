#include "convergence/alignment.h"

#include "base/memory.h"
#include "base/numeric.h"

enum { MOST_DELAY_ROWS = 256 };

static double power(double complex value) {
    return square(creal(value)) + square(cimag(value));
}

// Lagrange's weights, for the rows from the one that is returned.
static int stencil_at(const Waveform *waveform, double time, double weights[STENCIL_ROWS]) {
    const double at = time / waveform->spacing;
    const int first =
        (int)fmax(0, fmin(ceil(at - STENCIL_ROWS / 2.0), waveform->rows - STENCIL_ROWS));
    for (int i = 0; i < STENCIL_ROWS; i++) {
        double above = 1, below = 1;
        for (int other = 0; other < STENCIL_ROWS; other++)
            if (other != i) {
                above *= at - first - other;
                below *= i - other;
            }
        weights[i] = above / below;
    }
    return first;
}

void aligned_modes(const Waveform *waveform, Alignment alignment, double time,
                   double complex *modes) {
    double weights[STENCIL_ROWS];
    const int first = stencil_at(waveform, time + alignment.delay, weights);
    const int count = mode_count(waveform->l_max);
    for (int mode = 0; mode < count; mode++)
        modes[mode] = 0;
    for (int i = 0; i < STENCIL_ROWS; i++) {
        const double complex *row = waveform_row(waveform, first + i);
        for (int mode = 0; mode < count; mode++)
            modes[mode] += weights[i] * row[mode];
    }
    for (int m = -waveform->l_max; alignment.angle != 0 && m <= waveform->l_max; m++) {
        const double complex turn = cexp(I * m * alignment.angle);
        for (int l = abs(m) < 2 ? 2 : abs(m); l <= waveform->l_max; l++)
            modes[mode_index(l, m)] *= turn;
    }
}

Span span_covered(Span span, const Waveform *target, const Waveform *waveform, double delay) {
    const double last = (waveform->rows - 1) * waveform->spacing, slack = 1e-6;
    return (Span){(int)fmax(span.first, ceil(-delay / target->spacing - slack)),
                  (int)fmin(span.end, floor((last - delay) / target->spacing + slack) + 1)};
}

// The maximum within a step of x, by parabolas through ever closer points.
static double summit(double (*f)(double x, void *context), void *context, double x, double step) {
    for (int round = 0; round < 4; round++) {
        const double before = f(x - step, context), here = f(x, context),
                     after = f(x + step, context);
        const double curvature = before - 2 * here + after;
        if (curvature < -1e-14 * fabs(here))
            x += step * fmax(-1, fmin(1, (before - after) / (2 * curvature)));
        step /= 8;
    }
    return x;
}

// The inner product of two waveforms, with the terms of each m apart.
typedef struct {
    int l_max;
    double complex by_order[2 * MAX_WAVE_DEGREE + 1];
} Product;

static double turned_product(double angle, void *context) {
    const Product *product = context;
    double sum = 0;
    for (int m = -product->l_max; m <= product->l_max; m++)
        sum += creal(product->by_order[m + product->l_max] * cexp(I * m * angle));
    return sum;
}

static double best_angle(Product *product) {
    const int count = 16 * product->l_max;
    const double step = 2 * M_PI / count;
    double best = 0, most = turned_product(0, product);
    for (int i = 1; i < count; i++) {
        const double angle = remainder(i * step, 2 * M_PI), value = turned_product(angle, product);
        if (value > most + 1e-12 * fabs(most)) {
            most = value;
            best = angle;
        }
    }
    return summit(turned_product, product, best, step);
}

typedef struct {
    const Waveform *waveform, *target;
    Span span;
    int stride;
    double angle; // the best for the last delay that was tried
} Trial;

// One less the mismatch.
static double overlap(double delay, void *context) {
    Trial *trial = context;
    const Waveform *target = trial->target;
    Product product = {.l_max = target->l_max};
    double own = 0, other = 0;
    for (int row = trial->span.first; row < trial->span.end; row += trial->stride) {
        double complex modes[MAX_MODES];
        aligned_modes(trial->waveform, (Alignment){delay, 0}, row * target->spacing, modes);
        const double complex *wanted = waveform_row(target, row);
        for (int l = 2, mode = 0; l <= target->l_max; l++)
            for (int m = -l; m <= l; m++, mode++) {
                product.by_order[m + target->l_max] += modes[mode] * conj(wanted[mode]);
                own += power(modes[mode]);
                other += power(wanted[mode]);
            }
    }
    trial->angle = best_angle(&product);
    return turned_product(trial->angle, &product) / sqrt(own * other);
}

// A real waveform has a maximum of the overlap in each period, so whole rows are tried first.
Alignment alignment_find(const Waveform *waveform, const Waveform *target, int first) {
    const Span all = {first, target->rows};
    const int reach = (int)fmin((all.end - first) / 8.0, MOST_DELAY_ROWS);
    Trial trial = {waveform, target, .stride = 1 + (all.end - first) / 500};
    double delay = 0, most = -INFINITY;
    for (int rows = -reach; rows <= reach; rows++) {
        trial.span = span_covered(all, target, waveform, rows * target->spacing);
        const double value = overlap(rows * target->spacing, &trial);
        if (value > most) {
            most = value;
            delay = rows * target->spacing;
        }
    }
    // The span must not change with the delay, or the overlap would have steps.
    trial.stride = 1;
    for (int round = 0; round < 2; round++) {
        trial.span = span_covered(span_covered(all, target, waveform, delay - target->spacing),
                                  target, waveform, delay + target->spacing);
        delay = summit(overlap, &trial, delay, target->spacing);
    }
    overlap(delay, &trial);
    return (Alignment){delay, trial.angle};
}

// Of the twins m and -m, the first wins.
Peak peak_of_strongest(const Waveform *waveform, Span span) {
    Peak peak = {.mode = mode_index(2, 2), .time = span.first * waveform->spacing};
    for (int m = 2; m >= -2; m--) {
        double to_beat = 1.001 * peak.amplitude;
        for (int row = span.first; row < span.end; row++) {
            const double amplitude = cabs(waveform_row(waveform, row)[mode_index(2, m)]);
            if (amplitude > to_beat) {
                peak = (Peak){mode_index(2, m), row * waveform->spacing, amplitude};
                to_beat = amplitude;
            }
        }
    }
    return peak;
}

typedef struct {
    const Waveform *waveform;
    int mode;
} Mode;

static double power_at(double time, void *context) {
    const Mode *mode = context;
    double complex modes[MAX_MODES];
    aligned_modes(mode->waveform, (Alignment){0}, time, modes);
    return power(modes[mode->mode]);
}

Peak peak_near(const Waveform *waveform, int mode, double time) {
    // Strides of several rows step over the ripples on a broad peak.
    enum { STRIDE = 6 };
    int top = (int)fmax(0, fmin(round(time / waveform->spacing), waveform->rows - 1));
    for (int from = -1; from != top;) {
        from = top;
        for (int row = from < STRIDE ? 0 : from - STRIDE;
             row <= from + STRIDE && row < waveform->rows; row++)
            if (power(waveform_row(waveform, row)[mode]) > power(waveform_row(waveform, top)[mode]))
                top = row;
    }
    Mode context = {waveform, mode};
    time = top * waveform->spacing;
    if (top > 0 && top < waveform->rows - 1)
        time = summit(power_at, &context, time, waveform->spacing);
    return (Peak){mode, time, sqrt(power_at(time, &context))};
}
