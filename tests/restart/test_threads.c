#include "restart/small_run.h"

#include <unistd.h>

static double run_on_threads(int ranks, int threads, const char *directory) {
    Launch launch = SMALL_LAUNCH(ranks, directory, EVERY_INTERVAL);
    launch.environment = WORDS(test_text("OMP_NUM_THREADS=%d", threads), "OMP_WAIT_POLICY=passive");
    assert_exit(process_run(launch), 0);
    return json_number_at(json_read(result_path(directory, "provenance.json")), "jobs.0.threads");
}

Test(threads, change_no_bit_of_a_run) {
    assert_close(run_on_threads(1, 1, "one"), 1, 0);
    assert_close(run_on_threads(1, 3, "three"), 3, 0);
    assert_same_run("one", "three", 4, 0);
    const json_t *cost = json_find(summary_read(scratch_path("one")), "cost");
    assert_between(json_number_at(cost, "serial_seconds"), 0, json_number_at(cost, "wall_seconds"));
    assert_at_least(json_number_at(cost, "shared_loops"), 5 * 4); // intervals, and stages
    assert_close(json_number_at(cost, "bytes_exchanged"), 0, 0);
}

Test(threads, never_outnumber_the_cores_under_a_launcher) {
    const int cores = (int)sysconf(_SC_NPROCESSORS_ONLN);
    assert_between(run_on_threads(2, 4 * cores, "run"), 1, fmax(1, cores / 2.0));
}
