// The checks that other tests rely on must be able to fail.
#include "support/support.h"

#include <mpi.h>
#include <signal.h>
#include <stdlib.h>

Test(closeness, refuses_what_is_not_finite) {
    cr_assert(is_close(1.05, 1, 0, 0.1));
    cr_assert_not(is_close(1.2, 1, 0.05, 0.1));
    cr_assert_not(is_close(NAN, 1, INFINITY, 0));
    cr_assert_not(is_close(NAN, NAN, 1, 1));
    cr_assert_not(is_close(1, INFINITY, 0, 1));
    cr_assert(isnan(largest_difference((double[]){NAN, 5}, (double[]){0, 0}, 2)));
}

TestOnRanks(ranks, all_take_part, 1, 3) {
    int size = 0, sum = 1;
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_INT, MPI_SUM, MPI_COMM_WORLD);
    assert_that(sum == size);
    assert_that(path_exists(scratch_directory()));
}

static void compare_directories(void) {
    assert_same_results("a", "b", (Agreement){.relative = 1e-6, .ignore = WORDS("seconds")});
}

__attribute__((constructor)) static void enter_comparison(void) {
    enter_if_launched("comparison", compare_directories);
}

static bool agrees(const char *table, const char *summary) {
    scratch_write("b/t.asc", table);
    scratch_write("b/summary.json", summary);
    Launch launch = {.program = test_program(), .environment = WORDS("NULLFOREST_TEST=comparison")};
    return process_run(launch).exit_code == 0;
}

Test(results, differences_are_found) {
    assert_exit(process_run((Launch){.program = "mkdir", .arguments = WORDS("a", "b")}), 0);
    const char *table = "# t x\n0 1\n1 3\n", *summary = "{\"h\": [{\"m\": 2}], \"seconds\": 1}";
    scratch_write("a/t.asc", table);
    scratch_write("a/summary.json", summary);
    assert_close(table_interpolate(table_read(scratch_path("a/t.asc")), 1, 0.25), 1.5, 0);
    assert_close(json_number_at(summary_read(scratch_path("a")), "h.0.m"), 2, 0);

    cr_assert(agrees("0 1.000001\n1 3\n", "{\"h\": [{\"m\": 2.0}], \"seconds\": 9}"));
    cr_assert_not(agrees("0 1.00001\n1 3\n", summary));
    cr_assert_not(agrees("0 nan\n1 3\n", summary));
    cr_assert_not(agrees("0 1\n1 3\n1 3\n", summary));
    cr_assert_not(agrees(table, "{\"h\": [{\"m\": 2, \"extra\": 0}]}"));
}

MPI_SUITE(process);

Test(process, ranks_can_be_killed) {
    Process *process = process_start(
        (Launch){.program = "sh", .arguments = WORDS("-c", "echo up; exec sleep 999"), .ranks = 2});
    cr_assert(process_await_output(process, "up"));
    process_kill(process);
    assert_exit(process_wait(process), 128 + SIGKILL);
}
