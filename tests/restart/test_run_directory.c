// What a run may and may not do to a directory that is in use.
#include "restart/small_run.h"

#include <string.h>
#include <unistd.h>

Test(directory, a_finished_run_is_left_as_it_is) {
    assert_exit(SMALL_RUN(1, "run", COARSE), 0);
    const char *summary = contents_of(result_path("run", "summary.json"), NULL);
    for (const char *const *end = WORDS("time.end=0.625", "time.end=0.1"); *end; end++) {
        Outcome again = SMALL_RUN(1, "run", COARSE, *end);
        assert_exit(again, 0);
        assert_contains(again.output, "already finished");
        cr_assert_str_eq(contents_of(result_path("run", "summary.json"), NULL), summary);
    }
}

Test(directory, a_change_of_physics_is_refused_with_both_values) {
    for (const char *const *end = WORDS("time.end=0", "time.end=0.25"); *end; end++) {
        assert_exit(SMALL_RUN(1, "run", COARSE, *end), 0);
        const char *summary = contents_of(result_path("run", "summary.json"), NULL);
        Outcome changed = SMALL_RUN(1, "run", COARSE, "puncture1.mass=1.25");
        assert_exit(changed, 2);
        assert_contains(changed.errors, "puncture1.mass = 1.25: this run began with 1,");
        cr_assert_str_eq(contents_of(result_path("run", "summary.json"), NULL), summary);
    }
}

Test(directory, refinement_and_output_may_change) {
    assert_exit(SMALL_RUN(1, "run", COARSE, "time.end=0.25"), 0);
    assert_exit(SMALL_RUN(1, "run", "refinement.max_level=2", "fields.planes=xy"), 0);
    assert_close(json_number_at(summary_read(scratch_path("run")), "mesh.levels"), 3, 0);
    cr_assert(path_exists(result_path("run", "fields/xz-000000.hdf")));
    cr_assert(path_exists(result_path("run", "fields/xy-000005.hdf")));
}

Test(directory, only_overwrite_starts_afresh_and_it_spares_other_files) {
    assert_exit(SMALL_RUN(1, "run", COARSE, EVERY_INTERVAL), 0);
    cr_assert(!path_exists(checkpoint_in("run", 2)), "only two checkpoints are kept");
    cr_assert_eq(unlink(checkpoint_in("run", 3)), 0);
    cr_assert_eq(unlink(checkpoint_in("run", 4)), 0);
    Outcome refused = SMALL_RUN(2, "run", COARSE, "time.end=1");
    assert_exit(refused, 2);
    assert_contains(refused.errors, "output.overwrite=yes");
    assert_close(summary_time("run"), 0.625, 0);

    const char *notes = scratch_write("run/notes.md", "mine");
    const char *lookalike = scratch_write("run/checkpoint-best.h5", "mine");
    assert_exit(SMALL_RUN(1, "run", COARSE, "time.end=0.125", "output.overwrite=yes"), 0);
    assert_exit(SMALL_RUN(1, "fresh", COARSE, "time.end=0.125"), 0);
    assert_same_run("run", "fresh", 0, 0);
    cr_assert(path_exists(notes) && path_exists(lookalike));
}

Test(directory, the_recorded_parameters_go_on_with_the_run) {
    assert_exit(SMALL_RUN(1, "run", COARSE, "time.end=0.25", "output.overwrite=yes"), 0);
    Outcome outcome = RUN_NULLFOREST(1, "run", "run/parameters-used.par", "time.end=0.375");
    assert_exit(outcome, 0);
    assert_contains(outcome.output, "Going on from run/checkpoint-000001.h5");

    const json_t *provenance = json_read(result_path("run", "provenance.json"));
    const char *version = RUN_NULLFOREST(1, "--version").output;
    for (const char *const *key = WORDS("version", "commit", "compiler", "libraries.hdf5"); *key;
         key++)
        assert_contains(version, json_text_at(provenance, test_text("jobs.0.%s", *key)));
    assert_contains(json_text_at(provenance, "jobs.0.parameters"), "end = 0.25");
    assert_contains(json_text_at(provenance, "jobs.1.parameters"), "end = 0.375");
}

Test(directory, two_jobs_cannot_share_one) {
    Process *first = process_start(SMALL_LAUNCH(1, "run", COARSE, "time.end=1000"));
    cr_assert(process_await_file(first, checkpoint_in("run", 0)));
    Outcome second = SMALL_RUN(1, "run", COARSE, "output.overwrite=yes");
    scratch_write("run/STOP", "");
    assert_exit(process_wait(first), 75);
    assert_exit(second, 4);
    assert_contains(second.errors, "another job");
}

Test(directory, bad_parameters_create_none) {
    Outcome outcome = SMALL_RUN(1, "run", "fields.variables=omga", "fields.planes=xx");
    assert_exit(outcome, 2);
    assert_contains(outcome.errors, "did you mean Omega?");
    assert_contains(outcome.errors, "xx is not one of");
    cr_assert(!path_exists(scratch_path("run")));
}

Test(directory, logs_the_criteria_the_cost_and_the_memory_budget) {
    Outcome outcome = SMALL_RUN(1, "run", "time.end=0.25", "refinement.memory_budget=70",
                                "refinement.max_level=9", "refinement.hole_levels=6");
    assert_exit(outcome, 0);
    assert_contains(outcome.errors, "memory budget");
    assert_contains(contents_of(result_path("run", "regrid.log"), NULL), " holes=");
    const json_t *summary = summary_read(scratch_path("run"));
    int levels = (int)json_number_at(summary, "mesh.levels");
    assert_between(levels, 4, 9);

    enum { LEVEL = 1, LEAVES = 4, STEPS, SECONDS = 7 };
    Table log = table_read(result_path("run", "levels.log"));
    cr_assert_eq(log.rows, 2 * levels);
    double cycles = 0, finest_seconds = 0, task_seconds = 0;
    for (int row = 0; row < log.rows; row++) {
        cycles += 512 * table_at(log, row, LEAVES) * table_at(log, row, STEPS);
        finest_seconds += table_at(log, row, LEVEL) == levels - 1 ? table_at(log, row, SECONDS) : 0;
    }
    assert_between(json_number_at(summary, "cost.zone_cycles"), cycles / 2, cycles);
    assert_relative(json_number_at(summary, test_text("cost.seconds_by_level.%d", levels - 1)),
                    finest_seconds, 1e-3);
    json_t *tasks = (json_t *)json_find(summary, "cost.seconds_by_task");
    for (void *task = json_object_iter(tasks); task; task = json_object_iter_next(tasks, task)) {
        assert_contains(outcome.output, json_object_iter_key(task));
        task_seconds += json_number_value(json_object_iter_value(task));
    }
    assert_relative(task_seconds, json_number_at(summary, "cost.wall_seconds"), 0.2);
}

Test(directory, a_restart_names_each_free_key_that_differs) {
    assert_exit(SMALL_RUN(1, "run", COARSE, "time.end=0.25", "refinement.hole_levels=1"), 0);
    const Outcome outcome = SMALL_RUN(1, "run", COARSE, "time.end=0.375");
    assert_exit(outcome, 0);
    assert_contains(outcome.output, "Changed since the checkpoint: refinement.hole_levels = 0, was "
                                    "1; time.end = 0.375, was 0.25\n");
}

Test(directory, a_copy_does_not_write_into_its_original) {
    assert_exit(SMALL_RUN(1, "run", COARSE, "time.end=0.25"), 0);
    assert_exit(
        process_run((Launch){.program = "/bin/cp", .arguments = WORDS("-r", "run", "run2")}), 0);
    const Outcome refused = RUN_NULLFOREST(2, "run", "run2/parameters-used.par", "time.end=0.375");
    assert_exit(refused, 2);
    assert_contains(refused.errors, "copied or moved");
    assert_exit(RUN_NULLFOREST(1, "run", "run2/parameters-used.par", "time.end=0.375",
                               "output.directory=run2"),
                0);
    assert_close(summary_time("run"), 0.25, 0);
    assert_close(summary_time("run2"), 0.375, 0);
}
