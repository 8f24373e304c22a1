// Writes the constraints' norms to constraints.asc, and the last of them to the summary.
#include "base/log.h"
#include "base/memory.h"
#include "monitors/constraints_norms.h"
#include "monitors/monitor.h"

#include <string.h>

// A row holds the time, then the L2 and the maximum norm of the total and of each constraint.
enum { MAX_COLUMNS = 3 + 2 * MAX_CONSTRAINTS };

typedef struct {
    size_t columns; // of the last row; 0 before the first
    double row[MAX_COLUMNS];
    double scaled[2]; // that row's total in units of the mass; NaN if the checkpoint had none
} State;

static char *header_of(const System *system) {
    char *header = text_format("# Norms of the constraints where Omega > 0, outside the holes.\n"
                               "# column 1 = time\n");
    for (int c = -1; c < system->constraint_count; c++) {
        const char *name = c < 0 ? "total" : system->constraint_names[c];
        char *longer = text_format("%s# column %d = %s_l2\n# column %d = %s_max\n", header,
                                   2 * c + 4, name, 2 * c + 5, name);
        free(header);
        header = longer;
    }
    return header;
}

static void *create(const Scene *scene) {
    (void)scene;
    return NEW(State, 1);
}

static void append(State *state, Norm norm) {
    state->row[state->columns++] = norm.l2;
    state->row[state->columns++] = norm.max;
}

static void after_interval(void *context, const Scene *scene) {
    State *state = context;
    int every = parameter_integer(scene->parameters, "constraints.every");
    if (scene->interval % every != 0 && !scene->last)
        return;
    const System *system = scene->problem->system;
    const ConstraintNorms norms = constraint_norms(scene->comm, scene->evolution, system,
                                                   &scene->holes, scene->problem->data->mass_scale);
    state->scaled[0] = norms.scaled.l2;
    state->scaled[1] = norms.scaled.max;
    state->columns = 0;
    state->row[state->columns++] = scene->time - scene->problem->data->start_time;
    append(state, norms.total);
    for (int c = 0; c < system->constraint_count; c++)
        append(state, norms.each[c]);
    char *header = header_of(system);
    output_row(scene->output, "constraints.asc", header, (int)state->columns, state->row);
    free(header);
}

static void save(const void *context, Archive *archive) {
    const State *state = context;
    archive_put(archive, "constraints.row", state->row, state->columns);
    archive_put_number(archive, "constraints.scaled_l2", state->scaled[0]);
    archive_put_number(archive, "constraints.scaled_max", state->scaled[1]);
}

static void restore(void *context, const Scene *scene, const Archive *archive) {
    (void)scene;
    State *state = context;
    size_t count = 0;
    const double *row = archive_get(archive, "constraints.row", &count);
    state->columns = count <= MAX_COLUMNS ? count : 0;
    if (state->columns > 0)
        memcpy(state->row, row, count * sizeof *row);
    state->scaled[0] = archive_get_number(archive, "constraints.scaled_l2", NAN);
    state->scaled[1] = archive_get_number(archive, "constraints.scaled_max", NAN);
}

static json_t *norm_entry(const double *pair) {
    return json_pack("{s:o,s:o}", "l2", summary_number(pair[0]), "max", summary_number(pair[1]));
}

static void summarise(void *context, const Scene *scene, json_t *summary) {
    const State *state = context;
    if (state->columns == 0)
        return;
    const System *system = scene->problem->system;
    json_t *entry =
        json_pack("{s:f,s:o}", "time", state->row[0], "total", norm_entry(state->row + 1));
    for (int c = 0; c < system->constraint_count; c++)
        json_object_set_new(entry, system->constraint_names[c], norm_entry(&state->row[3 + 2 * c]));
    json_object_set_new(summary, "constraints", entry);
    if (scene->problem->data->puncture_count > 0)
        json_object_set_new(summary, "constraints_in_mass_units", norm_entry(state->scaled));
}

static void conclude(const json_t *summary) {
    json_t *scaled = json_object_get(summary, "constraints_in_mass_units");
    json_t *total =
        scaled ? scaled : json_object_get(json_object_get(summary, "constraints"), "total");
    double l2 = 0, max = 0;
    if (json_unpack(total, "{sF sF}", "l2", &l2, "max", &max) == 0)
        log_info("Constraints%s: root mean square %.2e, largest %.2e",
                 scaled ? ", in units of the mass" : "", l2, max);
}

const Monitor constraints_monitor = {.create = create,
                                     .after_interval = after_interval,
                                     .save = save,
                                     .restore = restore,
                                     .summarise = summarise,
                                     .conclude = conclude,
                                     .destroy = free};
