// Meshes that are spoilt on purpose must be told so, and be mended by what they are told.
#include "base/numeric.h"
#include "support/support.h"

#include <string.h>

// One root block, so that the keys alone make the mesh. Only the waveform's first mode is needed.
#define CHEAPLY                                                                                    \
    "mesh.symmetry=axisymmetric", "mesh.root_blocks=1", "scri.l_max=2", "horizons.max_degree=8",   \
        "fields.planes=none", "constraints.every=64"

typedef struct {
    const json_t *summary;
    double error, cost;
} Result;

// The error is the largest in r Psi4: against a stored limit, or else against zero.
static Result result_of(Outcome outcome, const char *directory, const char *limit) {
    assert_exit(outcome, 0);
    Result result = {.summary = summary_read(scratch_path(directory))};
    result.cost = json_number_at(result.summary, "cost.zone_cycles");
    const Table wave = table_read(scratch_path(test_text("%s/mp_Psi4_l2_m0_r1.00.asc", directory)));
    const Table exact = limit ? table_read(limit) : (Table){0};
    for (int row = 0; row < wave.rows; row++) {
        const double expected = limit ? table_interpolate(exact, 1, table_at(wave, row, 0)) : 0;
        result.error = larger(result.error, fabs(table_at(wave, row, 1) - expected));
    }
    if (json_find(result.summary, "advice.text"))
        assert_contains(outcome.output, json_text_at(result.summary, "advice.text"));
    return result;
}

static Result collide(const char *directory, const char *key) {
    const char *file = SOURCE_DIR "/parfiles/head-on.par";
    return result_of(RUN_NULLFOREST(1, "run", file, CHEAPLY, "time.end=54", key,
                                    test_text("output.directory=%s", directory)),
                     directory, SOURCE_DIR "/tests/reference/head-on-axisymmetric-psi4.txt");
}

static Result rest(const char *directory, const char *key, const char *other_key) {
    scratch_write("hole.par", "[data]\nconvention = hyperboloidal\nscri_radius = 24\n"
                              "[puncture1]\nmass = 1\n[time]\nend = 32\n");
    return result_of(RUN_NULLFOREST(1, "run", "hole.par", CHEAPLY, key, other_key,
                                    test_text("output.directory=%s", directory)),
                     directory, NULL);
}

// As the user would copy it.
static const char *advised(Result result, const char *key) {
    cr_assert_str_eq(json_text_at(result.summary, "advice.key"), key);
    const char *start = strstr(json_text_at(result.summary, "advice.text"), key);
    cr_assert_not_null(start);
    return test_text("%.*s", (int)strcspn(start, ","), start);
}

static void assert_priced(Result before, Result after) {
    assert_relative(json_number_at(before.summary, "advice.cost_factor"), after.cost / before.cost,
                    0.2);
}

Test(mesh_advice, mends_a_collision_that_is_coarse_at_the_holes_or_in_the_waves) {
    const Result waves = collide("waves", "refinement.wave_width=32");
    const Result sound = collide("sound", advised(waves, "refinement.wave_width"));
    assert_at_most(sound.error, waves.error / 4);
    assert_priced(waves, sound);
    cr_assert_str_eq(json_text_at(sound.summary, "advice.key"), "mesh.resolution");

    const char *const spoilt[][2] = {{"refinement.hole_levels=-1", "refinement.hole_levels=0"},
                                     {"refinement.max_level=6", "refinement.max_level=-1"}};
    for (int i = 0; i < COUNT_OF(spoilt); i++) {
        const Result holes = collide(test_text("holes%d", i), spoilt[i][0]);
        assert_contains(json_text_at(holes.summary, "advice.text"), spoilt[i][1]);
        assert_at_most(sound.error, holes.error / 4);
        assert_priced(holes, sound);
    }
}

Test(mesh_advice, mends_levels_that_end_too_near_a_hole) {
    const Result narrow = rest("narrow", "mesh.resolution=8", "refinement.reach=0");
    const Result wide = rest("wide", "mesh.resolution=8", advised(narrow, "refinement.reach"));
    assert_at_most(wide.error, narrow.error / 2);
    assert_priced(narrow, wide);
}

Test(mesh_advice, names_the_saving_in_a_wave_zone_that_is_too_fine) {
    const Result fine = rest("fine", "mesh.resolution=5", "refinement.wave_width=4");
    const Result cheap = rest("cheap", "mesh.resolution=5", advised(fine, "refinement.wave_width"));
    assert_contains(json_text_at(fine.summary, "advice.text"), "would save");
    assert_at_most(cheap.cost, 0.6 * fine.cost);
    assert_at_most(cheap.error, 2 * fine.error);
    assert_priced(fine, cheap);
}
