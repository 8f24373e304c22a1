// What a degraded run says, on the terminal and in its summary.
#include "support/support.h"

#include <string.h>

static const char *one_hole(void) {
    return scratch_write(
        "hole.par",
        "[data]\nconvention = hyperboloidal\nscri_radius = 40\nmax_l = 6\n[puncture1]\nmass = 1\n"
        "[mesh]\nsymmetry = axisymmetric\n"
        "[time]\ninterval = 0.03125\nend = 0.0625\n");
}

static int occurrences(const char *text, const char *part) {
    int count = 0;
    for (text = strstr(text, part); text; text = strstr(text + 1, part))
        count++;
    return count;
}

static const char *listed_warnings(void) {
    const json_t *list = json_find(summary_read(scratch_path("runs/hole")), "warnings");
    cr_assert(json_is_array(list));
    return test_keep(json_dumps(list, 0));
}

Test(run_warnings, are_none_for_a_sound_run) {
    Outcome outcome = RUN_NULLFOREST(1, "run", one_hole());
    assert_exit(outcome, 0);
    cr_assert_str_empty(outcome.errors);
    cr_assert_str_eq(listed_warnings(), "[]");
}

Test(run_warnings, tell_once_of_a_hole_that_the_mesh_cannot_show) {
    Outcome check = RUN_NULLFOREST(1, "check", one_hole(), "refinement.max_level=0");
    Outcome run = RUN_NULLFOREST(2, "run", one_hole(), "refinement.max_level=0");
    assert_exit(run, 0);
    assert_contains(check.errors, "too coarse at hole 1");
    assert_contains(run.errors, check.errors);
    cr_assert_eq(occurrences(run.errors, "horizon 1 was not found at t = 0"), 1, "%s", run.errors);
    cr_assert_eq(occurrences(listed_warnings(), "too coarse at hole 1"), 1);
}

Test(run_warnings, tell_of_a_lost_horizon_also_after_a_restart) {
    assert_exit(RUN_NULLFOREST(1, "run", one_hole()), 0);
    assert_exit(RUN_NULLFOREST(1, "run", one_hole(), "time.end=0.125", "refinement.max_level=0"),
                0);
    assert_contains(listed_warnings(), "horizon 1 was lost at t = 0.0625");
    Outcome later = RUN_NULLFOREST(1, "run", one_hole(), "time.end=0.15625", "horizons.every=0",
                                   "refinement.max_level=0");
    assert_contains(later.output, "horizon 1 was lost at t = 0.0625");
    assert_contains(listed_warnings(), "horizon 1 was lost at t = 0.0625");
}

Test(run_warnings, name_each_key_that_has_no_effect) {
    Outcome outcome =
        RUN_NULLFOREST(1, "run", one_hole(), "time.end=0", "wave.amplitude=1", "gauge.sources=held",
                       "refinement.box_upper=1 1 1", "refinement.inner_scri_width=2",
                       "checkpoint.every_minutes=1", "time.step_multiple=2");
    assert_exit(outcome, 0);
    assert_contains(outcome.errors,
                    "wave.amplitude has no effect on this run, as it is for data.kind = wave");
    assert_contains(outcome.errors, "gauge.sources has no effect");
    assert_contains(outcome.errors, "refinement.box_upper has no effect");
    cr_assert_eq(occurrences(listed_warnings(), "has no effect"), 4);
}
