// Follows every piece of Scri, and writes the radiation that leaves through it.
#include "analysis/scri/frame.h"
#include "base/error.h"
#include "base/log.h"
#include "base/numeric.h"
#include "base/ranks.h"
#include "base/warnings.h"
#include "monitors/eccentricity_peaks.h"
#include "monitors/scri_results.h"
#include "refinement/expected_waves.h"

#include <stdio.h>

typedef struct {
    char name[24];
    ScriSphere *sphere; // NULL for a plane
    Generators plane;   // one generator
} Piece;

typedef struct {
    int count;
    Piece at[MAX_SCRIS];
} Pieces;

static void validate(Parameters *parameters, const Problem *problem) {
    parameters_settle(parameters, "scri.l_max", expected_l_max(problem->data));
    const double spacing = parameters_settle(parameters, "scri.spacing",
                                             exp2(round(log2(problem->data->mass_scale))) / 4);
    if (problem->data->scri_count == 0 || problem->data->scris[0].shape == SCRI_PLANE)
        return;
    if (problem->end / spacing > MAX_WAVEFORM_ROWS)
        parameters_reject(parameters,
                          parameter_given(parameters, "scri.spacing") ? "scri.spacing" : "time.end",
                          "time.end = %g over scri.spacing = %g gives %.3g rows of the waveform, "
                          "and the limit is %d; end sooner, or raise the spacing",
                          problem->end, spacing, problem->end / spacing, MAX_WAVEFORM_ROWS);
}

// A restart removes the results that its checkpoint does not name. These may be first written after
// the last checkpoint, and must stay until they are replaced.
static void name_late_results(const Output *output) {
    static const char *const names[] = {REMNANT_STRAIN_FILE, HORIZONS_FILE, METADATA_FILE};
    for (int i = 0; i < COUNT_OF(names); i++)
        free(output_path(output, names[i]));
}

// With no rings given, it has those that the data need.
static ScriSphere *create_sphere(const Scene *scene, int index, int rings) {
    const InitialData *data = scene->problem->data;
    const int l_max = parameter_integer(scene->parameters, "scri.l_max");
    if (rings < scri_sphere_rings(l_max, 0))
        rings = scri_sphere_rings(l_max, expected_degree_of_first_burst(data));
    return scri_sphere_create(&data->scris[index], &scene->problem->domain, l_max, rings,
                              parameter_real(scene->parameters, "scri.spacing"));
}

static void *create(const Scene *scene) {
    const InitialData *data = scene->problem->data;
    if (data->scri_count == 0)
        return NULL;
    name_late_results(scene->output);
    Pieces *pieces = NEW(Pieces, 1);
    pieces->count = data->scri_count;
    for (int i = 0; i < pieces->count; i++) {
        Piece *piece = &pieces->at[i];
        const ScriCut *cut = &data->scris[i];
        snprintf(piece->name, sizeof piece->name, "scri%d", i + 1);
        if (cut->shape == SCRI_PLANE)
            piece->plane = generators_create(&scene->problem->domain, 1, &cut->centre);
        else
            piece->sphere = create_sphere(scene, i, 0);
    }
    return pieces;
}

static void read_plane(Piece *piece, const Scene *scene) {
    static const char header[] =
        "# The radiation field along one generator, in the run's own conformal frame.\n"
        "# column 1 = time\n# column 2 = x\n# column 3 = y\n# column 4 = z\n"
        "# column 5 = E_plus_minus_B_cross\n# column 6 = E_cross_plus_B_plus\n";
    generators_advance(&piece->plane, &scene->probe, scene->time);
    double complex field = scri_weyl(piece->plane.geometry, (double[]){1, 0, 0}).psi4;
    if (!isfinite(cabs(field)))
        return;
    const double *x = piece->plane.at->x;
    double row[] = {scene->time - scene->problem->data->start_time,
                    x[0],
                    x[1],
                    x[2],
                    creal(field),
                    -cimag(field)};
    char *file = text_format("%s.asc", piece->name);
    output_row(scene->output, file, header, COUNT_OF(row), row);
    free(file);
}

static void explain_end(const ScriSphere *scri, int index, double start_time) {
    double time = scri->progress.time - start_time, u = (scri->psi4.rows - 1) * scri->psi4.spacing;
    char topic[32];
    snprintf(topic, sizeof topic, "scri %d ended", index + 1);
    if (scri->state == SCRI_CLOSING)
        log_info("Scri %d is closing at t = %g; its waveform ends at u = %g", index + 1, time, u);
    else if (scri->state == SCRI_FULL)
        warning_raise(topic,
                      "the waveform of Scri %d ends at u = %g, with %d rows; raise scri.spacing",
                      index + 1, u, scri->psi4.rows);
    else if (scri->state == SCRI_LOST)
        warning_raise(
            topic,
            "Scri %d cannot be followed beyond t = %g, as it changes too much in one step "
            "of the coarsest level, and its waveform ends at u = %g; lower time.courant or "
            "time.interval",
            index + 1, time, u);
}

static void check_roundness(const ScriSphere *scri, int index) {
    char topic[32];
    snprintf(topic, sizeof topic, "scri %d distorted", index + 1);
    if (scri->progress.distortion > 1e-3)
        warning_raise(topic,
                      "the first cut of Scri %d is %.2g away from a round sphere, and its mass and "
                      "waveform are no better than that; put more cells across it, or give data "
                      "whose cut is round",
                      index + 1, scri->progress.distortion);
}

static void read_sphere(ScriSphere *scri, int index, const Scene *scene) {
    if (scri->state != SCRI_FOLLOWED)
        return;
    int written = scri->psi4.rows;
    scri->generators.ranks = &scene->comm;
    scri_sphere_advance(scri, &scene->probe, scene->time);
    if (written == 0)
        check_roundness(scri, index);
    scri_sphere_check_size(
        scri, layout_spacing_at(evolution_layout(scene->evolution), scri->generators.at->x));
    ranks_agree(scene->comm, &scri->state, sizeof scri->state);
    scri_write_modes(scene->output, index, &scri->psi4, written);
    explain_end(scri, index, scene->problem->data->start_time);
}

static void after_step(void *state, const Scene *scene) {
    Pieces *pieces = state;
    for (int i = 0; i < pieces->count; i++)
        if (pieces->at[i].sphere)
            read_sphere(pieces->at[i].sphere, i, scene);
        else
            read_plane(&pieces->at[i], scene);
}

static void save(const void *state, Archive *archive) {
    const Pieces *pieces = state;
    for (const Piece *piece = pieces->at; piece < pieces->at + pieces->count; piece++)
        if (piece->sphere)
            scri_sphere_save(piece->sphere, archive, piece->name);
        else
            adams_save(piece->plane.adams, archive, piece->name);
}

// A run keeps the generators with which it began.
static bool restore_sphere(Piece *piece, int index, const Scene *scene, const Archive *archive) {
    scri_sphere_destroy(piece->sphere);
    piece->sphere = create_sphere(scene, index, scri_sphere_stored_rings(archive, piece->name));
    return scri_sphere_restore(piece->sphere, archive, piece->name);
}

static void restore(void *state, const Scene *scene, const Archive *archive) {
    Pieces *pieces = state;
    for (Piece *piece = pieces->at; piece < pieces->at + pieces->count; piece++)
        if (piece->sphere ? !restore_sphere(piece, (int)(piece - pieces->at), scene, archive)
                          : !adams_restore(piece->plane.adams, archive, piece->name))
            error_raise(EXIT_FILE_ERROR, "the checkpoint's record of %s does not fit this run",
                        piece->name);
}

static void summarise_first(const Radiation *radiation, const Scene *scene, json_t *summary) {
    BmsFrame frame;
    const bool has_frame = scri_summarise_strain(radiation, scene, summary, &frame);
    scri_summarise(radiation, has_frame ? &frame : NULL, scene, summary);
    if (parameter_given(scene->parameters, "binary.solar_masses"))
        json_object_set_new(summary, "physical_units",
                            scri_describe_in_physical_units(
                                radiation, scri_total_mass(radiation, scene),
                                parameter_real(scene->parameters, "binary.solar_masses"), summary));
    eccentricity_summarise_peaks(radiation, scene, summary);
    scri_write_catalogue(radiation, scene, summary);
}

static json_t *summarise_sphere(const ScriSphere *scri, int index, const Scene *scene,
                                json_t *summary) {
    Radiation radiation = radiation_create(scri, scene->problem->data->mass_scale);
    scri_write_radiation(scene, index, &radiation);
    if (index == 0)
        summarise_first(&radiation, scene, summary);
    json_t *entry = scri_describe(&radiation, scene, summary);
    radiation_release(&radiation);
    return entry;
}

static void summarise(void *state, const Scene *scene, json_t *summary) {
    static const char *const shapes[] = {
        [SCRI_OUTER_SPHERE] = "outer", [SCRI_INNER_SPHERE] = "inner", [SCRI_PLANE] = "plane"};
    const Pieces *pieces = state;
    json_object_set_new(summary, "bondi_mass_initial", json_null());
    json_object_set_new(summary, "radiated_energy", json_null());
    json_t *list = json_array();
    for (int i = 0; i < pieces->count; i++) {
        const ScriSphere *scri = pieces->at[i].sphere;
        json_t *entry = json_pack("{ss}", "shape", shapes[scene->problem->data->scris[i].shape]);
        if (scri && scri->psi4.rows > 0)
            json_object_update_new(entry, summarise_sphere(scri, i, scene, summary));
        json_array_append_new(list, entry);
    }
    json_object_set_new(summary, "scris", list);
}

static void destroy(void *state) {
    Pieces *pieces = state;
    for (int i = 0; i < pieces->count; i++) {
        scri_sphere_destroy(pieces->at[i].sphere);
        generators_release(&pieces->at[i].plane);
    }
    free(pieces);
}

const Monitor scri_monitor = {.validate = validate,
                              .create = create,
                              .after_step = after_step,
                              .save = save,
                              .restore = restore,
                              .summarise = summarise,
                              .conclude = scri_conclude,
                              .destroy = destroy};
