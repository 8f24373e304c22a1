// Series that are made up, so that their limit is known, in the files that runs write.
#include "base/error.h"
#include "base/numeric.h"
#include "convergence/compare.h"
#include "io/sxs_file.h"
#include "io/table_text.h"
#include "numerics/spin_harmonics.h"
#include "support/support.h"

#include <string.h>
#include <sys/stat.h>

MPI_SUITE(error_bars);

enum { ROWS = 520, MODES = 5 };
static const double spacing = 0.5, merger = 190.3, peak = 0.4;

// How a run differs from the truth.
typedef struct {
    double delay, turn, gain, dephasing, ripple;
    bool collides; // one real mode, in place of an orbit's two
} Faults;

static double envelope(double x) {
    return peak * (x < 0 ? pow(1 + square(x / 9), -0.2) : 1 / cosh(x / 14.23));
}

static double phase_at(double x) {
    return 0.32 * x + 0.23 * 20 * log(cosh(x / 20));
}

static double complex mode_at(Faults faults, double time) {
    const double x = time - faults.delay - merger;
    const double phase = phase_at(x) + faults.turn + faults.dephasing * tanh(x / 60);
    const double size = 1 + faults.gain + faults.ripple * sin(x / 7 + 1);
    return faults.collides
               ? size * peak / cosh(x / 12) * cos(0.37 * x + faults.dephasing * tanh(x / 20))
               : size * envelope(x) * cexp(-I * phase);
}

static const char *write_run(int cells, Faults faults, double mass) {
    const char *name = test_text("%d", cells);
    mkdir(scratch_path(name), 0777);
    scratch_write(test_text("%s/parameters-used.par", name), "");
    scratch_write(
        test_text("%s/summary.json", name),
        test_text(
            "{\"status\": \"finished\", \"scris\": [{\"radius\": 20}], \"mesh\": {\"block_cells\": "
            "%d}, "
            "\"bondi_mass_initial\": 1, \"radiated_energy\": 0.04, \"strain\": {\"mass\": 1}, "
            "\"kick\": [0, %.17g, 0], \"balance\": {\"horizon_mass\": %.17g, \"horizon_spin\": [0, "
            "0, 0.6]}}",
            cells, 5e-4 * (1 + faults.gain), mass));
    double complex(*modes)[MODES] = test_keep(calloc(ROWS, sizeof *modes));
    for (int row = 0; row < ROWS; row++) {
        const double complex value = mode_at(faults, row * spacing);
        modes[row][mode_index(2, faults.collides ? 0 : 2)] = value;
        modes[row][mode_index(2, -2)] = faults.collides ? 0 : conj(value);
    }
    for (int m = -2; m <= 2; m++) {
        double rows[ROWS][3];
        for (int row = 0; row < ROWS; row++) {
            const double complex value = modes[row][mode_index(2, m)];
            memcpy(rows[row], (double[]){row * spacing, creal(value), cimag(value)}, sizeof *rows);
        }
        scratch_write(test_text("%s/%s", name, (char *)test_keep(psi4_table_name(0, 2, m))),
                      test_keep(table_text("", ROWS, 3, *rows)));
    }
    assert_that(sxs_write_waveform(
        scratch_path(test_text("%s/rhOverM_remnant_frame.h5", name)),
        &(SxsModes){
            .kind = SXS_STRAIN, .l_max = 2, .rows = ROWS, .spacing = spacing, .modes = *modes},
        1));
    return scratch_path(name);
}

// The runs have 8, 10, 12 and 14 cells. The masses may be NULL.
static const json_t *compare(int count, const Faults *faults, const double *masses) {
    const char *directories[4];
    for (int run = 0; run < count; run++)
        directories[run] = write_run(8 + 2 * run, faults[run], masses ? masses[run] : 0.95);
    assert_that(
        converge_compare(MPI_COMM_WORLD, count, (char *const *)directories, scratch_path("out")),
        "%s", error_message());
    return json_read(scratch_path("out/convergence.json"));
}

static double scale(int run, double order) {
    return pow(8.0 / (8 + 2 * run), order);
}

static double mismatch_at(Faults faults, double delay, double from) {
    double complex product = 0;
    double own = 0, other = 0;
    for (int row = (int)ceil(from / spacing); row < ROWS - 8; row++) {
        const double complex run = mode_at(faults, row * spacing + delay);
        const double complex truth = mode_at((Faults){.collides = faults.collides}, row * spacing);
        product += run * conj(truth);
        own += square(cabs(run));
        other += square(cabs(truth));
    }
    return 1 - cabs(product) / sqrt(own * other);
}

// From the formulas, with no interpolation, by a ternary search.
static double true_mismatch(Faults faults, double from) {
    double low = -2, high = 2;
    while (high - low > 1e-7) {
        const double third = (high - low) / 3;
        if (mismatch_at(faults, low + third, from) < mismatch_at(faults, high - third, from))
            high -= third;
        else
            low += third;
    }
    return mismatch_at(faults, low, from);
}

static double miss(const json_t *record, const char *name, double truth) {
    return fabs(json_number_at(record, test_text("%s_finest", name)) - truth) /
           json_number_at(record, test_text("%s_error", name));
}

// The phase at the time at which the finest run peaks, less whole turns.
static double phase_miss(const json_t *record, Faults finest) {
    int top = 0;
    for (int row = 0; row < ROWS; row++)
        top =
            cabs(mode_at(finest, row * spacing)) > cabs(mode_at(finest, top * spacing)) ? row : top;
    return fabs(remainder(json_number_at(record, "strain_phase_finest") -
                              phase_at(top * spacing - merger),
                          2 * M_PI)) /
           json_number_at(record, "strain_phase_error");
}

enum { TIME, SIZE, AS_IS, ALIGNED, AMPLITUDE, PHASE, ALIGNED_PHASE };

static double largest_in(Table table, int column) {
    double most = NAN;
    for (int row = 0; row < table.rows; row++)
        most = fmax(most, table_at(table, row, column));
    return most;
}

Test(error_bars, a_later_merger_is_an_error_of_time_and_phase_alone) {
    Faults faults[3];
    for (int run = 0; run < 3; run++)
        faults[run] = (Faults){.delay = 1.5 * scale(run, 6), .turn = 0.1 * scale(run, 6)};
    const json_t *record = compare(3, faults, NULL);
    assert_close(json_number_at(record, "peak_time_order"), 6, 0.01);
    assert_close(json_number_at(record, "peak_time_extrapolated"), merger, 1e-3);
    assert_between(miss(record, "peak_time", merger), 0.5, 1);
    assert_between(phase_miss(record, faults[2]), 0.4, 1);
    assert_at_least(json_number_at(record, "psi4_error"), 0.03);
    cr_assert_str_eq(json_text_at(record, "strain_amplitude_verdict"), "identical");
    assert_close(json_number_at(record, "strain_amplitude_finest"), peak, 1e-6);
    assert_at_most(json_number_at(record, "psi4_aligned_error"), 1e-4);
    assert_at_most(json_number_at(record, "strain_mismatch_error"), 1e-10);
    assert_that(json_array_size(json_find(record, "not_converging")) == 0);

    const Table errors = table_read(scratch_path("out/strain_error.asc"));
    assert_at_least(largest_in(errors, AS_IS), 0.01);
    assert_at_most(largest_in(errors, ALIGNED), 1e-4);
    assert_at_most(largest_in(errors, AMPLITUDE), 1e-4);
    assert_at_most(largest_in(errors, ALIGNED_PHASE), 1e-4);
}

static void assert_bands_cover(Faults finest) {
    const Table errors = table_read(scratch_path("out/strain_error.asc"));
    for (int row = 0; row < errors.rows; row++) {
        const double complex run = mode_at(finest, row * spacing);
        const double complex truth = mode_at((Faults){.collides = finest.collides}, row * spacing);
        assert_at_least(table_at(errors, row, AS_IS),
                        (finest.collides ? 1 : M_SQRT2) * cabs(run - truth), "row %d", row);
        if (!finest.collides && row * spacing > 100 && row * spacing < merger + 30)
            assert_at_least(table_at(errors, row, PHASE), fabs(carg(run / truth)), "row %d", row);
    }
}

static Faults random_faults(Random *random) {
    return (Faults){random_between(random, -1.5, 1.5),     random_between(random, -0.1, 0.1),
                    random_between(random, -0.01, 0.01),   random_between(random, -0.05, 0.05),
                    random_between(random, -0.003, 0.003), false};
}

// Each fault has an order of its own.
Test(error_bars, cover_the_truth_of_orbits_and_collisions_with_mixed_errors) {
    Random random = {26};
    for (int trial = 0; trial < 16; trial++) {
        const Faults size = random_faults(&random);
        double orders[5];
        for (int i = 0; i < 5; i++)
            orders[i] = 4 + 2 * random_below(&random, 3);
        Faults faults[3];
        for (int run = 0; run < 3; run++)
            faults[run] = (Faults){
                size.delay * scale(run, orders[0]),  size.turn * scale(run, orders[1]),
                size.gain * scale(run, orders[2]),   size.dephasing * scale(run, orders[3]),
                size.ripple * scale(run, orders[4]), trial % 4 == 3};
        const json_t *record = compare(3, faults, NULL);
        assert_at_most(miss(record, "peak_time", merger), 1, "trial %d", trial);
        assert_at_most(miss(record, "strain_amplitude", peak), 1, "trial %d", trial);
        assert_at_most(miss(record, "kick", 5e-4), 1, "trial %d", trial);
        if (!faults[2].collides)
            assert_at_most(phase_miss(record, faults[2]), 1, "trial %d", trial);
        const double mismatch = true_mismatch(faults[2], json_number_at(record, "aligned_from"));
        assert_between(json_number_at(record, "strain_mismatch_error") / mismatch, 1, 12,
                       "trial %d", trial);
        assert_bands_cover(faults[2]);
    }
}

Test(error_bars, the_phase_of_a_collision_follows_its_delay) {
    Faults faults[3];
    for (int run = 0; run < 3; run++)
        faults[run] = (Faults){.delay = 0.3 * scale(run, 5), .collides = true};
    const json_t *record = compare(3, faults, NULL);
    assert_close(json_number_at(record, "strain_phase_order"), 5, 0.05);
    assert_relative(fabs(json_number_at(record, "strain_phase_finest") -
                         json_number_at(record, "strain_phase_extrapolated")),
                    0.37 * faults[2].delay, 0.1);
}

Test(error_bars, a_fourth_run_tests_the_bars_of_the_first_three) {
    Faults faults[4];
    for (int run = 0; run < 4; run++)
        faults[run] = (Faults){.delay = scale(run, 6),
                               .gain = 0.01 * scale(run, 4),
                               .dephasing = 0.05 * scale(run, 6)};
    const json_t *three = compare(3, faults, NULL);
    assert_that(json_array_size(json_find(three, "coarser_triples")) == 0);
    const json_t *four = compare(4, faults, (double[]){0.9509, 0.9502, 0.95, 0.952});
    const json_t *coarser = json_find(four, "coarser_triples.0");
    for (const char *const *name = WORDS("psi4", "peak_time", "strain_phase", "strain_amplitude");
         *name; name++) {
        const char *error = test_text("%s_error", *name);
        assert_close(json_number_at(coarser, error), json_number_at(three, error), 0, "%s", *name);
        assert_between(json_number_at(coarser, test_text("%s_cover", *name)), 2, 3, "%s", *name);
        assert_at_most(json_number_at(four, error), json_number_at(three, error), "%s", *name);
    }
    assert_relative(json_number_at(coarser, "peak_time_to_next"), faults[2].delay - faults[3].delay,
                    1e-3);
    assert_at_least(json_number_at(coarser, "strain_mismatch_cover"), 1);
    cr_assert_str_eq(json_text_at(coarser, "not_covered.0"), "final_mass");
    cr_assert_str_eq(json_text_at(four, "not_converging.0"), "final_mass");
}

Test(error_bars, runs_that_agree_well_keep_a_bar) {
    const Faults none[4] = {0};
    const json_t *record = compare(3, none, (double[]){0.9625243, 0.9625292, 0.9625294});
    cr_assert_str_eq(json_text_at(record, "final_mass_verdict"), "converging fast");
    cr_assert_str_eq(json_text_at(record, "converging_fast.0"), "final_mass");
    assert_between(json_number_at(record, "final_mass_error"), 2e-6, 1e-5);

    record = compare(3, none, (double[]){0.9625292, 0.9625291, 0.9625294});
    cr_assert_str_eq(json_text_at(record, "final_mass_verdict"), "identical");
    assert_between(json_number_at(record, "final_mass_error"), 5e-7, 5e-6);

    // The last three do not converge, but lie well within the bar of the first three.
    record = compare(4, none, (double[]){0.94728, 0.95196, 0.95189, 0.95167});
    cr_assert_str_eq(json_text_at(record, "final_mass_verdict"), "irregular");
    assert_close(json_number_at(record, "final_mass_error"),
                 json_number_at(record, "coarser_triples.0.final_mass_error") + 0.00022, 1e-12);
}

Test(error_bars, a_damaged_strain_is_an_error_that_names_its_file) {
    const char *directories[3];
    for (int run = 0; run < 3; run++)
        directories[run] = write_run(8 + 2 * run, (Faults){0}, 0.95);
    scratch_write("10/rhOverM_remnant_frame.h5", "cut short");
    assert_that(!converge_compare(MPI_COMM_WORLD, 3, (char *const *)directories, NULL));
    assert_contains(error_message(), "10/rhOverM_remnant_frame.h5");
    assert_that(!path_exists(scratch_path("12/convergence.json")));
}

// The errors in phase cancel at the peak in two of the runs, and converge at all other times.
Test(error_bars, a_phase_that_agrees_by_chance_takes_the_bar_of_the_times_around_it) {
    Faults faults[3];
    for (int run = 0; run < 3; run++)
        faults[run] = (Faults){.dephasing = 0.2 * scale(run, 6), .turn = run == 2 ? 1e-3 : 0};
    const json_t *record = compare(3, faults, NULL);
    assert_at_most(json_number_at(record, "strain_phase_order"), 1);
    cr_assert_str_eq(json_text_at(record, "strain_phase_verdict"), "irregular");
    assert_between(phase_miss(record, faults[2]), 0.1, 1);
}
