// A function in a ball, as real spherical harmonics times Chebyshev series in concentric shells.
#pragma once

#include "initial_data/smooth.h"

enum {
    SHELL_NODES = 16,              // collocation points across a shell
    SHELL_TERMS = SHELL_NODES + 2, // Chebyshev coefficients across a shell
};

typedef struct {
    int l, m; // as in numerics/harmonics.h
} Mode;

// One mode in one shell, without its negligible coefficients.
typedef struct {
    int l, m, count;
    const double *coefficients;
} SeriesTerm;

typedef struct {
    int max_degree, mode_count, shell_count;
    Mode *modes;          // those that the symmetry allows, by |m|, then by its sign, then by l
    double *edges;        // shell_count + 1 radii, from 0
    double *coefficients; // [shell][mode][SHELL_TERMS]
    SeriesTerm *terms;    // [shell][mode_count], of which term_count[shell] are in use
    int *term_count;
    SeriesTerm *outline; // the same, of the lowest degrees in angle and radius alone
    int *outline_count;
} Series;

typedef struct {
    unsigned flips; // bit f is set if reversing the axes in the mask f changes nothing
    bool axial;     // whether nothing depends on the angle about z
} SeriesSymmetry;

// A series that is zero. The edges are copied.
Series series_create(int max_degree, SeriesSymmetry symmetry, const double *edges, int shell_count);
void series_release(Series *series);

// Takes the coefficients of the modes that both have. The shells must be the same, and each must be
// trimmed afterwards.
void series_copy_modes(Series *series, const Series *from);

static inline int series_shell_size(const Series *series) {
    return series->mode_count * SHELL_TERMS;
}

// To be called when a shell's coefficients have changed. Leaves out those that are negligible
// beside the largest, or beside `scale`.
void series_trim(Series *series, int shell, double scale);

// At radius s in the unit direction n. A lane's result does not depend on the other lanes.
Real series_value(const Series *series, Real s, const Real n[3]);
Real series_outline(const Series *series, Real s, const Real n[3]);
Smooth series_smooth(const Series *series, const Smooth *s, const Smooth n[3]);

// T[k][order]: the Chebyshev polynomials across a shell, and two derivatives by the radius.
void series_basis(const Series *series, int shell, Real s, Real T[SHELL_TERMS][3]);
