// Waveforms and horizons in the HDF5 layouts of SXS. Nothing here is collective. A reader finds
// the old file or the new one; a failure raises an error and returns false.
#pragma once

#include <complex.h>
#include <stdbool.h>

// The values of the attribute DataType.
typedef enum { SXS_STRAIN = 1, SXS_NEWS, SXS_PSI4 } SxsKind;

typedef struct {
    SxsKind kind;
    int l_max, rows;
    double spacing;              // of the rows' times, which start at 0
    const double complex *modes; // [row][mode_index]
} SxsModes;

// In the layout that the sxs package calls "nrar". Scales times and modes by the mass, and gives
// Psi4 the sign that it has in SXS: minus the second derivative of the strain.
bool sxs_write_waveform(const char *path, const SxsModes *waveform, double mass);

typedef struct {
    double time;
    double areal_mass, mass, centre[3];
    double spin[3], spin_size, chi[3], chi_size;
} SxsHorizonRow;

typedef struct {
    SxsHorizonRow *at;
    int count;
    int number; // of the horizon in the run
} SxsHorizon;

// The two holes and their common horizon, as in Horizons.h5. One without rows is left out. The rows
// are in units of `mass`, and their times were delayed by `delay`, which is in the run's units.
bool sxs_write_horizons(const char *path, const SxsHorizon horizons[3], double mass, double delay);
