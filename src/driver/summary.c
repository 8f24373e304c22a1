#include "driver/run_state.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/warnings.h"
#include "driver/branch.h"
#include "io/files.h"
#include "io/json_file.h"

#include <string.h>

enum { SUMMARY_FORMAT = 1 };

static json_t *summarise_mesh(const Layout *layout) {
    return json_pack("{si si si sf}", "block_cells", layout->domain.block_cells, "levels",
                     layout->level_count, "leaf_blocks", layout_leaf_count(layout),
                     "finest_spacing", domain_spacing(&layout->domain, layout->level_count - 1));
}

static json_t *summarise_warnings(MPI_Comm comm) {
    warnings_share(comm);
    json_t *list = json_array();
    for (int i = 0; i < warnings_count(); i++)
        json_array_append_new(list, json_from_text(warnings_text(i)));
    return list;
}

json_t *run_summarise(Run *run, const char *status, const char *error) {
    Task previous = timer_switch(TASK_ANALYSIS);
    const Problem *problem = run->setup.problem;
    json_t *summary = json_pack(
        "{si ss sf sf sf sI ss ss}", "format_version", SUMMARY_FORMAT, "status", status, "time",
        run->scene.last ? run->span : run_elapsed(run), "end", run->span, "start_time",
        problem->data->start_time, "steps", (json_int_t)run->scene.step, "system",
        problem->system->name, "data", parameter_text(run->parameters, "data.kind"));
    if (error)
        json_object_set_new(summary, "error", json_from_text(error));
    if (run->stop_reason != STOP_NONE)
        json_object_set_new(summary, "stop_reason", json_string(stop_name(run->stop_reason)));
    json_t *origin = branch_origin(run->comm, run->directory);
    if (origin)
        json_object_set_new(summary, "branched_from", origin);
    for (int i = 0; run->monitor_states && i < monitor_count; i++)
        if (run->monitor_states[i] && monitors[i]->summarise)
            monitors[i]->summarise(run->monitor_states[i], &run->scene, summary);
    json_object_set_new(summary, "warnings", summarise_warnings(run->comm));

    timer_switch(TASK_OUTPUT);
    if (run->evolution)
        json_object_set_new(summary, "mesh", summarise_mesh(evolution_layout(run->evolution)));
    Cost cost = cost_measure(&run->meter, run->comm, run->evolution);
    json_object_set_new(summary, "cost", cost_summarise(&cost));
    // "finished" is final, so all that it vouches for must be on the disk first.
    if (strcmp(status, "finished") == 0)
        output_sync(run->output);
    else
        output_flush(run->output);
    if (!error_pending() || error)
        output_json(run->output, SUMMARY_FILE, summary);
    run->summarised_at = timer_now();
    timer_switch(previous);
    return summary;
}

json_t *run_finished_summary(const Run *run) {
    char *text = file_read_shared(run->comm, run->directory, SUMMARY_FILE);
    json_t *summary = text ? json_loads(text, 0, NULL) : NULL;
    free(text);
    const char *status = json_string_value(json_object_get(summary, "status"));
    if (status && strcmp(status, "finished") == 0)
        return summary;
    json_decref(summary);
    return NULL;
}
