// `run --from`: a run that starts from another's checkpoint.
#include "base/numeric.h"
#include "restart/moving_holes.h"

#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#define KEEP "checkpoint.keep_every=0.25"
#define KEPT "parent/kept-000002.h5"
#define FINER "mesh.block_cells=10"
#define MOVING_RUN(...) process_run(MOVING_LAUNCH(__VA_ARGS__))

// Every name, size and time of change in a directory, and its own.
static const char *listing_of(const char *directory) {
    const Outcome outcome = process_run(
        (Launch){.program = "find", .arguments = WORDS(directory, "-printf", "%p %s %C@\n")});
    assert_exit(outcome, 0);
    return outcome.output;
}

static void assert_same_but_for_origin(const char *directory, const char *other, double tolerance) {
    assert_same_results(
        scratch_path(directory), scratch_path(other),
        (Agreement){tolerance, tolerance,
                    WORDS("cost", "provenance.json", "origin.json", "branched_from")});
    assert_same_files(directory, other, "fields/*", tolerance == 0);
    assert_same_files(directory, other, "r*.h5", tolerance == 0);
    assert_same_files(directory, other, "mesh.replay", true);
}

Test(branches, one_without_a_change_equals_its_parent_and_leaves_it_alone) {
    assert_exit(MOVING_RUN(1, "parent", KEEP), 0);
    const char *before = listing_of("parent");
    assert_exit(MOVING_RUN(1, "branch", "--from", KEPT), 0);
    assert_same_but_for_origin("parent", "branch", 0);
    assert_that(!path_exists(result_path("branch", "kept-000002.h5")));
    const json_t *summary = summary_read(scratch_path("branch"));
    cr_assert_str_eq(json_text_at(summary, "branched_from.checkpoint"), "kept-000002.h5");
    assert_contains(json_text_at(summary, "branched_from.run"), "/parent");
    assert_close(json_number_at(summary, "branched_from.time"), 0.25, 0);
    assert_close(json_number_at(summary, "branched_from.zone_cycles") +
                     json_number_at(summary, "cost.zone_cycles"),
                 json_number_at(summary_read(scratch_path("parent")), "cost.zone_cycles"), 0);

    // From the directory's newest checkpoint, and from a branch.
    const Outcome last = MOVING_RUN(1, "twig", "--from=branch/");
    assert_exit(last, 0);
    assert_contains(last.errors, "only one interval is left");
    assert_same_but_for_origin("parent", "twig", 0);
    assert_close(
        json_number_at(summary_read(scratch_path("twig")), "branched_from.branched_from.time"),
        0.25, 0);
    cr_assert_str_eq(listing_of("parent"), before);
}

Test(branches, one_on_other_cells_goes_on_by_itself_on_any_ranks) {
    assert_exit(MOVING_RUN(1, "parent", KEEP), 0);
    assert_exit(MOVING_RUN(1, "whole", "--from", KEPT, FINER), 0);
    cr_assert(
        json_is_true(json_find(summary_read(scratch_path("whole")), "branched_from.interpolated")));
    const char *name = "tracks.asc";
    const Table ours = table_read(result_path("whole", name));
    const Table theirs = table_read(result_path("parent", name));
    for (int row = 0; table_at(theirs, row, 0) <= 0.25; row++)
        assert_close(table_at(ours, row, 1), table_at(theirs, row, 1), 0);
    assert_close(table_at(ours, -1, 0), 0.5, 0);
    assert_between(fabs(table_at(ours, -1, 1) - table_at(theirs, -1, 1)), 1e-9, 0.01);

    assert_exit(MOVING_RUN(2, "parts", "--from", KEPT, FINER, "time.end=0.375"), 0);
    assert_that(rename(scratch_path("parent"), scratch_path("gone")) == 0);
    assert_exit(MOVING_RUN(1, "parts", "--from", KEPT, FINER), 0);
    assert_same_results(scratch_path("whole"), scratch_path("parts"),
                        (Agreement){1e-9, 1e-9, WORDS("cost", "provenance.json")});
    assert_contains(MOVING_RUN(1, "parts", "--from", KEPT, FINER).output, "already finished");
}

Test(branches, one_with_other_refinement_gets_its_levels) {
    assert_exit(MOVING_RUN(1, "parent", "time.end=0.25"), 0);
    assert_exit(
        MOVING_RUN(1, "branch", "--from", "parent", "time.end=0.375", "refinement.max_level=2"), 0);
    assert_close(json_number_at(summary_read(scratch_path("parent")), "mesh.levels"), 2, 0);
    assert_close(json_number_at(summary_read(scratch_path("branch")), "mesh.levels"), 3, 0);
}

Test(branches, the_parent_may_be_running) {
    Process *parent = process_start(MOVING_LAUNCH(1, "parent", KEEP, "time.end=50"));
    assert_that(process_await_file(parent, checkpoint_in("parent", 3)));
    process_signal(parent, SIGSTOP);
    const char *before = listing_of("parent");
    assert_exit(MOVING_RUN(1, "branch", "--from", KEPT), 0);
    cr_assert_str_eq(listing_of("parent"), before);
    process_signal(parent, SIGUSR1);
    process_signal(parent, SIGCONT);
    assert_exit(process_wait(parent), 75);
    assert_exit(MOVING_RUN(1, "plain", KEEP), 0);
    assert_same_but_for_origin("plain", "branch", 0);
}

Test(branches, kept_checkpoints_last_over_restarts_but_not_over_a_new_run) {
    assert_exit(MOVING_RUN(1, "parent", KEEP, "time.end=0.375"), 0);
    assert_exit(MOVING_RUN(1, "parent", KEEP, "time.end=0.75", "checkpoint.every_minutes=15"), 0);
    for (int number = 0; number <= 6; number++)
        assert_that(path_exists(result_path("parent", test_text("kept-%06d.h5", number))) ==
                        (number == 2 || number == 4),
                    "%d", number);
    assert_exit(MOVING_RUN(1, "parent", "time.end=0", "output.overwrite=yes"), 0);
    assert_that(!path_exists(scratch_path(KEPT)));
}

Test(branches, what_cannot_be_done_is_refused_and_nothing_is_touched) {
    assert_exit(MOVING_RUN(1, "parent", KEEP), 0);
    assert_exit(MOVING_RUN(1, "other", "time.end=0.125"), 0);
    assert_that(mkdir(scratch_path("empty"), 0777) == 0);
    const struct {
        const char *directory, *from, *override, *cause;
        int code;
    } cases[] = {
        {"./parent/", "parent", "output.overwrite=yes", "its own output.directory", 2},
        {"parent", KEPT, FINER, "its own output.directory", 2},
        {"other", KEPT, KEEP, "no branch from " KEPT, 2},
        {"new", KEPT, "puncture1.mass=0.8", "began with 0.9", 2},
        {"new", KEPT, "mesh.symmetry=quadrant", "the numbers in [mesh]", 2},
        {"new", "parent", "time.end=0.25", "name an earlier checkpoint", 2},
        {"new", "empty", KEEP, "holds no checkpoint", 2},
        {"new", "absent", KEEP, "No such file", 4},
        {"new", "parent/summary.json", KEEP, "is no checkpoint", 2},
    };
    const char *before = listing_of("parent");
    for (int c = 0; c < COUNT_OF(cases); c++) {
        const Outcome outcome = MOVING_RUN(1 + (c == 0), cases[c].directory, "--from",
                                           cases[c].from, cases[c].override);
        assert_exit(outcome, cases[c].code);
        assert_contains(outcome.errors, cases[c].cause);
        assert_that(!path_exists(scratch_path("new")));
    }
    cr_assert_str_eq(listing_of("parent"), before);
}

// Of r Psi4's l = 2 mode, past its peak, against the limit of a much finer series.
static double error_of(const char *directory) {
    const Table limit = table_read(SOURCE_DIR "/tests/reference/head-on-axisymmetric-psi4.txt");
    const Table wave = table_read(result_path(directory, "mp_Psi4_l2_m0_r1.00.asc"));
    assert_that(table_at(wave, 0, 0) == 0 && table_at(wave, -1, 0) > 50);
    double error = 0;
    for (int row = 0; row < wave.rows; row++)
        error = larger(error, fabs(table_at(wave, row, 1) -
                                   table_interpolate(limit, 1, table_at(wave, row, 0))));
    return error;
}

Test(branches, twice_the_resolution_early_in_a_collision_removes_a_third_of_the_error) {
    const char *file = SOURCE_DIR "/parfiles/head-on.par";
#define HEAD_ON(...)                                                                               \
    RUN_NULLFOREST(1, "run", file, "mesh.symmetry=axisymmetric", "time.end=54",                    \
                   "horizons.every=4", __VA_ARGS__)
    assert_exit(HEAD_ON("output.directory=coarse", "mesh.resolution=6", "checkpoint.keep_every=2"),
                0);
    assert_exit(
        HEAD_ON("output.directory=fine", "mesh.resolution=12", "--from", "coarse/kept-000002.h5"),
        0);
    assert_at_most(error_of("fine"), 2.0 / 3 * error_of("coarse"));
    assert_contains(json_text_at(summary_read(scratch_path("fine")), "warnings.0"),
                    "before the branch, ");
}
