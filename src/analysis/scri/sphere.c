#include "analysis/scri/sphere.h"

#include "base/numeric.h"

#include <stdio.h>
#include <string.h>

// With so many rings more than l_max, only degrees above l_max + 11 alias into the modes.
enum { SPARE_RINGS = 6, MOST_RINGS = 128 };

// If ln du/dt changes by more in one step, the steps no longer resolve the generators.
static const double largest_change_of_du_dt = 0.5;

// In the radius of a cut that is still followed.
static const double fewest_cells = 2;

int scri_sphere_rings(int l_max, double highest_degree) {
    return (int)fmin(fmax(l_max + SPARE_RINGS, ceil((highest_degree + l_max + 1) / 2)), MOST_RINGS);
}

ScriSphere *scri_sphere_create(const ScriCut *cut, const Domain *domain, int l_max, int rings,
                               double spacing) {
    ScriSphere *scri = NEW(ScriSphere, 1);
    // The cut's shape is smooth enough for the fewest rings, whose number is even.
    scri->frame = bondi_frame_create(rings, (l_max + SPARE_RINGS - 1) | 1);
    int count = scri->frame.grid.count, modes = mode_count(l_max);
    scri->psi4 = (Waveform){.l_max = l_max, .spacing = spacing};
    scri->first_radius = cut->radius;
    scri->readings.generators = count;
    scri->projection = NEW(double complex, count *modes);

    // A generator's label is the direction in which radiation leaves there.
    double radius = cut->shape == SCRI_INNER_SPHERE ? -cut->radius : cut->radius;
    double(*x)[3] = memory_allocate((size_t)count, sizeof *x);
    for (int i = 0; i < count; i++) {
        const SpherePoint *point = &scri->frame.grid.at[i];
        FOR_AXES (d)
            x[i][d] = cut->centre[d] + radius * point->direction[d];
        double complex *projection = scri->projection + (size_t)i * modes;
        spin_harmonics(l_max, point->theta, point->phi, projection);
        for (int mode = 0; mode < modes; mode++)
            projection[mode] = point->weight * conj(projection[mode]);
    }
    scri->generators = generators_create(domain, count, (const double(*)[3])x);
    free(x);
    return scri;
}

void scri_sphere_destroy(ScriSphere *scri) {
    if (!scri)
        return;
    waveform_release(&scri->psi4);
    free(scri->coulomb_mass.at);
    free(scri->direct.at);
    free(scri->bearings.at);
    generators_release(&scri->generators);
    bondi_frame_release(&scri->frame);
    readings_release(&scri->readings);
    free(scri->projection);
    free(scri);
}

static size_t direct_columns(const ScriSphere *scri) {
    return (size_t)DIRECT_FIELDS * (size_t)harmonic_count(scri->psi4.l_max);
}

// Each field is integrated against the derivative of a real harmonic that has its spin weight.
static void add_direct_row(ScriSphere *scri, const Reading *readings) {
    const BondiFrame *frame = &scri->frame;
    const int harmonics = harmonic_count(scri->psi4.l_max);
    double complex *sums = NEW(double complex, direct_columns(scri));
    for (int i = 0; i < frame->grid.count; i++)
        for (int field = 0; field < DIRECT_FIELDS; field++) {
            const double complex value = frame->grid.at[i].weight * readings[i].direct[field];
            double complex *sum = sums + field * harmonics;
            for (int n = 0; n < harmonics; n++) {
                const double *Y = frame->basis[i * frame->harmonics + n];
                sum[n] += value * (field == DIRECT_PSI1   ? CMPLX(Y[1], -Y[2])
                                   : field == DIRECT_PSI2 ? Y[0]
                                   : field == DIRECT_PSI3
                                       ? CMPLX(Y[1], Y[2])
                                       : conj(frame->hessian[i * frame->harmonics + n]));
            }
        }
    for (size_t column = 0; column < direct_columns(scri); column++)
        LIST_PUSH(scri->direct, sums[column]);
    free(sums);
}

static void add_row(ScriSphere *scri, const Reading *readings) {
    int modes = mode_count(scri->psi4.l_max);
    double complex *row = waveform_append(&scri->psi4);
    double mass = 0;
    for (int i = 0; i < scri->generators.count; i++) {
        for (int mode = 0; mode < modes; mode++)
            row[mode] += readings[i].psi4 * scri->projection[i * modes + mode];
        mass += scri->frame.grid.at[i].weight * readings[i].mass_aspect / (4 * M_PI);
    }
    LIST_PUSH(scri->coulomb_mass, mass);
    add_direct_row(scri, readings);
}

static void add_complete_rows(ScriSphere *scri) {
    Reading *readings = NEW(Reading, scri->generators.count);
    while (scri->psi4.rows < MAX_WAVEFORM_ROWS &&
           readings_interpolate(&scri->readings, scri->psi4.rows * scri->psi4.spacing, readings))
        add_row(scri, readings);
    free(readings);
    if (scri->psi4.rows == MAX_WAVEFORM_ROWS)
        scri->state = SCRI_FULL;
}

// About the generators' own centre, since the shift may slowly turn them away from their angles.
static double mean_radius(const ScriSphere *scri) {
    const SpherePoint *points = scri->frame.grid.at;
    double centre[3] = {0}, sum = 0;
    for (int i = 0; i < scri->generators.count; i++)
        FOR_AXES (d)
            centre[d] += points[i].weight / (4 * M_PI) * scri->generators.at[i].x[d];
    for (int i = 0; i < scri->generators.count; i++)
        sum += points[i].weight * distance(scri->generators.at[i].x, centre);
    return sum / (4 * M_PI);
}

void scri_sphere_advance(ScriSphere *scri, const Probe *probe, double time) {
    if (scri->state != SCRI_FOLLOWED)
        return;
    bool first = scri->psi4.rows == 0;
    generators_advance(&scri->generators, probe, time);
    if (first)
        bondi_frame_start(&scri->frame, &scri->generators);
    Reading *readings = readings_append(&scri->readings);
    BondiCut cut = bondi_cut_read(&scri->frame, &scri->generators, readings);
    double log_du_dt = generators_mean_log_du_dt(&scri->generators);
    if (first) {
        scri->progress =
            (ScriProgress){cut.charges, time, mean_radius(scri), cut.distortion, log_du_dt};
        add_row(scri, readings);
    }
    if (!(fabs(log_du_dt - scri->progress.log_du_dt) < largest_change_of_du_dt) ||
        !isfinite(cut.charges.energy)) {
        scri->state = scri->progress.radius < scri->first_radius / 2 ? SCRI_CLOSING : SCRI_LOST;
        return;
    }
    scri->progress =
        (ScriProgress){scri->progress.initial, time, mean_radius(scri), cut.distortion, log_du_dt};
    add_complete_rows(scri);
    LIST_PUSH(scri->bearings, bearing_of_cut(&scri->frame, &scri->generators, time));
}

void scri_sphere_check_size(ScriSphere *scri, double spacing) {
    if (scri->state == SCRI_FOLLOWED &&
        scri->progress.radius < fmin(fewest_cells * spacing, scri->first_radius / 2))
        scri->state = SCRI_CLOSING;
}

typedef struct {
    char text[64];
} EntryName;

static EntryName entry(const char *prefix, const char *part) {
    EntryName name;
    snprintf(name.text, sizeof name.text, "%s.%s", prefix, part);
    return name;
}

void scri_sphere_save(const ScriSphere *scri, Archive *archive, const char *prefix) {
    size_t rows = (size_t)scri->psi4.rows;
    archive_put_number(archive, entry(prefix, "state").text, scri->state);
    archive_put(archive, entry(prefix, "progress").text, (const double *)&scri->progress,
                sizeof scri->progress / sizeof(double));
    archive_put(archive, entry(prefix, "first_theta").text, scri->frame.first_theta,
                (size_t)scri->generators.count);
    archive_put(archive, entry(prefix, "coulomb_mass").text, scri->coulomb_mass.at, rows);
    archive_put(archive, entry(prefix, "psi4").text, (const double *)scri->psi4.modes,
                2 * rows * (size_t)mode_count(scri->psi4.l_max));
    archive_put(archive, entry(prefix, "direct").text, (const double *)scri->direct.at,
                2 * rows * direct_columns(scri));
    archive_put(archive, entry(prefix, "bearings").text, (const double *)scri->bearings.at,
                (size_t)scri->bearings.count * BEARING_DOUBLES);
    adams_save(scri->generators.adams, archive, entry(prefix, "generators").text);
    readings_save(&scri->readings, archive, entry(prefix, "readings").text);
}

static bool restore_array(const Archive *archive, EntryName name, void *array, size_t bytes) {
    size_t count;
    const double *values = archive_get(archive, name.text, &count);
    if (!values || count * sizeof *values != bytes)
        return false;
    memcpy(array, values, bytes);
    return true;
}

static bool restore_bearings(Bearings *bearings, const Archive *archive, EntryName name) {
    size_t doubles;
    const Bearing *stored = (const Bearing *)archive_get(archive, name.text, &doubles);
    bearings->count = 0;
    for (size_t i = 0; i < doubles / BEARING_DOUBLES; i++)
        LIST_PUSH(*bearings, stored[i]);
    return doubles % BEARING_DOUBLES == 0;
}

int scri_sphere_stored_rings(const Archive *archive, const char *prefix) {
    size_t generators = 0;
    archive_get(archive, entry(prefix, "first_theta").text, &generators);
    return (int)lround(sqrt((double)generators / 2));
}

bool scri_sphere_restore(ScriSphere *scri, const Archive *archive, const char *prefix) {
    size_t rows;
    const double *masses = archive_get(archive, entry(prefix, "coulomb_mass").text, &rows);
    scri->psi4.rows = scri->coulomb_mass.count = 0;
    for (size_t row = 0; row < rows; row++) {
        LIST_PUSH(scri->coulomb_mass, masses[row]);
        waveform_append(&scri->psi4);
    }
    scri->direct.count = 0;
    for (size_t i = 0; i < rows * direct_columns(scri); i++)
        LIST_PUSH(scri->direct, NAN);
    restore_array(archive, entry(prefix, "direct"), scri->direct.at,
                  rows * direct_columns(scri) * sizeof(double complex));
    double state = archive_get_number(archive, entry(prefix, "state").text, SCRI_LOST);
    scri->state = state >= SCRI_FOLLOWED && state <= SCRI_FULL ? (ScriState)state : SCRI_LOST;
    readings_restore(&scri->readings, archive, entry(prefix, "readings").text);
    return restore_array(archive, entry(prefix, "psi4"), scri->psi4.modes,
                         rows * (size_t)mode_count(scri->psi4.l_max) * sizeof(double complex)) &&
           restore_array(archive, entry(prefix, "progress"), &scri->progress,
                         sizeof scri->progress) &&
           restore_array(archive, entry(prefix, "first_theta"), scri->frame.first_theta,
                         (size_t)scri->generators.count * sizeof(double)) &&
           adams_restore(scri->generators.adams, archive, entry(prefix, "generators").text) &&
           restore_bearings(&scri->bearings, archive, entry(prefix, "bearings"));
}
