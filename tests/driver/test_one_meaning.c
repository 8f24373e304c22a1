// One set of rules serves every file, and a key means the same wherever it stands.
#include "base/error.h"
#include "base/numeric.h"
#include "base/warnings.h"
#include "driver/idle_keys.h"
#include "io/grid_signature.h"
#include "parameters/record.h"
#include "parameters/table.h"
#include "support/support.h"

#include <string.h>

MPI_SUITE(one_meaning);

#define PAIR                                                                                       \
    "[puncture1]\nmass = 0.6\nposition = 2 0 0\ndimensionless_spin = 0 0 0.3\n"                    \
    "[puncture2]\nmass = 0.4\nposition = -3 0 0\n"

typedef struct {
    Parameters *parameters;
    Setup setup;
    int warnings;
} Reading;

static Reading set_up(const char *text, const char *key, const char *value) {
    Reading reading = {.parameters = parameters_parse(text, "a.par", 0, NULL)};
    if (key)
        parameters_override(reading.parameters, key, value);
    warnings_clear();
    assert_that(setup_create(&reading.setup, MPI_COMM_WORLD, reading.parameters), "%s",
                error_message());
    warn_of_idle_keys(reading.parameters, &reading.setup);
    warnings_share(MPI_COMM_WORLD);
    reading.warnings = warnings_count();
    return reading;
}

static void release(Reading *reading) {
    setup_release(&reading->setup);
    parameters_destroy(reading->parameters);
}

// All keys with the values that they came to, whether they were given or not.
static const char *all_values(const Reading *reading) {
    char *text = test_keep(parameters_format(reading->parameters)), *end = text;
    for (const char *at = text; *at; at++)
        if (strncmp(at, "; ", 2) == 0)
            at++;
        else
            *end++ = *at;
    *end = '\0';
    return text;
}

static int warnings_after_no_change(const char *text, const Reading *plain, const char *key,
                                    const char *value) {
    Reading typed = set_up(text, key, value);
    const Problem *problem = typed.setup.problem, *expected = plain->setup.problem;
    cr_assert_str_eq(all_values(&typed), all_values(plain), "%s = %s", key, value);
    cr_assert_null(grid_difference(problem, grid_signature(expected).numbers), "%s", key);
    cr_assert(problem->end == expected->end && problem->options.order == expected->options.order);
    cr_assert_arr_eq(problem->data->punctures, expected->data->punctures,
                     sizeof problem->data->punctures, "%s", key);
    release(&typed);
    return typed.warnings;
}

static const char *typed_value(const Parameters *parameters, const Row *row, const char *key) {
    if (row->type == ROW_CHOICE)
        return parameter_text(parameters, key);
    if (row->type != ROW_VECTOR)
        return test_text("%.17g", parameter_real(parameters, key));
    double x[3];
    parameter_vector(parameters, key, x);
    return test_text("%.17g %.17g %.17g", x[0], x[1], x[2]);
}

Test(one_meaning, no_key_changes_anything_at_its_default_or_at_what_auto_came_to) {
    for (const char *const *text = WORDS(
             PAIR "[data]\nconvention = flat\n", "[binary]\nseparation = 8\nmass_ratio = 2\n",
             PAIR "[data]\nconvention = hyperboloidal\nscri_radius = 50\n[time]\nend = 9\n",
             "[data]\nkind = wave\n[time]\nend = 1\n", "[data]\nkind = a3\n[time]\nend = 0.5\n");
         *text; text++) {
        Reading plain = set_up(*text, NULL, NULL);
        Record record = record_of(plain.parameters);
        Parameters *settled = parameters_parse(record.defaults, "", 0, NULL);
        int keys = 0, automatic = 0;
        for (const Row *row = table_rows; row < table_rows + table_row_count; row++) {
            const char *key = test_keep(row_key(row, 1));
            const bool has_section =
                !row_is_numbered(row) || strstr(*text, test_keep(row_section(row, 1)));
            if (!row->fallback || !has_section || parameter_given(plain.parameters, key))
                continue;
            cr_assert_eq(warnings_after_no_change(*text, &plain, key, row->fallback),
                         plain.warnings, "%s", key);
            keys++;
            if (!parameter_given(settled, key))
                continue;
            warnings_after_no_change(*text, &plain, key, typed_value(settled, row, key));
            automatic++;
        }
        cr_assert(keys > table_row_count - 20 && automatic > 10, "%d, %d", keys, automatic);
        parameters_destroy(settled);
        record_release(&record);
        release(&plain);
    }
}

static const char *refusal(const char *text) {
    Parameters *parameters = parameters_parse(text, "a.par", 0, NULL);
    Setup setup;
    cr_assert_not(setup_create(&setup, MPI_COMM_WORLD, parameters), "%s", text);
    cr_assert_eq(error_code(), EXIT_BAD_INPUT);
    const char *message = test_text("%s", error_message());
    error_clear();
    setup_release(&setup);
    parameters_destroy(parameters);
    return message;
}

Test(one_meaning, a_file_that_an_earlier_release_read_otherwise_is_told_its_line) {
    assert_contains(refusal(PAIR "[data]\nscri_radius = 60\n"), "`convention = hyperboloidal`");
    assert_contains(refusal("[puncture1]\nmass = 1\n[data]\nconvention = hyperboloidal\n"),
                    "`scri_radius = 60`");
    assert_contains(refusal("[system]\nscheme = 1\n" PAIR), "a.par:2: system.scheme is gone");
    Reading lone =
        set_up("[puncture1]\nhorizon_mass = 1\n[time]\nend = 1\n", "data.scri_radius", "50");
    assert_close(lone.setup.problem->data->scris[0].radius, 50, 0);
    release(&lone);
}

Test(one_meaning, an_end_that_cannot_come_is_refused) {
    assert_contains(refusal("[puncture1]\nmass = 1\n"), "time.end is missing");
    assert_contains(refusal(PAIR "[horizons]\nevery = 0\n"), "search more often");
    assert_contains(refusal(PAIR "[horizons]\nevery = 100000\n"), "search more often");
    assert_contains(refusal(PAIR "[time]\nend = 1\ninterval = 1e-9\n"), "the limit is 999999");
}

Test(one_meaning, a_path_means_what_it_does_in_a_shell_or_is_refused) {
    setenv("HOME", scratch_path(""), 1);
    for (const char *const *key = WORDS("output.directory", "refinement.replay"); *key; key++) {
        Parameters *parameters = parameters_parse("", "a.par", 0, NULL);
        parameters_override(parameters, *key, "~/my runs/~");
        cr_assert_str_eq(parameter_text(parameters, *key),
                         test_text("%s/my runs/~", getenv("HOME")));
        parameters_destroy(parameters);
    }
    assert_contains(refusal(PAIR "[output]\ndirectory = ~nobody-at-all/a\n"), "no such home");
    assert_contains(refusal(PAIR "[output]\ndirectory = $SCRATCH/a\n"), "not expanded");
}

// GRChombo's BinaryBH example.
Test(one_meaning, a_pasted_pair_is_a_bound_binary) {
    Reading pair = set_up("[puncture1]\nmass = 0.488478923\nposition = 0 6.10679 0\n"
                          "momentum = -0.0841746 -0.000510846 0\n"
                          "[puncture2]\nmass = 0.488478923\nposition = 0 -6.10679 0\n"
                          "momentum = 0.0841746 0.000510846 0\n",
                          NULL, NULL);
    cr_assert(pair.setup.problem->ends_after_merger && pair.warnings == 0);
    assert_between(pair.setup.problem->data->merger_time, 1800, 2500);
    release(&pair);
}
