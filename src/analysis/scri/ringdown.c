#include "analysis/scri/ringdown.h"

#include "base/numeric.h"

#include <gsl/gsl_multimin.h>
#include <lapacke.h>
#include <stdlib.h>
#include <string.h>

// Windows in units of the mass. Overtones spoil early ones and noise late ones, so the fit is taken
// from where it depends least on the start.
enum { STARTS = 20 };
static const double first_start = 10, start_step = 2.5, shortest = 20, longest = 50;
static const double largest_misfit = 0.1;

typedef struct {
    const Waveform *psi4;
    int mode, first, count, stride;
} Window;

static double complex sample(const Window *window, int i) {
    return waveform_row(window->psi4, window->first + i * window->stride)[window->mode];
}

// Prony's method on the signal's differences, which obey d[i+2] = p d[i+1] + q d[i].
static double complex first_guess(const Window *window, int lag) {
    double pp = 0, pq = 0, qq = 0, py = 0, qy = 0;
    for (int i = 0; i + 3 * lag < window->count; i++) {
        double complex d[3];
        for (int k = 0; k < 3; k++)
            d[k] = sample(window, i + (k + 1) * lag) - sample(window, i + k * lag);
        pp += creal(d[1] * conj(d[1]));
        pq += creal(d[1] * conj(d[0]));
        qq += creal(d[0] * conj(d[0]));
        py += creal(d[2] * conj(d[1]));
        qy += creal(d[2] * conj(d[0]));
    }
    double p = (py * qq - qy * pq) / (pp * qq - pq * pq), q = (qy - p * pq) / qq;
    return I * clog((p - I * sqrt(-p * p - 4 * q)) / 2) / lag;
}

// With the best amplitudes and offset for this omega, in radians per sample.
static double misfit(const Window *window, double complex omega) {
    double matrix[3][3] = {{0}}, amplitudes[2][3] = {{0}};
    double complex turn = cexp(-I * omega), wave = 1, mean = 0;
    for (int i = 0; i < window->count; i++, wave *= turn) {
        double row[3] = {creal(wave), cimag(wave), 1};
        FOR_AXES (a) {
            amplitudes[0][a] += row[a] * creal(sample(window, i));
            amplitudes[1][a] += row[a] * cimag(sample(window, i));
            FOR_AXES (b)
                matrix[a][b] += row[a] * row[b];
        }
        mean += sample(window, i) / window->count;
    }
    if (LAPACKE_dposv(LAPACK_COL_MAJOR, 'L', 3, 2, *matrix, 3, *amplitudes, 3))
        return 1;
    double residual = 0, power = 0;
    wave = 1;
    for (int i = 0; i < window->count; i++, wave *= turn) {
        double row[3] = {creal(wave), cimag(wave), 1};
        residual += square(creal(sample(window, i)) - dot(row, amplitudes[0])) +
                    square(cimag(sample(window, i)) - dot(row, amplitudes[1]));
        power += square(cabs(sample(window, i) - mean));
    }
    return residual < power ? sqrt(residual / power) : 1;
}

static double objective(const gsl_vector *omega, void *window) {
    return misfit(window, gsl_vector_get(omega, 0) + I * gsl_vector_get(omega, 1));
}

static double complex best_frequency(Window *window, double complex guess) {
    double start[2] = {creal(guess), cimag(guess)}, size[2] = {cabs(guess) / 50, cabs(guess) / 50};
    gsl_vector_view start_view = gsl_vector_view_array(start, 2);
    gsl_vector_view size_view = gsl_vector_view_array(size, 2);
    gsl_multimin_function function = {objective, 2, window};
    gsl_multimin_fminimizer *simplex =
        gsl_multimin_fminimizer_alloc(gsl_multimin_fminimizer_nmsimplex2, 2);
    gsl_multimin_fminimizer_set(simplex, &function, &start_view.vector, &size_view.vector);
    for (int iteration = 0; iteration < 200 && simplex->size > 1e-8 * cabs(guess); iteration++)
        if (gsl_multimin_fminimizer_iterate(simplex))
            break;
    double complex omega = fabs(gsl_vector_get(simplex->x, 0)) + I * gsl_vector_get(simplex->x, 1);
    gsl_multimin_fminimizer_free(simplex);
    return omega;
}

// Fills in the fit from its start time.
static Ringdown fit_window(const Waveform *psi4, double mass, Ringdown fit) {
    Window window = {psi4, mode_index(2, fit.m), .stride = 1};
    double length = fmin(longest * mass, (psi4->rows - 1) * psi4->spacing - fit.start);
    if (length < shortest * mass || length < 12 * psi4->spacing)
        return fit;
    window.first = (int)(fit.start / psi4->spacing);
    window.stride = (int)fmax(1, mass / psi4->spacing);
    double step = window.stride * psi4->spacing;
    window.count = (int)(length / step) + 1;
    double complex guess = first_guess(&window, (int)fmax(1, round(2 * mass / step)));
    if (!(creal(guess) > 0) || !isfinite(cabs(guess)))
        return fit;
    double complex omega = best_frequency(&window, guess);
    fit.start = window.first * psi4->spacing;
    fit.end = fit.start + (window.count - 1) * step;
    fit.omega = omega / step;
    fit.misfit = misfit(&window, omega);
    fit.found = fit.misfit < largest_misfit && cimag(omega) < 0 && creal(omega) > -cimag(omega);
    return fit;
}

// Of two modes that mirror each other, the one with m > 0 is taken.
static Ringdown strongest_mode(const Waveform *psi4) {
    Ringdown strongest = {0};
    double peak = 0;
    for (int m = 2; m >= -2; m--) {
        double to_beat = 1.001 * peak;
        for (int row = 0; row < psi4->rows; row++) {
            double size = cabs(waveform_row(psi4, row)[mode_index(2, m)]);
            if (size > to_beat) {
                to_beat = peak = size;
                strongest = (Ringdown){.m = m, .peak_time = row * psi4->spacing};
            }
        }
    }
    return strongest;
}

Ringdown ringdown_fit(const Waveform *psi4, double mass) {
    Ringdown best = strongest_mode(psi4), fits[STARTS];
    if (!(mass > 0))
        return best;
    for (int i = 0; i < STARTS; i++) {
        fits[i] = best;
        fits[i].start = best.peak_time + (first_start + i * start_step) * mass;
        fits[i] = fit_window(psi4, mass, fits[i]);
    }
    for (int i = 1; i + 1 < STARTS; i++) {
        if (!fits[i - 1].found || !fits[i].found || !fits[i + 1].found)
            continue;
        fits[i].spread = larger(cabs(fits[i - 1].omega - fits[i].omega),
                                cabs(fits[i + 1].omega - fits[i].omega));
        if (!best.found || fits[i].spread < best.spread)
            best = fits[i];
    }
    return best;
}

int ringdown_order(const Waveform *psi4, const Ringdown *ringdown, const double spin[3]) {
    double size = sqrt(dot(spin, spin)), power = 0, turned_power = 0, sense = 0;
    if (!(size > 0))
        return abs(ringdown->m);
    for (int row = (int)(ringdown->start / psi4->spacing);
         row + 1 < psi4->rows && row * psi4->spacing < ringdown->end; row++)
        for (int m = -2; m <= 2; m++) {
            double complex turned[3], own = waveform_row(psi4, row)[mode_index(2, m)];
            modes_rotated(waveform_row(psi4, row), 2, m, turned);
            double complex about = spin[0] * turned[0] + spin[1] * turned[1] + spin[2] * turned[2];
            power += square(cabs(own));
            turned_power += square(cabs(about) / size);
            sense += cimag(conj(waveform_row(psi4, row + 1)[mode_index(2, m)] - own) * about);
        }
    int order = (int)round(sqrt(turned_power / power));
    return sense < 0 ? -order : order;
}

// exp(i angle.L) by its series, which has converged by then for angles up to pi.
static void turn_quadrupole(const double angle[3], double complex *modes) {
    enum { MODES = 5, TERMS = 40 };
    double complex term[MODES], next[MODES], turned[3];
    memcpy(term, modes, sizeof term);
    for (int n = 1; n < TERMS; n++) {
        for (int m = -2; m <= 2; m++) {
            modes_rotated(term, 2, m, turned);
            next[m + 2] =
                I * (angle[0] * turned[0] + angle[1] * turned[1] + angle[2] * turned[2]) / n;
            modes[m + 2] += next[m + 2];
        }
        memcpy(term, next, sizeof term);
    }
}

Waveform ringdown_quadrupole(const Waveform *psi4, const double axis[3]) {
    const double sine = hypot(axis[0], axis[1]), scale = sine > 0 ? atan2(sine, axis[2]) / sine : 0;
    const double angle[3] = {-scale * axis[1], scale * axis[0], 0};
    Waveform result = {.l_max = 2, .spacing = psi4->spacing};
    for (int row = 0; row < psi4->rows; row++) {
        double complex *modes = waveform_append(&result);
        memcpy(modes, waveform_row(psi4, row), (size_t)mode_count(2) * sizeof *modes);
        if (sine > 0)
            turn_quadrupole(angle, modes);
    }
    return result;
}
