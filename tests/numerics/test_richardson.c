#include "numerics/richardson.h"
#include "support/support.h"

#include <string.h>

static Triple triple_of(const double values[3]) {
    return (Triple){{12, 16, 20}, {values, values + 1, values + 2}, .count = 1};
}

Test(richardson, recovers_the_order_and_the_limit_of_a_power_law) {
    for (int order = 2; order <= 8; order++) {
        double values[] = {3 - pow(4.0 / 12, order), 3 - pow(4.0 / 16, order),
                           3 - pow(4.0 / 20, order)};
        Triple triple = triple_of(values);
        Richardson analysis = richardson_of_differences(&triple);
        assert_that(analysis.verdict == VERDICT_CONVERGING);
        assert_close(analysis.order, order, 1e-8);
        assert_close(richardson_limit(&analysis, &triple, 0), 3, 1e-10);
        assert_between(richardson_error(&analysis, &triple, 0, 1) / (3 - values[2]), 1.2, 3);
    }
}

Test(richardson, covers_any_sum_of_errors_in_time_and_space) {
    Random random = {11};
    for (int trial = 0; trial < 2000; trial++) {
        double values[3] = {0};
        Triple triple = triple_of(values);
        if (trial % 2)
            memcpy(triple.cells, (double[]){8, 10, 12}, sizeof triple.cells);
        for (int order = 4; order <= 8; order++) {
            double size = exp(random_between(&random, -9, 0));
            for (int run = 0; run < 3; run++)
                values[run] += size * pow(triple.cells[0] / triple.cells[run], order);
        }
        Richardson analysis = richardson_of_differences(&triple);
        assert_that(analysis.verdict == VERDICT_CONVERGING);
        assert_between(analysis.order, 4, 8);
        assert_between(richardson_error(&analysis, &triple, 0, 1) / values[2], 1, 3);
    }
}

Test(richardson, does_not_extrapolate_at_an_order_that_the_scheme_cannot_have) {
    const double orders[] = {1.2, 10, 25};
    for (int i = 0; i < 3; i++) {
        double values[] = {1, pow(12.0 / 16, orders[i]), pow(12.0 / 20, orders[i])};
        Triple triple = triple_of(values);
        Richardson analysis = richardson_of_differences(&triple);
        const Verdict verdict = orders[i] < 2 ? VERDICT_IRREGULAR : VERDICT_FAST;
        assert_that(analysis.verdict == verdict, "order %g", orders[i]);
        assert_that(isnan(richardson_limit(&analysis, &triple, 0)));
        assert_at_least(richardson_error(&analysis, &triple, 0, 1), values[2]);
        assert_that(richardson_of_errors(&triple).verdict == verdict);
    }
}

Test(richardson, does_not_trust_two_runs_that_agree_by_chance) {
    Triple triple = triple_of((double[]){1.1, 1.01, 1.01 - 1e-9});
    Richardson analysis = richardson_of_differences(&triple);
    assert_at_least(richardson_error(&analysis, &triple, 0, 1), 0.01);
}

Test(richardson, gives_no_limit_where_there_is_none) {
    const struct {
        double values[3];
        Verdict verdict;
    } cases[] = {{{1, 2, 3}, VERDICT_NOT_CONVERGING},   {{1, 2, 0}, VERDICT_NOT_CONVERGING},
                 {{1, 1, 2}, VERDICT_NOT_CONVERGING},   {{1, NAN, 1}, VERDICT_NOT_CONVERGING},
                 {{NAN, 1, 1}, VERDICT_NOT_CONVERGING}, {{1, 2, 1.7}, VERDICT_IRREGULAR}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        Triple triple = triple_of(cases[i].values);
        Richardson analysis = richardson_of_differences(&triple);
        assert_that(analysis.verdict == cases[i].verdict, "case %zu", i);
        assert_that(isnan(richardson_limit(&analysis, &triple, 0)), "case %zu", i);
        assert_that(isnan(richardson_error(&analysis, &triple, 0, 1)) ==
                    (cases[i].verdict == VERDICT_NOT_CONVERGING));
    }
    Triple zero = triple_of((double[]){1e-18, -3e-18, 2e-17});
    assert_that(richardson_of_differences(&zero).verdict == VERDICT_IDENTICAL);
    Triple noise = triple_of((double[]){1, 1 - 1e-10, 1 + 1e-10});
    assert_that(richardson_of_differences(&noise).verdict == VERDICT_NOT_CONVERGING);
    noise.accuracy = 1e-9;
    assert_that(richardson_of_differences(&noise).verdict == VERDICT_IDENTICAL);
}

Test(richardson, sees_an_error_that_levels_off) {
    Triple falling = triple_of((double[]){pow(12, -5), pow(16, -5), pow(20, -5)});
    assert_close(richardson_of_errors(&falling).order, 5, 1e-12);
    Triple level = triple_of((double[]){1e-3, 1e-5, 0.99e-5});
    assert_that(richardson_of_errors(&level).verdict == VERDICT_NOT_CONVERGING);
}

static const double lists[][4] = {{8, 10, 12, 14},  {10, 12, 14, 16}, {12, 14, 16, 18},
                                  {12, 16, 20, 24}, {8, 12, 16, 32},  {20, 22, 24, 26}};

// The limit is 0, so the values are the errors.
typedef struct {
    double values[4];
    Triple triple;
} Made;

static void start_series(Made *made, const double cells[4]) {
    *made = (Made){.triple = triple_of(made->values)};
    memcpy(made->triple.cells, cells, sizeof made->triple.cells);
}

static void add_power(Made *made, const double cells[4], double size, double order) {
    for (int run = 0; run < 4; run++)
        made->values[run] += size * pow(cells[0] / cells[run], order);
}

static double bar_of(const Made *made) {
    const Richardson analysis = richardson_of_differences(&made->triple);
    return richardson_error(&analysis, &made->triple, 0, 1);
}

Test(richardson, a_bar_is_under_three_times_the_step_to_a_fourth_run) {
    for (int order = 4; order <= 8; order++) {
        Made made;
        start_series(&made, lists[0]);
        add_power(&made, lists[0], 1, order);
        assert_between(bar_of(&made) / (made.values[2] - made.values[3]), 1, 3, "order %d", order);
    }
}

Test(richardson, covers_two_errors_of_any_signs_whatever_the_verdict) {
    Random random = {5};
    int seen[VERDICT_NOT_CONVERGING + 1] = {0};
    for (int trial = 0; trial < 30000; trial++) {
        const double *cells = lists[trial % 6], low = random_between(&random, 4, 6);
        Made made;
        start_series(&made, cells);
        add_power(&made, cells, 1, low);
        add_power(&made, cells, (trial % 5 ? -1 : 1) * exp(random_between(&random, -3, 3)),
                  random_between(&random, low + 2, 8));
        const Verdict verdict = richardson_of_differences(&made.triple).verdict;
        seen[verdict]++;
        if (verdict != VERDICT_NOT_CONVERGING)
            assert_at_least(bar_of(&made), fabs(made.values[2]), "trial %d, verdict %d", trial,
                            verdict);
    }
    assert_that(seen[VERDICT_CONVERGING] > 15000 && seen[VERDICT_FAST] > 500 &&
                seen[VERDICT_IRREGULAR] > 500);
}

// Three values cannot tell all: some of these sums mimic a power law with another limit.
Test(richardson, covers_nearly_all_sums_of_five_errors_of_random_signs) {
    Random random = {6};
    int bars = 0, misses = 0;
    for (int trial = 0; trial < 30000; trial++) {
        const double *cells = lists[trial % 6];
        Made made;
        start_series(&made, cells);
        for (int order = 4; order <= 8; order++)
            add_power(&made, cells,
                      random_between(&random, -1, 1) * exp(random_between(&random, -3, 0)), order);
        bars += !isnan(bar_of(&made));
        misses += bar_of(&made) < fabs(made.values[2]);
    }
    cr_log_info("%d of %d bars miss", misses, bars);
    assert_at_least(bars, 27000);
    assert_at_most(misses, 0.02 * bars);
}

Test(richardson, covers_a_power_law_under_noise_of_the_stated_accuracy) {
    Random random = {7};
    int bars = 0, misses = 0;
    for (int trial = 0; trial < 30000; trial++) {
        const double *cells = lists[trial % 4], size = exp(random_between(&random, -4, 8));
        Made made;
        start_series(&made, cells);
        made.triple.accuracy = 1;
        add_power(&made, cells, size, random_between(&random, 4, 8));
        for (int run = 0; run < 3; run++)
            made.values[run] += random_between(&random, -1, 1);
        bars += !isnan(bar_of(&made));
        misses += bar_of(&made) < fabs(made.values[2]);
    }
    cr_log_info("%d of %d bars miss", misses, bars);
    assert_at_least(bars, 29400);
    assert_at_most(misses, 0.002 * bars);
}
