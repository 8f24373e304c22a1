#include "support/support.h"

#include <stdlib.h>
#include <string.h>

static const char *const head_on = SOURCE_DIR "/parfiles/head-on.par";

// The number after a label, times its unit of size if it has one.
static double figure(Outcome outcome, const char *label) {
    assert_contains(outcome.output, label);
    char *end = NULL;
    double number = strtod(strstr(outcome.output, label) + strlen(label), &end);
    const char *prefixes = "kMGT", *prefix = strchr(prefixes, end[1]);
    return prefix && end[2] == 'B' ? number * pow(1e3, (double)(prefix - prefixes + 1)) : number;
}

static const char *small_binary(void) {
    return scratch_write("binary.par",
                         "[data]\nconvention = hyperboloidal\nscri_radius = 15\nmax_l = 12\n"
                         "[puncture1]\nmass = 0.5\nposition = 0 0 1\n"
                         "[puncture2]\nmass = 0.5\nposition = 0 0 -1\n"
                         "[mesh]\nsymmetry = octant\nresolution = 8\nblock_cells = 12\n"
                         "[refinement]\ngradient_refine = 0\n"
                         "[time]\nend = 0.05\n");
}

Test(check, sizes_are_those_of_the_real_run) {
    const char *file = small_binary();
    Outcome forecast = RUN_NULLFOREST(1, "check", file);
    assert_exit(forecast, 0);
    cr_assert_not(path_exists(scratch_path("runs")));

    assert_exit(RUN_NULLFOREST(1, "run", file), 0);
    const json_t *summary = summary_read(scratch_path("runs/binary"));
    assert_relative(figure(forecast, "memory per rank"),
                    json_number_at(summary, "cost.peak_memory_bytes_per_rank"), 0.25);
    Outcome usage = process_run((Launch){
        .program = "sh", .arguments = WORDS("-c", "du -b runs/binary/checkpoint* | sort -rn")});
    assert_relative(figure(forecast, "checkpoint size"), strtod(usage.output, NULL), 0.05);
}

// A run's first slice is exchanged too, so two lengths of run are compared.
Test(check, messages_are_those_of_the_real_run) {
    const char *file = small_binary(), *ends[] = {"time.end=0.125", "time.end=0.25"};
    double forecast = 0, real = 0;
    for (int i = 0; i < 2; i++) {
        const char *step = "time.interval=0.125", *cells = "mesh.block_cells=8";
        const char *multiple = "time.step_multiple=2"; // so that the steps are those foreseen
        forecast =
            figure(RUN_NULLFOREST(1, "check", file, step, cells, multiple, ends[i], "--ranks=3"),
                   "bytes exchanged") -
            forecast;
        assert_exit(RUN_NULLFOREST(3, "run", file, step, cells, multiple, ends[i],
                                   "output.overwrite=yes", "horizons.every=0"),
                    0);
        real = json_number_at(summary_read(scratch_path("runs/binary")), "cost.bytes_exchanged") -
               real;
    }
    assert_relative(forecast, real, 0.02);
}

Test(check, threads_lose_efficiency_once_they_outnumber_the_tiles) {
    const char *file = small_binary();
    assert_between(figure(RUN_NULLFOREST(1, "check", file, "--threads=2"), "efficiency  "), 70,
                   100);
    assert_at_most(figure(RUN_NULLFOREST(1, "check", file, "--threads=1000"), "efficiency  "), 20);
}

Test(check, resolution_is_counted_and_a_coarse_mesh_is_warned_of) {
    const char *file = scratch_write(
        "binary.par", "[puncture1]\nhorizon_mass = 0.5\nposition = 0 0 1\n"
                      "[puncture2]\nhorizon_mass = 0.5\nposition = 0 0 -1\n"
                      "[data]\nconvention = flat\n[mesh]\nsymmetry = octant\n[time]\nend = 1\n");
    Outcome fine = RUN_NULLFOREST(1, "check", file, "mesh.resolution=12.8", "data.scri_radius=50",
                                  "--svg", "mesh.svg");
    assert_exit(fine, 0);
    assert_close(figure(fine, "hole 2:"), 12.8, 0.05);
    cr_assert_str_empty(fine.errors);
    cr_assert_null(strstr(fine.output, "Note:"));
    assert_contains(fine.output, "@");
    assert_contains(contents_of(scratch_path("mesh.svg"), NULL), "r='50'");

    Outcome coarse = RUN_NULLFOREST(1, "check", file, "mesh.resolution=4", "data.scri_radius=200",
                                    "refinement.wave_width=100");
    assert_exit(coarse, 0);
    assert_contains(coarse.errors, "too coarse at hole 1: 4.0 cells");
    assert_contains(coarse.errors, "too coarse for the waves");
}

Test(check, a_large_run_is_modelled_without_its_fields) {
    Outcome outcome =
        RUN_NULLFOREST(2, "check", head_on, "mesh.symmetry=none", "mesh.block_cells=32",
                       "mesh.hole_width=1.5", "--ranks", "100000");
    assert_exit(outcome, 0);
    assert_contains(outcome.output, "100000 ranks: a model");
    assert_at_least(figure(outcome, "checkpoint size"), 1e10);
    assert_at_most(figure(outcome, "load balance"), 1);
    assert_between(figure(outcome, "do not help beyond"), 64, 1000);
}

Test(check, a_memory_budget_withholds_levels) {
    Outcome outcome = RUN_NULLFOREST(1, "check", small_binary(), "data.scri_radius=480",
                                     "refinement.memory_budget=600");
    assert_exit(outcome, 0);
    assert_contains(outcome.errors, "levels are withheld away from the holes");
    Outcome none = RUN_NULLFOREST(1, "check", small_binary(), "refinement.memory_budget=1");
    assert_exit(none, 2);
    assert_contains(none.errors, "coarsest level");
}

Test(check, a_run_whose_coarsest_level_cannot_fit_is_refused_before_any_work) {
    const char *file = scratch_write("a.par", "[binary]\nseparation = 8\n");
    for (const char *const *key = WORDS("mesh.resolution=100", "mesh.block_cells=128"); *key;
         key++) {
        Outcome outcome = RUN_NULLFOREST(2, "run", file, *key, "refinement.memory_budget=1000");
        assert_exit(outcome, 2);
        assert_contains(outcome.errors, "not even the coarsest level");
        cr_assert(!strstr(outcome.output, "Initial data") && !path_exists(scratch_path("runs")));
    }
}

Test(check, faults_of_all_kinds_are_listed_at_once) {
    const char *file = small_binary();
    Outcome outcome =
        RUN_NULLFOREST(1, "check", file, "puncture1.position=0 0 20", "time.courant=0,5");
    assert_exit(outcome, 2);
    assert_contains(outcome.errors, "puncture1.position");
    assert_contains(outcome.errors, "decimal point");
    assert_exit(RUN_NULLFOREST(1, "check", file, "--ranks", "0"), 2);
    assert_exit(RUN_NULLFOREST(1, "check", file, "--ranks"), 2);
    assert_exit(RUN_NULLFOREST(1, "check"), 2);
    cr_assert_str_eq(RUN_NULLFOREST(1, "check", file, "--directory").output, "runs/binary\n");
}

Test(check, honours_the_step_multiple_and_counts_threads) {
    Outcome outcome = RUN_NULLFOREST(1, "check", small_binary(), "time.interval=1",
                                     "time.step_multiple=500", "--ranks=2", "--threads=64");
    assert_exit(outcome, 0);
    assert_contains(outcome.output, "2 ranks of 64 threads");
    const char *coarsest = strstr(outcome.output, "cost\n");
    cr_assert_not_null(coarsest);
    char *rest = (char *)coarsest + strlen("cost\n");
    for (int column = 0; column < 4; column++)
        strtod(rest, &rest);
    assert_close(strtod(rest, NULL), 1. / 500, 1e-9);
}

// The shipped file gets no note, and with the change it gets this one.
static void assert_noted_only_after(const char *file, const char *change, const char *note) {
    Outcome outcome = RUN_NULLFOREST(1, "check", file, "mesh.resolution=6");
    assert_exit(outcome, 0);
    cr_assert_null(strstr(outcome.output, "Note:"), "%s", outcome.output);
    outcome = RUN_NULLFOREST(1, "check", file, "mesh.resolution=6", change);
    assert_contains(outcome.output, note);
}

Test(check, notes_what_has_not_been_validated) {
    Outcome outcome = RUN_NULLFOREST(1, "check", small_binary(), "puncture2.mass=0.05",
                                     "mesh.symmetry=axisymmetric");
    assert_exit(outcome, 0);
    assert_contains(outcome.output, "Note: the mass ratio is");
    assert_noted_only_after(SOURCE_DIR "/parfiles/aligned-spins.par", "binary.spin1=0.5 0 0",
                            "whose orbit precesses");
    assert_noted_only_after(SOURCE_DIR "/parfiles/mass-ratio-4.par", "binary.spin1=0 0 0.3",
                            "both a mass ratio of 4 and a spin of 0.3");
    assert_noted_only_after(SOURCE_DIR "/parfiles/gw150914.par",
                            "puncture1.dimensionless_spin=0 0 0.6", "and a spin of 0.6");
    assert_noted_only_after(SOURCE_DIR "/parfiles/ten-orbits.par", "binary.mass_ratio=2",
                            "the orbit's separation is");
}
