// Sets the radiation field on each plane Scri beside that of the exact solution.
#include "analysis/scri/frame.h"
#include "base/log.h"
#include "base/memory.h"
#include "base/numeric.h"
#include "initial_data/exact/exact_data.h"
#include "monitors/monitor.h"

static const char header[] =
    "# E+ - Bx in the run's own conformal frame, where Scri crosses the line x = y = 0.\n"
    "# column 1 = time\n# column 2 = z\n# column 3 = radiation\n"
    "# column 4 = exact_z\n# column 5 = exact_radiation\n";

typedef struct {
    double z, radiation;
} PlaneReading;

static void sample_exact(const void *source, int count, const double (*x)[3], bool derivatives,
                         Geometry *geometry) {
    (void)derivatives;
    const Scene *scene = source;
    const Problem *problem = scene->problem;
    for (int i = 0; i < count; i++) {
        double u[MAX_VARIABLES];
        problem->data->exact(problem->data, scene->time, 1, x + i, u);
        problem->system->geometry(problem->system, u, NULL, geometry + i);
    }
}

// Finds Omega = 0 by Newton's method, from a guess. Where two levels meet, the interpolated Omega
// may jump across zero, and then the steps never get smaller than that jump.
static PlaneReading read_scri(const Probe *probe, double z) {
    Geometry at;
    double step = INFINITY;
    for (int iteration = 0; iteration < 20 && fabs(step) > 1e-13; iteration++) {
        probe->sample(probe->source, 1, (const double[][3]){{0, 0, z}}, false, &at);
        step = -at.Omega / at.dOmega[2];
        z += step;
    }
    return (PlaneReading){z, creal(scri_weyl(&at, (const double[]){1, 0, 0}).psi4)};
}

// The state is the largest difference, over the whole run and all Scris.
static void *create(const Scene *scene) {
    const InitialData *data = scene->problem->data;
    if (data->scris[0].shape != SCRI_PLANE || !exact_data_gauge_is_kept(data, scene->parameters))
        return NULL;
    return NEW(double, 1);
}

static void after_step(void *state, const Scene *scene) {
    double *largest = state;
    const InitialData *data = scene->problem->data;
    for (int i = 0; i < data->scri_count; i++) {
        PlaneReading exact = read_scri(&(Probe){sample_exact, scene}, data->scris[i].centre[2]);
        PlaneReading found = read_scri(&scene->probe, exact.z);
        *largest = larger(*largest, fabs(found.radiation - exact.radiation));
        const double row[] = {scene->time - data->start_time, found.z, found.radiation, exact.z,
                              exact.radiation};
        char *name = text_format("exact_radiation%d.asc", i + 1);
        output_row(scene->output, name, header, COUNT_OF(row), row);
        free(name);
    }
}

static void save(const void *state, Archive *archive) {
    archive_put_number(archive, "exact_radiation.largest", *(const double *)state);
}

static void restore(void *state, const Scene *scene, const Archive *archive) {
    (void)scene;
    *(double *)state = archive_get_number(archive, "exact_radiation.largest", 0);
}

static void summarise(void *state, const Scene *scene, json_t *summary) {
    (void)scene;
    summary_set(summary, "exact_radiation_error", *(double *)state);
}

static void conclude(const json_t *summary) {
    const json_t *error = json_object_get(summary, "exact_radiation_error");
    if (json_is_number(error))
        log_info("Largest error of the radiation field on Scri: %.2e", json_number_value(error));
}

const Monitor exact_radiation_monitor = {.create = create,
                                         .after_step = after_step,
                                         .save = save,
                                         .restore = restore,
                                         .summarise = summarise,
                                         .conclude = conclude,
                                         .destroy = free};
