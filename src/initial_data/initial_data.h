// Initial data: the variables as functions of position, and what the mesh must know of them.
#pragma once

#include "base/archive.h"
#include "base/domain.h"
#include "base/numeric.h"
#include "base/scri_cut.h"
#include "initial_data/pair.h"
#include "parameters/parameters.h"

#include <mpi.h>

enum { MAX_HOLES = 32 };

typedef struct {
    // Bowen and York's parameters on our slice; `mass` is the bare one. Where the user asks for
    // horizon masses, dimensionless spins or a flat slice's set-up, `solve` still corrects them.
    double mass, position[3], momentum[3], spin[3];
    // Known without solving, and never changed: the Christodoulou mass, given or estimated, and an
    // estimate of the horizon's coordinate radius on the first slice.
    double horizon_mass, horizon_radius;
    // Where horizon_mass is meant for the hole once it has relaxed: that over the first one,
    // less 1.
    double relaxation_gain;
} Puncture;

static inline double puncture_dimensionless_spin(const Puncture *puncture) {
    return sqrt(dot(puncture->spin, puncture->spin)) / square(puncture->horizon_mass);
}

typedef struct InitialData InitialData;
struct InitialData {
    const char *system; // the name of the system whose variables `fill` gives
    double start_time;
    // Sets the damping, and the default intervals of time. Of punctures: their horizon masses' sum.
    double mass_scale;
    bool is_binary;     // a pair on a flat slice whose fate is to merge
    double merger_time; // of such a pair; otherwise 0
    Course course;      // of any pair on a flat slice, in the run's units
    Lull lull;          // of such a pair
    Binary binary;      // of the section [binary], if that is where the holes are from
    double origin[3];   // of the grid, in the coordinates in which the user gave the holes
    double half_width;  // of the grid along open axes, unless the user gives one
    bool periodic[3];   // axes along which the space is a torus
    double period;
    bool invariant[3];          // axes along which nothing varies
    bool axisymmetric;          // unchanged by every rotation about z
    double Omega_on, Omega_off; // the layer beyond Scri, unless the user gives one
    const char *treatment;      // beyond Scri, unless the user gives one
    int puncture_count, scri_count;
    Puncture punctures[MAX_HOLES];
    ScriCut scris[MAX_SCRIS]; // the first is the one that the summary speaks of

    // Whether the data are unchanged when the axes in the bit mask are reversed together.
    bool (*is_symmetric)(const InitialData *data, unsigned reversed);
    // Optional and collective: the costly part, done before any `fill`. Its result must not depend
    // on the number of ranks, to the bit. False, with an error raised, if it does not converge.
    bool (*solve)(InitialData *data, MPI_Comm comm);
    // Optional, for the caller of `solve` to set. Collective, and asked now and then. If it raises
    // an error and returns true, the solve fails.
    bool (*is_interrupted)(void *context);
    void *interruption_context;
    // Optional: what `solve` found, and the way back to it, to the bit, in place of another solve.
    // False, with the data as they were, if the archive does not hold it.
    void (*save)(const InitialData *data, Archive *archive);
    bool (*restore)(InitialData *data, const Archive *archive);
    // u[point * variables + variable], finite everywhere: beyond Scri and on a puncture too.
    void (*fill)(const InitialData *data, int count, const double (*x)[3], double *u);
    // Optional: the exact solution, laid out as by `fill`.
    void (*exact)(const InitialData *data, double time, int count, const double (*x)[3], double *u);
    void (*destroy)(InitialData *data);
};

// A point of the grid, in the coordinates in which the user gave the holes.
static inline void position_for_user(const InitialData *data, const double x[3], double user[3]) {
    FOR_AXES (d)
        user[d] = x[d] + data->origin[d];
}

// The data that data.kind names, described but not yet solved; this takes no time.
// Faults go to parameters_reject, and may give NULL. The result is released by its `destroy`.
InitialData *initial_data_create(Parameters *parameters);
