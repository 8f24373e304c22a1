// Series whose lists change, and runs that were made apart.
#include "support/support.h"

#include <string.h>
#include <sys/stat.h>

static const char *hole_file(void) {
    return scratch_write(
        "hole.par",
        "[data]\nconvention = hyperboloidal\nscri_radius = 10\n[puncture1]\nmass = 1\n"
        "[mesh]\nsymmetry = axisymmetric\n[scri]\nl_max = 2\n[time]\ninterval = 0.25\nend = 0.25\n"
        "[output]\ndirectory = series\n");
}

static Outcome converge(const char *list) {
    return RUN_NULLFOREST(1, "converge", hole_file(), "--resolution", list);
}

static const char *replay_line(const char *resolution, const char *start) {
    const char *line = strstr(
        contents_of(scratch_path(test_text("series/resolution-%s/mesh.replay", resolution)), NULL),
        start);
    cr_assert_not_null(line);
    line += strlen(start);
    return test_text("%.*s", (int)strcspn(line, "\n"), line);
}

// The same blocks, with every level's steps in proportion to the resolution.
static void assert_scaled(const char *first, const char *other) {
    cr_assert_str_eq(replay_line(first, "\nblocks -1 "), replay_line(other, "\nblocks -1 "));
    char *steps[2] = {(char *)replay_line(first, "\nsteps 0 0.25"),
                      (char *)replay_line(other, "\nsteps 0 0.25")};
    do
        assert_relative(strtod(steps[0], &steps[0]) / strtod(first, NULL),
                        strtod(steps[1], &steps[1]) / strtod(other, NULL), 1e-12);
    while (*steps[0] || *steps[1]);
}

Test(series, keeps_its_blocks_and_scales_its_steps_as_its_list_changes) {
    assert_exit(converge("3.75,4.5,5.25"), 0);
    assert_scaled("3.75", "5.25");

    const Outcome misfit = converge("3.75,4.5,5.25,5.5");
    assert_exit(misfit, 2);
    assert_contains(misfit.errors, "5.5 does not fit");
    assert_contains(misfit.errors, "4.5,5.25,6,6.75");
    assert_that(!strstr(misfit.errors, "overwrite") &&
                !path_exists(scratch_path("series/resolution-5.5")));

    assert_exit(converge("4.5,5.25,6"), 0);
    assert_scaled("3.75", "6");
    assert_exit(converge("3,3.75,4.5,5.25,6"), 0);
    assert_scaled("3.75", "3");
    const json_t *record = json_read(scratch_path("series/convergence.json"));
    assert_that(json_array_size(json_find(record, "coarser_triples")) == 2);
    assert_that(json_is_true(json_find(record, "coarser_triples.0.only_spacing_differs")));
}

Test(series, names_the_lists_that_fit_before_it_runs_any) {
    const Outcome outcome = converge("6,6.5,7");
    assert_exit(outcome, 2);
    assert_contains(outcome.errors, "--resolution 6,7.5,9\n");
    assert_contains(outcome.errors, "--resolution 6,7,8");
    assert_that(!path_exists(scratch_path("series")));
}

Test(series, gives_runs_that_were_made_apart_a_command_that_works) {
    for (int n = 4; n <= 6; n++)
        assert_exit(RUN_NULLFOREST(1, "run", hole_file(), test_text("mesh.resolution=%d", n),
                                   test_text("output.directory=it's $%d", n)),
                    0);
    const Outcome outcome = RUN_NULLFOREST(1, "converge", "it's $4/", "it's $5", "it's $6");
    assert_exit(outcome, 2);
    assert_contains(outcome.errors, "blocks of different widths");
    assert_contains(
        outcome.errors,
        "nullforest converge 'it'\\''s $4/parameters-used.par' "
        "--resolution 4,5,6 data.convention=hyperboloidal 'output.directory=it'\\''s $4-series'");
    assert_exit(RUN_NULLFOREST(1, "converge", "it's $4/parameters-used.par", "--resolution",
                               "4,5,6", "data.convention=hyperboloidal",
                               "output.directory=it's $4-series"),
                0);
    assert_that(path_exists(scratch_path("it's $4-series/convergence.json")));
}

Test(series, does_not_extrapolate_over_other_blocks_or_another_release) {
    const char *file = scratch_write(
        "a3.par", "[data]\nkind = a3\n[mesh]\nkilling = xy\nroot_blocks = 8\n[time]\nend = 0.25\n");
    assert_exit(
        RUN_NULLFOREST(1, "converge", file, "--block-cells", "8,10,12", "output.directory=."), 0);
    cr_assert_str_eq(
        json_text_at(json_read(scratch_path("convergence.json")), "exact_error_verdict"),
        "converging");
    const char *const changes[][3] = {
        {"cells-12/mesh.replay", "blocks -1 other\n", "different blocks"},
        {"cells-12/provenance.json", "{\"jobs\": [{\"version\": \"0.1.0\"}]}", "by 0.1"}};
    for (int i = 0; i < 2; i++) {
        scratch_write(changes[i][0], changes[i][1]);
        const Outcome outcome = RUN_NULLFOREST(1, "converge", "cells-8", "cells-10", "cells-12");
        assert_exit(outcome, 0);
        assert_contains(outcome.errors, changes[i][2]);
        const json_t *record = json_read(scratch_path("cells-12/convergence.json"));
        cr_assert_str_eq(json_text_at(record, "exact_error_verdict"), "irregular");
        assert_that(json_is_false(json_find(record, "only_spacing_differs")));
    }
}

// The releases kept the defaults in comments, and took punctures' numbers for the hyperboloid's.
Test(series, compares_what_the_releases_stored) {
    for (const char *const *scheme = WORDS("", "[system]\n; scheme = 2\n"); *scheme; scheme++) {
        for (int cells = 8; cells <= 12; cells += 2) {
            mkdir(scratch_path(test_text("%d", cells)), 0777);
            scratch_write(test_text("%d/summary.json", cells),
                          test_text("{\"status\": \"finished\", \"time\": 1, \"mesh\": "
                                    "{\"block_cells\": %d}, \"kick\": [0, 0, %.17g]}",
                                    cells, 1e-3 + pow(cells, -6)));
            scratch_write(test_text("%d/parameters-used.par", cells),
                          test_text("%s[data]\n; convention = hyperboloidal\n[puncture1]\nmass = "
                                    "1\n[mesh]\nblock_cells = %d\n; hole_width = 1.5\n",
                                    *scheme, cells));
            scratch_write(test_text("%d/mesh.replay", cells),
                          test_text("#\ngrid 1 %d 0 0 0 4 4 4 -96 -96 -96 48 1\n", cells));
            scratch_write(test_text("%d/provenance.json", cells),
                          "{\"jobs\": [{\"version\": \"0.1.0\"}]}");
        }
        assert_exit(RUN_NULLFOREST(1, "converge", "8", "10", "12"), 0);
        assert_close(
            json_number_at(json_read(scratch_path("12/convergence.json")), "kick_extrapolated"),
            1e-3, 1e-15);
    }
    scratch_write("12/parameters-used.par", "[puncture1]\nmass = 1\n[mesh]\nblock_cells = 12\n");
    scratch_write("12/defaults-used.par", "[data]\nconvention = flat\n");
    const Outcome outcome = RUN_NULLFOREST(1, "converge", "8", "10", "12");
    assert_exit(outcome, 2);
    assert_contains(outcome.errors, "data.convention");
}
