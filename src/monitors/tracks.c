// Writes where the punctures are, in the coordinates in which the user gave them.
#include "base/memory.h"
#include "base/numeric.h"
#include "io/tracks_table.h"
#include "monitors/monitor.h"

// The state is the table's header.
static void *tracks_create(const Scene *scene) {
    const int count = scene->problem->data->puncture_count;
    if (count == 0)
        return NULL;
    char *header = text_format("# column 1 = time\n# column 2 = separation\n");
    for (int column = 0; column < 3 * count; column++)
        text_append(&header, "# column %d = %c%d\n", column + 3, "xyz"[column % 3], column / 3 + 1);
    return header;
}

// The coordinate distance of the closest pair; 0 for one puncture.
static double separation(const Scene *scene) {
    const int count = scene->problem->data->puncture_count;
    double closest = count > 1 ? INFINITY : 0;
    for (int a = 0; a < count; a++)
        for (int b = 0; b < a; b++)
            closest = -larger(-closest, -distance(scene->punctures[a], scene->punctures[b]));
    return closest;
}

static void tracks_after_step(void *header, const Scene *scene) {
    const int count = scene->problem->data->puncture_count;
    double row[TRACKS_POSITIONS + 3 * MAX_HOLES] = {scene->time, separation(scene)};
    for (int p = 0; p < count; p++)
        position_for_user(scene->problem->data, scene->punctures[p], &row[tracks_column(p)]);
    output_row(scene->output, TRACKS_FILE, header, tracks_column(count), row);
}

static void tracks_summarise(void *header, const Scene *scene, json_t *summary) {
    (void)header;
    const int count = scene->problem->data->puncture_count;
    json_t *punctures = json_array();
    for (int p = 0; p < count; p++) {
        double position[3];
        position_for_user(scene->problem->data, scene->punctures[p], position);
        json_array_append_new(punctures, summary_vector(position));
    }
    json_object_set_new(summary, "grid_origin", summary_vector(scene->problem->data->origin));
    json_object_set_new(summary, "punctures", punctures);
    if (count > 1)
        summary_set(summary, "separation", separation(scene));
}

const Monitor tracks_monitor = {.create = tracks_create,
                                .after_step = tracks_after_step,
                                .summarise = tracks_summarise,
                                .destroy = free};
