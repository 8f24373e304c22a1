// A conformally flat slice of constant mean curvature 6/L that ends on Scri at r = L:
//     Omega = 1 - r^2 / L^2,   h = phi^4 delta,   phi = 1 + Omega^3 v,
// with a given flat transverse trace-free tensor A. The Hamiltonian constraint fixes v.
// v is a sum of parts, one for each hole or a single one for a wave. A Moebius map of the ball,
// which leaves the equation as it is, takes a part's centre to the origin. There the part is the
// Green function of its hole's mass plus a regular series. Buchman, Pfeiffer and Bardeen,
// arXiv:0907.3163, put Bowen and York's holes on such slices; the punctures and the solver are
// ours.
#pragma once

#include "initial_data/cmc/series.h"
#include "initial_data/initial_data.h"
#include "initial_data/moebius.h"

// Scri's radius in total masses, unless the user gives one; without holes, the radius itself.
enum { USUAL_SCRI_RADIUS = 60 };
// With Scri nearer than this many total masses, long evolutions go wrong.
enum { NEAREST_SOUND_SCRI = 40 };

// More holes than this are solved for with less detail, as the cost grows with their number
// squared.
enum { FEW_HOLES = 4 };
// The highest harmonic, unless the user gives one.
enum { USUAL_DEGREE = 30, USUAL_DEGREE_OF_MANY = 14 };

static const double cmc_tolerance = 1e-9;

typedef struct {
    double mass, centre[3]; // over L
    SeriesSymmetry symmetry;
    int original;  // the part of which this is the mirror image, or its own number
    unsigned flip; // the axes to reverse to get there
    Series series; // unused in an image
} CmcPart;

typedef struct {
    Real A[6];
    Real curl[6]; // sym [acd] d_c A_db
} TransverseTensor;

typedef struct CmcData CmcData;
struct CmcData {
    InitialData base;
    double scri_radius;
    void (*tensor)(const CmcData *data, const Real x[3], TransverseTensor *tensor);
    int max_degree;
    double shells_per_decade;
    double overhang; // how far the series reach beyond Scri, in their own radius
    int part_count;  // 0 for the static hyperboloid
    CmcPart parts[MAX_HOLES];
    int iterations;  // that the last solve took
    double residual; // of the Hamiltonian constraint, once solved
    double shown_at; // when the solve began or last showed its progress, by timer_now
};

// Reads the keys that all such data share, and sets the defaults and functions in `base`, for the
// system `damped` and Scri at the radius L. The caller adds `tensor`, the parts, `is_symmetric` and
// the mass scale.
void cmc_describe(CmcData *data, Parameters *parameters, double L, int usual_degree);

// The width that a shell may have, in units in which the outer radius gives the usual one.
typedef double ShellWidth(const CmcData *data, const CmcPart *part, double outer_radius);

// Gives a part its series, with shells down to the radius `core`.
void cmc_create_series(const CmcData *data, CmcPart *part, ShellWidth *width, double core);

// InitialData's `solve`: cmc_iterate, then cmc_report.
bool cmc_solve(InitialData *base, MPI_Comm comm);
// Collective, unless comm is MPI_COMM_NULL, as is the next. Solves the Hamiltonian constraint from
// the series as they are, until they change by less than the tolerance, relatively. False, with an
// error raised, if it does not converge or is interrupted.
bool cmc_iterate(CmcData *data, double tolerance, MPI_Comm comm);
// Sets and prints the residual of solved data, with a warning if it is poor.
void cmc_report(CmcData *data, MPI_Comm comm);

// InitialData's `save` and `restore`.
void cmc_save(const InitialData *base, Archive *archive);
bool cmc_restore(InitialData *base, const Archive *archive);

// To be called when the coefficients of a part's series have changed.
void cmc_trim(CmcPart *part);
// Carries the punctures' bare masses and positions over to the parts. Changes of them must be
// small, and keep the symmetries.
void cmc_place_parts(CmcData *data);

// The singular term of a part, at its own radius s.
static inline Real cmc_green(const CmcPart *part, Real s) {
    return 0.5 * part->mass / (s * real_power(1 + s, 4));
}

// A part's share of v at y = x / L.
Real cmc_part_value(const CmcData *data, const CmcPart *part, const Real y[3]);
// The same, with its series in outline.
Real cmc_part_outline(const CmcData *data, const CmcPart *part, const Real y[3]);

// v and its derivatives by x. x must not be a part's centre.
Smooth cmc_v(const CmcData *data, const Real x[3]);

// L^2 times the right-hand side of the Hamiltonian constraint,
//     Omega Laplacian v - (10 x . grad v + 30 v) / L^2 = source / L^2.
Real cmc_source(const CmcData *data, const Real y[3], Real v);

// The largest violation of the physical Hamiltonian constraint, times the mass scale squared,
// among points between the collocation points, from half a mass from each hole out to Scri.
double cmc_residual(const CmcData *data, MPI_Comm comm);
