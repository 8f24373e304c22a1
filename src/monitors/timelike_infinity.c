// Reports where and when Scri closes. At a regular i+, Omega and its gradient vanish together, so
// Omega touches zero without changing sign. This follows the peak of Omega on each slice, finds the
// event at which the peak stops falling, and takes it for i+ if Omega has vanished there.
#include "base/log.h"
#include "base/memory.h"
#include "monitors/monitor.h"
#include "numerics/matrix.h"
#include "numerics/root.h"

#include <gsl/gsl_poly.h>
#include <string.h>

// What is kept of the peak on one slice. The gradient is Omega0 and then d_a Omega.
enum { TIME, POSITION, OMEGA = POSITION + 3, GRADIENT, BOX_OMEGA = GRADIENT + 4, ENTRIES };
enum { SLICES = 4 };

// Omega counts as vanished below this fraction of its first peak.
static const double vanished = 0.01;

// All doubles, as a checkpoint holds it.
typedef struct {
    double slices_seen, first_peak, found;
    double peaks[SLICES][ENTRIES]; // the newest first
    double closing[ENTRIES];
} PeakHistory;

static void *create(const Scene *scene) {
    const InitialData *data = scene->problem->data;
    if (scene->problem->system->holds_hyperboloid || data->scri_count != 1 ||
        data->scris[0].shape != SCRI_OUTER_SPHERE)
        return NULL;
    PeakHistory *state = NEW(PeakHistory, 1);
    FOR_AXES (d)
        state->peaks[0][POSITION + d] = data->scris[0].centre[d];
    return state;
}

// Improves the position in `peak` for as long as Omega's slope falls, and fills in the rest.
static void find_peak(const Probe *probe, double peak[ENTRIES]) {
    double x[1][3] = {{peak[POSITION], peak[POSITION + 1], peak[POSITION + 2]}};
    double best_slope = INFINITY;
    for (int iteration = 0; iteration < 8 && best_slope > 1e-13; iteration++) {
        Geometry at;
        probe->sample(probe->source, 1, (const double(*)[3])x, false, &at);
        double slope = sqrt(dot(at.dOmega, at.dOmega)), h_uu[3][3];
        if (iteration > 0 && !(slope < best_slope))
            return;
        best_slope = slope;
        peak[OMEGA] = at.Omega;
        peak[GRADIENT] = at.Omega0;
        peak[BOX_OMEGA] = at.omega;
        // Newton's step to d_a Omega = 0, with the Hessian that Omega has at i+: omega h_ab.
        matrix_invert(at.h, h_uu);
        FOR_AXES (d) {
            peak[POSITION + d] = x[0][d];
            peak[GRADIENT + 1 + d] = at.dOmega[d];
            x[0][d] -= dot(h_uu[d], at.dOmega) / at.omega;
        }
    }
}

// The cubic through the last slices.
static double interpolate(const PeakHistory *state, int entry, double time) {
    double times[SLICES], values[SLICES], differences[SLICES];
    for (int i = 0; i < SLICES; i++) {
        times[i] = state->peaks[i][TIME];
        values[i] = state->peaks[i][entry];
    }
    gsl_poly_dd_init(differences, times, values, SLICES);
    return gsl_poly_dd_eval(differences, times, SLICES, time);
}

static double Omega0_at(double time, void *state) {
    return interpolate(state, GRADIENT, time);
}

// Omega0 has changed sign in the last step.
static void locate_turning_point(PeakHistory *state) {
    double time = root_between(Omega0_at, state, state->peaks[1][TIME], state->peaks[0][TIME]);
    for (int entry = 0; entry < ENTRIES; entry++)
        state->closing[entry] = interpolate(state, entry, time);
    state->found = fabs(state->closing[OMEGA]) < vanished * state->first_peak;
}

static void after_step(void *context, const Scene *scene) {
    PeakHistory *state = context;
    if (state->found)
        return;
    memmove(state->peaks[1], state->peaks[0], (SLICES - 1) * sizeof state->peaks[0]);
    state->peaks[0][TIME] = scene->time - scene->problem->data->start_time;
    find_peak(&scene->probe, state->peaks[0]);
    if (state->slices_seen++ == 0)
        state->first_peak = state->peaks[0][OMEGA];
    if (state->slices_seen >= SLICES && state->peaks[1][GRADIENT] < 0 &&
        state->peaks[0][GRADIENT] >= 0)
        locate_turning_point(state);
}

static void save(const void *state, Archive *archive) {
    archive_put(archive, "timelike_infinity", state, sizeof(PeakHistory) / sizeof(double));
}

static void restore(void *state, const Scene *scene, const Archive *archive) {
    (void)scene;
    size_t count = 0;
    const double *values = archive_get(archive, "timelike_infinity", &count);
    if (count * sizeof(double) == sizeof(PeakHistory))
        memcpy(state, values, sizeof(PeakHistory));
}

static void summarise(void *context, const Scene *scene, json_t *summary) {
    (void)scene;
    const PeakHistory *state = context;
    if (!state->found)
        return;
    const double *at = state->closing, *slope = at + GRADIENT + 1;
    json_t *entry = json_object();
    summary_set(entry, "time", at[TIME]);
    json_object_set_new(entry, "position", summary_vector(at + POSITION));
    summary_set(entry, "Omega", at[OMEGA]);
    summary_set(entry, "gradient", sqrt(square(at[GRADIENT]) + dot(slope, slope)));
    summary_set(entry, "box_Omega", at[BOX_OMEGA]);
    json_object_set_new(summary, "timelike_infinity", entry);
}

static void conclude(const json_t *summary) {
    double time = 0, x[3] = {0}, Omega = 0, gradient = 0;
    if (json_unpack(json_object_get(summary, "timelike_infinity"), "{s:f,s:[fff],s:f,s:f}", "time",
                    &time, "position", &x[0], &x[1], &x[2], "Omega", &Omega, "gradient",
                    &gradient) == 0)
        log_info("Scri closed at timelike infinity: time %.7f, position (%.6f, %.6f, %.6f), where "
                 "Omega is %.1e and its gradient %.1e",
                 time, x[0], x[1], x[2], Omega, gradient);
}

const Monitor timelike_infinity_monitor = {.create = create,
                                           .after_step = after_step,
                                           .save = save,
                                           .restore = restore,
                                           .summarise = summarise,
                                           .conclude = conclude,
                                           .destroy = free};
