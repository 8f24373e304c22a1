#include "app/run_state.h"

#include "base/memory.h"

enum { SUMMARY_FORMAT = 1 };

static json_t *summarise_mesh(const Layout *layout) {
    return json_pack("{si si si sf}", "block_cells", layout->domain.block_cells, "levels",
                     layout->level_count, "leaf_blocks", layout_leaf_count(layout),
                     "finest_spacing", domain_spacing(&layout->domain, layout->level_count - 1));
}

json_t *run_summarise(Run *run, const char *status, const char *key, const char *text) {
    Task previous = timer_switch(TASK_ANALYSIS);
    const Problem *problem = run->setup.problem;
    double span = parameter_real(run->parameters, "time.end");
    json_t *summary =
        json_pack("{si ss sf sf sf sI ss ss}", "format_version", SUMMARY_FORMAT, "status", status,
                  "time", run->scene.last ? span : run_elapsed(run), "end", span, "start_time",
                  problem->data->start_time, "steps", (json_int_t)run->scene.step, "system",
                  problem->system->name, "data", parameter_text(run->parameters, "data.kind"));
    if (key)
        json_object_set_new(summary, key, json_string(text));
    for (int i = 0; run->monitor_states && i < monitor_count; i++)
        if (run->monitor_states[i] && monitors[i]->summarise)
            monitors[i]->summarise(run->monitor_states[i], &run->scene, summary);

    timer_switch(TASK_OUTPUT);
    if (run->evolution)
        json_object_set_new(summary, "mesh", summarise_mesh(evolution_layout(run->evolution)));
    Cost cost = cost_measure(&run->meter, run->comm, run->evolution);
    json_object_set_new(summary, "cost", cost_summarise(&cost));
    output_flush(run->output);
    char *json = json_dumps(summary, JSON_INDENT(2)), *file = text_format("%s\n", json);
    output_replace(run->output, "summary.json", file);
    free(file);
    free(json);
    run->summarised_at = timer_now();
    timer_switch(previous);
    return summary;
}
