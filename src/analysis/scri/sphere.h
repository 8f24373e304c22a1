// One spherical piece of Scri through a run: from its generators to its waveform.
#pragma once

#include "analysis/scri/bearings.h"
#include "initial_data/initial_data.h"

enum { MAX_WAVEFORM_ROWS = 200000 };

typedef enum {
    SCRI_FOLLOWED,
    SCRI_CLOSING, // the cut has shrunk to a few cells, and Bondi time is about to diverge
    SCRI_LOST,    // the steps are too long for the cut's motion, or its geometry is not finite
    SCRI_FULL,    // the waveform has MAX_WAVEFORM_ROWS rows
} ScriState;

// Doubles only, so that it is one entry of an archive.
typedef struct {
    Charges initial;
    double time;       // of the last slice that was read
    double radius;     // the mean coordinate radius of that slice's cut
    double distortion; // of that cut
    double log_du_dt;  // the mean of ln du/dt on it
} ScriProgress;

typedef struct {
    ScriState state;
    ScriProgress progress;
    Waveform psi4;
    LIST(double) coulomb_mass;   // for each row: the Bondi mass without the shear's part
    LIST(double complex) direct; // [row][field][real harmonic up to l_max]; NaN if not recorded
    Bearings bearings;           // of each slice that was read

    double first_radius;
    Generators generators;
    BondiFrame frame;
    Readings readings;
    double complex *projection; // [generator][mode]
} ScriSphere;

// The rings of generators with which a field of that degree does not alias into the modes.
int scri_sphere_rings(int l_max, double highest_degree);

// The cut must be a sphere, l_max at most MAX_WAVE_DEGREE, and `rings` from scri_sphere_rings.
// `spacing` is that of the rows in Bondi time. The domain must outlive the result.
ScriSphere *scri_sphere_create(const ScriCut *cut, const Domain *domain, int l_max, int rings,
                               double spacing);
void scri_sphere_destroy(ScriSphere *scri);

// Collective. Call it on the first slice and after each step. Adds the rows that are now complete.
void scri_sphere_advance(ScriSphere *scri, const Probe *probe, double time);

// Not collective. Stops following a cut that has shrunk to a few cells of this size.
void scri_sphere_check_size(ScriSphere *scri, double spacing);

// Not collective. After an archive that lacks them, the direct fields are NaN and the bearings
// begin late. The entries' names start with `prefix`. False if one is missing or does not fit.
void scri_sphere_save(const ScriSphere *scri, Archive *archive, const char *prefix);
bool scri_sphere_restore(ScriSphere *scri, const Archive *archive, const char *prefix);
// The rings that a sphere must have to be restored; 0 if the archive has none.
int scri_sphere_stored_rings(const Archive *archive, const char *prefix);
