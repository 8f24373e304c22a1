// Writes the fields, as planes and volumes, and for each of these the list of its frames.
#include "monitors/monitor.h"

#include "base/memory.h"
#include "base/numeric.h"
#include "base/timer.h"
#include "io/files.h"
#include "io/io_hints.h"
#include "io/json_file.h"
#include "io/vtk_file.h"
#include "monitors/fields_choice.h"
#include "physics/stored.h"

#define FOLDER "fields/"
#define FRAME_NAME "%s-%06.0f.hdf"

enum { VOLUME = 3, SERIES_COUNT, FIRST_AUTOMATIC_FRAME = 4 };

typedef struct {
    const char *name;
    LIST(double) frames; // an interval's number and its time, for each
} FileSeries;

typedef struct {
    FieldChoice choice;
    FileSeries series[SERIES_COUNT]; // the planes by their normals, then the volume
} Fields;

typedef struct {
    const Scene *scene;
    const FieldChoice *choice;
    size_t cells;  // of a block
    double *block; // [field][cell], for all of the system's fields
} Source;

static void validate(Parameters *parameters, const Problem *problem) {
    field_choice(parameters, problem->system, parameters);
}

static void *create(const Scene *scene) {
    Fields *fields = NEW(Fields, 1);
    fields->choice = field_choice(scene->parameters, scene->problem->system, NULL);
    for (int s = 0; s < SERIES_COUNT; s++)
        fields->series[s].name = s == VOLUME ? "volume" : plane_names[s];
    return fields;
}

static void store_constraints(const Cells *cells, void *context) {
    const Source *source = context;
    const System *system = source->scene->problem->system;
    Real squares[MAX_CONSTRAINTS];
    system->constraints(system, cells->jet, squares);
    for (int c = 0; c < system->constraint_count; c++)
        for (int lane = 0; lane < SIMD_WIDTH; lane++)
            source->block[(system->variables + c) * source->cells + cells->cell[lane]] =
                sqrt(squares[c][lane]);
}

static void fill_part(const View *view, const ViewPart *part, double *values, void *context) {
    Source *source = context;
    const Scene *scene = source->scene;
    const FieldChoice *choice = source->choice;
    evolution_read_block(scene->evolution, part->level, part->block, source->block);
    stored_to_plain(scene->problem->system, source->cells, source->block);
    if (choice->count > 0 && choice->fields[choice->count - 1] >= scene->problem->system->variables)
        evolution_visit_block(scene->evolution, part->level, part->block, true, store_constraints,
                              source);
    for (int f = 0; f < choice->count; f++)
        view_extract(view, part, &scene->problem->domain,
                     source->block + choice->fields[f] * source->cells,
                     values + (size_t)f * view_cells_per_part(view));
}

static bool write_view(const Scene *scene, const FieldChoice *choice, int normal,
                       const char *path) {
    FieldName texts[MAX_FIELDS];
    const char *names[MAX_FIELDS];
    for (int f = 0; f < choice->count; f++) {
        texts[f] = field_name(scene->problem->system, choice->fields[f]);
        names[f] = texts[f].text;
    }
    View view = view_of(evolution_layout(scene->evolution), normal);
    Source source = {scene, choice, domain_cells_per_block(&scene->problem->domain), NULL};
    source.block = NEW(double, MAX_FIELDS *source.cells);
    Frame frame = {.view = &view,
                   .time = scene->time - scene->problem->data->start_time,
                   .field_count = choice->count,
                   .names = names,
                   .fill = fill_part,
                   .context = &source,
                   .hints = parameter_text(scene->parameters, HINTS_KEY)};
    bool written = vtk_file_write(scene->comm, path, &frame);
    free(source.block);
    free(view.at);
    return written;
}

// In the form that ParaView calls a file series.
static void write_list(const FileSeries *series, Output *output) {
    json_t *files = json_array();
    for (int i = 0; i + 1 < series->frames.count; i += 2) {
        json_t *name = json_sprintf(FRAME_NAME, series->name, series->frames.at[i]);
        json_array_append_new(files,
                              json_pack("{so sf}", "name", name, "time", series->frames.at[i + 1]));
    }
    json_t *list = json_pack("{ss so}", "file-series-version", "1.0", "files", files);
    char *name = text_format(FOLDER "%s.hdf.series", series->name);
    output_json(output, name, list);
    free(name);
    json_decref(list);
}

static void write_frame(Fields *fields, int s, const Scene *scene) {
    FileSeries *series = &fields->series[s];
    char *name = text_format(FOLDER FRAME_NAME, series->name, (double)scene->interval);
    char *path = output_path(scene->output, name), *draft = file_draft_path(path);
    if (write_view(scene, &fields->choice, s == VOLUME ? WHOLE_VOLUME : s, draft)) {
        LIST_PUSH(series->frames, (double)scene->interval);
        LIST_PUSH(series->frames, scene->time - scene->problem->data->start_time);
        if (is_first_rank(scene->comm) && file_publish(draft, path))
            write_list(series, scene->output);
    }
    free(draft);
    free(path);
    free(name);
}

static bool is_due(const Fields *fields, int s, const Scene *scene) {
    long interval = scene->interval;
    if (s == VOLUME) {
        int every = parameter_integer(scene->parameters, "fields.volume_every");
        return every > 0 && (scene->last || interval % every == 0);
    }
    if (!fields->choice.plane_normal_to[s])
        return false;
    if (scene->last || interval == 0)
        return true;
    if (parameter_given(scene->parameters, "fields.planes_every"))
        return interval % parameter_integer(scene->parameters, "fields.planes_every") == 0;
    // Few however long the run, and the same whatever its end.
    return interval >= FIRST_AUTOMATIC_FRAME && (interval & (interval - 1)) == 0;
}

static void after_interval(void *state, const Scene *scene) {
    Task previous = timer_switch(TASK_OUTPUT);
    for (int s = 0; s < SERIES_COUNT; s++)
        if (is_due(state, s, scene))
            write_frame(state, s, scene);
    timer_switch(previous);
}

static void save(const void *state, Archive *archive) {
    const Fields *fields = state;
    for (const FileSeries *series = fields->series; series < fields->series + SERIES_COUNT;
         series++) {
        char *key = text_format(FOLDER "%s", series->name);
        archive_put(archive, key, series->frames.at, series->frames.count);
        free(key);
    }
}

static void restore(void *state, const Scene *scene, const Archive *archive) {
    Fields *fields = state;
    for (FileSeries *series = fields->series; series < fields->series + SERIES_COUNT; series++) {
        char *key = text_format(FOLDER "%s", series->name);
        size_t count = 0;
        const double *frames = archive_get(archive, key, &count);
        for (size_t i = 0; i < count; i++)
            LIST_PUSH(series->frames, frames[i]);
        if (count > 0)
            write_list(series, scene->output);
        free(key);
    }
}

static void destroy(void *state) {
    Fields *fields = state;
    for (int s = 0; s < SERIES_COUNT; s++)
        free(fields->series[s].frames.at);
    free(fields);
}

const Monitor fields_monitor = {.validate = validate,
                                .create = create,
                                .after_interval = after_interval,
                                .save = save,
                                .restore = restore,
                                .destroy = destroy};
