#include "restart/small_run.h"

#include <linux/capability.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

static void flip_bit(const char *name, size_t place) {
    size_t size = 0;
    char *bytes = (char *)contents_of(scratch_path(name), &size);
    bytes[place % size] ^= 4;
    scratch_write_bytes(name, bytes, size);
}

static void assert_falls_back(int ranks, const char *cause) {
    Outcome outcome = SMALL_RUN(ranks, "run", COARSE);
    assert_exit(outcome, 0);
    assert_contains(outcome.errors, "checkpoint-000002.h5 is damaged");
    assert_contains(outcome.errors, cause);
    assert_contains(outcome.output, "Going on from run/checkpoint-000001.h5");
    assert_same_run("run", "whole", 4, ranks == 1 ? 0 : 1e-11);
}

static void run_to_third_checkpoint(void) {
    assert_exit(
        SMALL_RUN(1, "run", COARSE, "time.end=0.375", EVERY_INTERVAL, "output.overwrite=yes"), 0);
}

Test(fault, a_damaged_checkpoint_falls_back_to_the_one_before) {
    assert_exit(SMALL_RUN(1, "whole", COARSE), 0);
    run_to_third_checkpoint();
    cr_assert_eq(truncate(checkpoint_in("run", 2), 1000000), 0);
    assert_falls_back(1, "it has 1000000 bytes");

    run_to_third_checkpoint();
    flip_bit("run/checkpoint-000002.h5", 1500000);
    assert_falls_back(2, "the checksum of block");

    run_to_third_checkpoint();
    flip_bit("run/checkpoint-000002.h5", 2000);
    assert_falls_back(1, "its checksum is wrong");
    cr_assert(path_exists(result_path("run", "checkpoint.damaged")));
}

Test(fault, bad_hints_are_bad_input) {
    Outcome outcome = SMALL_RUN(1, "run", "output.mpi_io_hints=cb_nodes=0 striping_factor");
    assert_exit(outcome, 2);
    assert_contains(outcome.errors, "\"cb_nodes\" needs a whole number");
    assert_contains(outcome.errors, "\"striping_factor\" is not of the form name=value");
}

Test(fault, directories_whose_names_trouble_mpi_io) {
    for (const char *const *name = WORDS("at-12:30", test_text("%0250d", 1)); *name; name++)
        for (const char *const *io = WORDS("OMPI_MCA_io=ompio", "OMPI_MCA_io=^ompio"); *io; io++) {
            Launch launch = SMALL_LAUNCH(1, *name, COARSE, "time.end=0.125", "output.overwrite=yes",
                                         "output.mpi_io_hints=striping_factor=2");
            launch.environment = WORDS(*io);
            assert_exit(process_run(launch), 0);
            cr_assert(path_exists(checkpoint_in(*name, 0)));
        }
}

Test(fault, with_both_checkpoints_damaged_nothing_is_touched) {
    run_to_third_checkpoint();
    flip_bit("run/checkpoint-000001.h5", 600);
    cr_assert_eq(truncate(checkpoint_in("run", 2), 0), 0);
    const char *table = contents_of(result_path("run", "constraints.asc"), NULL);
    Outcome outcome = SMALL_RUN(2, "run", COARSE);
    assert_exit(outcome, 4);
    assert_contains(outcome.errors, "no earlier checkpoint");
    cr_assert_str_eq(contents_of(result_path("run", "constraints.asc"), NULL), table);
    cr_assert_str_eq(summary_text("run", "status"), "finished");
}

Test(fault, a_newer_format_is_refused_and_not_taken_for_damage) {
    run_to_third_checkpoint();
    checkpoint_alter(checkpoint_in("run", 2), "format_version", (Numbers){(double[]){99}, 1});
    Outcome outcome = SMALL_RUN(1, "run", COARSE);
    assert_exit(outcome, 4);
    assert_contains(outcome.errors, "has format 99");
    cr_assert(path_exists(checkpoint_in("run", 2)));
}

// Room for MPI's shared memory, but not for a checkpoint of 25 blocks.
static void limit_file_size(void) {
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){4500000, 4500000});
}

Test(fault, no_room_for_a_checkpoint_keeps_the_last_one) {
    assert_exit(SMALL_RUN(1, "whole", "time.end=0.375"), 0);
    assert_exit(SMALL_RUN(1, "run", "time.end=0.25"), 0);
    for (int ranks = 1; ranks <= 2; ranks++) {
        Launch launch = SMALL_LAUNCH(ranks, "run", "time.end=0.375");
        launch.prepare = limit_file_size;
        Outcome outcome = process_run(launch);
        assert_exit(outcome, 4);
        assert_contains(outcome.errors, "MB of run/checkpoint.part: File too large");
        cr_assert_str_eq(summary_text("run", "status"), "failed");
        cr_assert(!path_exists(result_path("run", "checkpoint.part")));
    }
    assert_contains(SMALL_RUN(1, "run", "time.end=0.375").output, "checkpoint-000001.h5");
    assert_same_run("run", "whole", 2, 0);
}

// So that root, too, must heed permissions.
static void drop_privilege(void) {
    prctl(PR_CAPBSET_DROP, CAP_DAC_OVERRIDE);
}

Test(fault, an_unwritable_directory) {
    assert_exit(SMALL_RUN(1, "run", COARSE, "time.end=0.25"), 0);
    cr_assert_eq(chmod(scratch_path("run"), 0555), 0);
    Outcome outcomes[2];
    for (int i = 0; i < 2; i++) {
        Launch launch = SMALL_LAUNCH(2, i ? "run/inner" : "run", COARSE);
        launch.prepare = drop_privilege;
        outcomes[i] = process_run(launch);
    }
    cr_assert_eq(chmod(scratch_path("run"), 0755), 0);
    for (int i = 0; i < 2; i++) {
        assert_exit(outcomes[i], 4);
        assert_contains(outcomes[i].errors, "Permission denied");
    }
    assert_contains(SMALL_RUN(1, "run", COARSE).output, "checkpoint-000001.h5");
}

Test(fault, a_nan_on_the_last_rank_stops_all_and_leaves_the_results_readable) {
    assert_exit(SMALL_RUN(1, "run", "time.end=0.25"), 0);
    // Into chi, in the middle of the last block of the finest level.
    Numbers fields = dataset_read(checkpoint_in("run", 1), "fields");
    double *value = &fields.values[fields.count - 49 * 512 + (4 * 8 + 4) * 8 + 4];
    *value = NAN;
    checkpoint_alter(checkpoint_in("run", 1), "fields", fields);
    size_t size = 0;
    const char *good = contents_of(checkpoint_in("run", 0), &size);

    Outcome outcome = SMALL_RUN(3, "run", EVERY_INTERVAL);
    assert_exit(outcome, 3);
    assert_contains(outcome.errors, "chi");
    assert_contains(outcome.errors, "level 3");
    cr_assert_str_eq(summary_text("run", "status"), "failed");
    assert_contains(outcome.errors, summary_text("run", "error"));
    assert_close(summary_time("run"), 0.125, 0);
    cr_assert_eq(table_read(result_path("run", "tracks.asc")).rows, 2);
    cr_assert_eq(memcmp(contents_of(checkpoint_in("run", 0), NULL), good, size), 0);
    cr_assert(!path_exists(checkpoint_in("run", 2)));
}
