#include "io/output.h"

#include "base/error.h"
#include "support/support.h"

#include <signal.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

MPI_SUITE(output);

static Output *open_run(void) {
    Output *output = output_open(MPI_COMM_WORLD, scratch_path("deep/run"));
    cr_assert_not_null(output, "%s", error_message());
    return output;
}

Test(output, rows_keep_every_bit) {
    const double row[] = {0.1 + 0.2, -1.7976931348623157e308, 4.9e-324};
    Output *output = open_run();
    output_row(output, "table.asc", "# a b c\n", 3, row);
    output_row(output, "table.asc", "# a b c\n", 3, row);
    output_close(output);
    const char *path = scratch_path("deep/run/table.asc");
    assert_contains(contents_of(path, NULL), "# nullforest table, format 1\n# a b c\n0.3");
    Table table = table_read(path);
    cr_assert_eq(table.rows, 2);
    assert_close(largest_difference(table.values + 3, row, 3), 0, 0);
}

Test(output, a_job_that_has_lost_its_lock_writes_no_more) {
    Output *output = open_run();
    cr_assert(output_is_writer(output));
    scratch_write("deep/run/.lock", "node8 99\n");
    output_flush(output);
    cr_assert(error_pending());
    error_clear();
    cr_assert_not(output_is_writer(output));
    output_replace(output, "summary.json", "{}");
    cr_assert_not(path_exists(scratch_path("deep/run/summary.json")));
    output_close(output);
}

Test(output, a_restore_undoes_all_since_the_save) {
    Archive archive = {0};
    Output *output = open_run();
    output_line(output, "old.asc", "", "1");
    output_replace(output, "whole.json", "{}");
    output_save(output, &archive);
    output_line(output, "old.asc", "", "2");
    output_line(output, "folder/new.asc", "", "2");
    output_close(output);
    cr_assert(path_exists(scratch_path("deep/run/folder/new.asc")));

    output = open_run();
    output_restore(output, &archive);
    output_line(output, "old.asc", "", "3");
    output_close(output);
    cr_assert_str_eq(contents_of(scratch_path("deep/run/old.asc"), NULL),
                     "# nullforest table, format 1\n1\n3\n");
    cr_assert(path_exists(scratch_path("deep/run/whole.json")));
    cr_assert(!path_exists(scratch_path("deep/run/folder/new.asc")));
    archive_release(&archive);
}

// The Einstein Toolkit's names have two dots in a row.
Test(output, a_name_with_two_dots_is_restored_and_cleared) {
    const char *name = "qlm/mass[0]..asc", *path = scratch_path("deep/run/qlm/mass[0]..asc");
    Archive archive = {0};
    Output *output = open_run();
    output_line(output, name, "", "1");
    output_save(output, &archive);
    output_close(output);

    output = open_run();
    output_restore(output, &archive);
    output_line(output, name, "", "2");
    output_close(output);
    cr_assert_str_eq(contents_of(path, NULL), "# nullforest table, format 1\n1\n2\n");

    output = open_run();
    output_clear(output);
    output_close(output);
    cr_assert_not(path_exists(path));
    archive_release(&archive);
}

Test(output, names_read_from_files_stay_in_the_directory) {
    output_close(open_run());
    const char *outside = scratch_write("deep/outside", "kept");
    scratch_write("deep/run/.results", test_text("../outside\n%s\n", outside));
    Archive archive = {0};
    archive_put_number(&archive, "output/../outside", 0);
    Output *output = open_run();
    output_clear(output);
    output_restore(output, &archive);
    output_close(output);
    cr_assert_str_eq(contents_of(outside, NULL), "kept");
    archive_release(&archive);
}

Test(output, a_table_past_four_gigabytes_is_cut_back_exactly) {
    const off_t length = ((off_t)1 << 32) + 5;
    output_close(open_run());
    const char *path = scratch_write("deep/run/long.asc", "");
    cr_assert_eq(truncate(path, length + 100), 0);
    Archive archive = {0};
    archive_put_number(&archive, "output/long.asc", (double)length);
    Output *output = open_run();
    output_restore(output, &archive);
    output_line(output, "long.asc", "", "1");
    output_save(output, &archive);
    output_close(output);
    struct stat status;
    cr_assert(stat(path, &status) == 0 && unlink(path) == 0);
    cr_assert_eq(status.st_size, length + 2);
    assert_close(archive_get_number(&archive, "output/long.asc", 0), (double)length + 2, 0);
    archive_release(&archive);
}

Test(output, a_failed_write_leaves_whole_rows_and_the_old_file) {
    Output *output = open_run();
    output_line(output, "table.asc", "", "1 2");
    output_replace(output, "whole.json", "{}");
    output_flush(output);
    struct rlimit before;
    getrlimit(RLIMIT_FSIZE, &before);
    signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){40, before.rlim_max});
    output_line(output, "table.asc", "", "3.000000000 4.000000000");
    output_flush(output);
    output_replace(output, "whole.json", test_text("%100s", "{}"));
    setrlimit(RLIMIT_FSIZE, &before);
    output_close(output);
    cr_assert_eq(error_code(), EXIT_FILE_ERROR);
    assert_contains(error_message(), "table.asc");
    cr_assert_eq(table_read(scratch_path("deep/run/table.asc")).rows, 1);
    cr_assert_str_eq(contents_of(scratch_path("deep/run/whole.json"), NULL), "{}");
}
