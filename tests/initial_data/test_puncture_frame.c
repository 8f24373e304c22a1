// The centre of mass, a net momentum, puncture_mass, many holes, and solved data that are kept.
#include "solved_slice.h"

#include "base/error.h"
#include "base/numeric.h"
#include "support/support.h"

#include <string.h>

static SolvedSlice pair_at(double first, double second, const char *more) {
    return slice_solve(test_text("[puncture1]\nhorizon_mass = 0.5\nposition = 1 0 %g\n"
                                 "[puncture2]\nhorizon_mass = 0.5\nposition = 1 0 %g\n"
                                 "[data]\nmax_l = 10\n%s",
                                 first, second, more),
                       MPI_COMM_NULL);
}

Test(frame, a_pair_off_the_centre_is_the_centred_pair) {
    const SolvedSlice off = pair_at(10, 6, ""), centred = pair_at(2, -2, "centre = 1 0 0\n");
    assert_at_most(distance(off.data->origin, (double[]){1, 0, 8}), 1e-13);
    assert_that(off.data->axisymmetric && off.data->is_symmetric(off.data, 4));
    assert_at_most(distance(off.data->punctures[0].position, centred.data->punctures[0].position),
                   1e-12);
    assert_relative(slice_bondi_mass(off), slice_bondi_mass(centred), 1e-12);
    slice_release(off);
    slice_release(centred);
}

Test(frame, positions_come_back_as_they_were_given) {
    const char *file = scratch_write(
        "off.par", "[puncture1]\nhorizon_mass = 1\nposition = 3 0 8\n[time]\nend = 0\n");
    assert_exit(RUN_NULLFOREST(1, "run", file), 0);
    const Table tracks = table_read(scratch_path("runs/off/tracks.asc"));
    assert_close(table_at(tracks, 0, 2), 3, 1e-12);
    assert_close(table_at(tracks, 0, 4), 8, 1e-12);
}

Test(frame, a_net_momentum_is_refused_with_the_momenta_that_remove_it) {
    const char *text = "[puncture1]\nhorizon_mass = 0.5\nposition = 0 0 4\nmomentum = 0 0 %g\n"
                       "[puncture2]\nhorizon_mass = 0.5\nposition = 0 0 -4\nmomentum = 0 0 %g\n";
    Parameters *parameters = parameters_parse(test_text(text, 0.3, 0.3), "test.par", 0, NULL);
    InitialData *data = initial_data_create(parameters);
    cr_assert_not(parameters_accepted(parameters));
    assert_contains(error_message(), "puncture1.momentum = 0 0 0, puncture2.momentum = 0 0 0");
    data->destroy(data);
    parameters_destroy(parameters);
}

static Outcome start_scattering(const char *change) {
    const char *file = SOURCE_DIR "/parfiles/scattering.par";
    const Outcome outcome =
        RUN_NULLFOREST(1, "run", file, "time.end=0", "data.max_l=10", "refinement.max_level=0",
                       "mesh.root_blocks=1", "horizons.every=0", change);
    assert_exit(outcome, 0);
    return outcome;
}

// Damour et al., arXiv:1402.7307, give this pair the ADM energy 1.0226.
Test(frame, an_encounter_is_told_of_the_energy_that_leaves_before_its_holes_meet) {
    const Outcome outcome = start_scattering("binary.separation=100");
    assert_contains(outcome.output, "binding energy is 0.0226");
    assert_contains(outcome.output, "leaves as a first burst");
    cr_assert_null(strstr(outcome.errors, "in place of the flat slice's"));
}

// The burst moves with the holes, so it takes the same share of both.
Test(frame, an_encounter_gets_the_angular_momentum_that_its_first_burst_will_take) {
    start_scattering("binary.separation=100");
    const json_t *summary = summary_read(scratch_path("runs/scattering"));
    assert_relative(json_number_at(summary, "angular_momentum_initial.2") / (11 * 0.11456439) - 1,
                    json_number_at(summary, "bondi_mass_initial") / 1.0226 - 1, 0.05);
}

Test(frame, an_encounter_near_scri_is_warned_of_the_energy_that_our_slice_adds) {
    assert_contains(start_scattering("data.scri_radius=150").errors,
                    "in place of the flat slice's 0.0226");
}

Test(frame, an_encounter_that_meets_within_its_first_burst_is_warned_likewise) {
    assert_contains(start_scattering("binary.momentum=0.25").errors,
                    "in place of the flat slice's");
}

// TwoPunctures gives these targets the bare masses 0.584097021 and 0.158504601.
Test(puncture_mass, gives_the_holes_of_twopunctures) {
    const char *text = "[data]\nmax_l = 10\n[puncture1]\n%s\nposition = 1.833333 0 0\n"
                       "momentum = -0.000289 0.052333 0\nspin = -0.251389 -0.038056 -0.444444\n"
                       "[puncture2]\n%s\nposition = -9.166667 0 0\n"
                       "momentum = 0.000289 -0.052333 0\nspin = -3.6e-05 2.8e-05 -0.002328\n";
    const SolvedSlice targets =
        slice_solve(test_text(text, "puncture_mass = 5/6", "puncture_mass = 1/6"), MPI_COMM_NULL);
    const SolvedSlice bare =
        slice_solve(test_text(text, "mass = 0.584097021", "mass = 0.158504601"), MPI_COMM_NULL);
    HorizonMeasures ours[2], theirs[2];
    slice_horizons(targets, ours);
    slice_horizons(bare, theirs);
    for (int i = 0; i < 2; i++)
        assert_relative(ours[i].mass, theirs[i].mass, 5e-5);
    assert_close(ours[0].mass, 0.83045, 1e-4);
    slice_release(targets);
    slice_release(bare);
}

Test(puncture_mass, refusals_name_the_cause) {
    const char *const cases[][2] = {
        {"horizon_mass = 1", "puncture1.horizon_mass is given too"},
        {"dimensionless_spin = 0 0 0.5", "give spin"},
        {"[data]\nconvention = hyperboloidal", "needs data.convention = flat"}};
    for (int c = 0; c < COUNT_OF(cases); c++)
        assert_contains(
            slice_failure(test_text("[puncture1]\npuncture_mass = 1\n%s\n", cases[c][0]),
                          EXIT_BAD_INPUT),
            cases[c][1]);
}

// Six holes at rest on the axes, whose own ends have the masses of Brill and Lindquist's formula.
static const char *octahedron(void) {
    const char *text = "";
    for (int i = 0; i < 6; i++) {
        double x[3] = {0};
        x[i / 2] = i % 2 ? -3 : 3;
        text = test_text("%s[puncture%d]\nmass = 1/6\nposition = %g %g %g\n", text, i + 1, x[0],
                         x[1], x[2]);
    }
    return text;
}

TestOnRanks(many_holes, have_the_masses_of_brill_and_lindquist_on_any_ranks, 2) {
    const SolvedSlice slice = slice_solve(octahedron(), MPI_COMM_WORLD);
    HorizonMeasures horizons[6];
    slice_horizons(slice, horizons);
    assert_relative(horizons[3].mass, (1 + (4 / sqrt(18) + 1. / 6) / 12) / 6, 1e-4);
    assert_relative(slice_bondi_mass(slice), 1, 3e-3);
    assert_at_most(slice_constraints(slice, 1, 50, 0.01), 1e-3);
    slice_release(slice);
}

static InitialData *unsolved(const char *text) {
    Parameters *parameters = parameters_parse(text, "test.par", 0, NULL);
    InitialData *data = initial_data_create(parameters);
    assert_that(parameters_accepted(parameters), "%s", error_message());
    parameters_destroy(parameters);
    return data;
}

// As if a later release's formulas gave the same keys other momenta.
Test(kept_data, come_back_to_the_bit_whatever_the_keys_now_give) {
    const char *text =
        "[data]\nmax_l = 6\n[binary]\nseparation = 6\nmass_ratio = 2\ntangential_factor = %g\n";
    const SolvedSlice slice = slice_solve(test_text(text, 1.), MPI_COMM_NULL);
    InitialData *later = unsolved(test_text(text, 1.01));
    Archive archive = {0};
    cr_assert_not(later->restore(later, &archive));
    slice.data->save(slice.data, &archive);
    cr_assert(later->restore(later, &archive));
    const double x[][3] = {{1, 2, 0.5}, {-4, 0.1, 0}, {30, -60, 20}};
    double before[3 * MAX_VARIABLES] = {0}, after[3 * MAX_VARIABLES] = {0};
    slice.data->fill(slice.data, 3, x, before);
    later->fill(later, 3, x, after);
    assert_close(largest_difference(before, after, COUNT_OF(before)), 0, 0);
    archive_release(&archive);
    later->destroy(later);
    slice_release(slice);
}

static bool on_third_call(void *calls) {
    return ++*(int *)calls == 3 && !error_raise(EXIT_STOPPED, "stopped");
}

TestOnRanks(kept_data, a_solve_ends_as_soon_as_it_is_interrupted, 2) {
    InitialData *data = unsolved("[data]\nmax_l = 6\n[binary]\nseparation = 6\n");
    int calls = 0;
    data->is_interrupted = on_third_call;
    data->interruption_context = &calls;
    assert_that(!data->solve(data, MPI_COMM_WORLD));
    assert_that(calls == 3 && error_code() == EXIT_STOPPED);
    error_clear();
    data->destroy(data);
}
