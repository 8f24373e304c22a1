#include "driver/run_state.h"

#include "base/error.h"
#include "base/log.h"
#include "base/memory.h"
#include "base/ranks.h"
#include "base/warnings.h"

static void sample(const void *source, int count, const double (*x)[3], bool derivatives,
                   Geometry *geometry) {
    const Run *run = source;
    // However the ranks round, a point on the face of a block must have just one owner.
    double(*agreed)[3] = COPY_OF(x, count);
    ranks_agree(run->comm, agreed, (size_t)count * sizeof *x);
    evolution_sample(run->evolution, count, (const double(*)[3])agreed, derivatives, geometry);
    free(agreed);
}

bool run_create_monitors(Run *run, const Archive *archive) {
    if (archive)
        warnings_restore(archive);
    run->scene.directory = run->directory;
    run->scene.evolution = run->evolution;
    run->scene.probe = (Probe){.sample = sample, .source = run};
    run_start_tracking(run, archive);
    run->monitor_states = NEW(void *, monitor_count);
    for (int i = 0; i < monitor_count; i++)
        run->monitor_states[i] = monitors[i]->create(&run->scene);
    for (int i = 0; archive && i < monitor_count; i++)
        if (run->monitor_states[i] && monitors[i]->restore)
            monitors[i]->restore(run->monitor_states[i], &run->scene, archive);
    return error_agree(run->comm);
}

bool run_observe(Run *run, bool ends_interval) {
    Task previous = timer_switch(TASK_ANALYSIS);
    run_track_step(run);
    for (int i = 0; i < monitor_count; i++)
        if (run->monitor_states[i] && monitors[i]->after_step)
            monitors[i]->after_step(run->monitor_states[i], &run->scene);
    if (ends_interval && error_agree(run->comm)) {
        run_seek_horizons(run);
        for (int i = 0; i < monitor_count; i++)
            if (run->monitor_states[i] && monitors[i]->after_interval)
                monitors[i]->after_interval(run->monitor_states[i], &run->scene);
        warnings_share(run->comm);
        timer_switch(TASK_OUTPUT);
        output_flush(run->output);
    }
    timer_switch(previous);
    return error_agree(run->comm);
}

void run_save_monitors(const Run *run, Archive *archive) {
    warnings_share(run->comm);
    warnings_save(archive);
    run_save_tracking(run, archive);
    for (int i = 0; i < monitor_count; i++)
        if (run->monitor_states[i] && monitors[i]->save)
            monitors[i]->save(run->monitor_states[i], archive);
}

void run_print_results(const Run *run, const json_t *summary) {
    for (int i = 0; i < monitor_count; i++)
        if (run->monitor_states[i] && monitors[i]->conclude)
            monitors[i]->conclude(summary);
    if (warnings_count() > 0)
        log_info("These results come with warnings:");
    for (int i = 0; i < warnings_count(); i++)
        log_info("  - %s", warnings_text(i));
}

void run_destroy_monitors(Run *run) {
    for (int i = 0; run->monitor_states && i < monitor_count; i++)
        if (run->monitor_states[i] && monitors[i]->destroy)
            monitors[i]->destroy(run->monitor_states[i]);
    free(run->monitor_states);
    run->monitor_states = NULL;
}
