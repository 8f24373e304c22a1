// However a file is typed or saved, it gives the same values.
#include "base/error.h"
#include "base/numeric.h"
#include "parameters/record.h"
#include "parameters/table.h"
#include "support/support.h"

#include <ctype.h>
#include <iconv.h>
#include <stdlib.h>
#include <string.h>

#define PICK(random, ...) pick(random, WORDS(__VA_ARGS__))

static const char *pick(Random *random, const char *const *words) {
    int count = 1;
    while (words[count])
        count++;
    return words[random_below(random, count)];
}

static const char *any_space(Random *random) {
    return PICK(random, "", " ", "\t", "  \t ", "\u00a0", test_text("%300s", ""));
}

static const char *any_case(Random *random, const char *text) {
    char *mixed = test_keep(strdup(text));
    for (char *at = mixed; *at; at++)
        if (random_below(random, 2))
            *at = (char)toupper(*at);
    return mixed;
}

static const char *any_number(Random *random, double number) {
    char *digits = (char *)test_text("%.17e", fabs(number));
    *strchr(digits, 'e') = *PICK(random, "e", "E", "d", "D");
    return test_text(
        "%s%s", number < 0 ? PICK(random, "-", "\u2212", "\u2013") : PICK(random, "", "+"), digits);
}

static const char *any_ending(Random *random) {
    const char *comment =
        PICK(random, "", " ; it's [x] = 2", "\t# \"\u03a9\"", test_text(" ; %03000d = 1", 0));
    return test_text("%s%s%s", any_space(random), comment,
                     PICK(random, "\n", "\r\n", "\r", "\n\n  # note\n", "\r\n;end = 3\r\n"));
}

static const char *any_section(Random *random, const char *name) {
    const char *indent = any_space(random), *padding = PICK(random, "", " ");
    const char *mixed = any_case(random, name);
    return test_text("%s[%s%s%s]%s", indent, padding, mixed, padding, any_ending(random));
}

static const char *any_line(Random *random, const char *name, const char *value) {
    static const char *const quotes[][2] = {{"", ""}, {"\"", "\""}, {"'", "'"}};
    const char *const *quote = quotes[random_below(random, COUNT_OF(quotes))];
    const char *line = any_space(random);
    line = test_text("%s%s", line, any_case(random, name));
    line = test_text("%s%s", line, any_space(random));
    line = test_text("%s%s", line, PICK(random, "=", "= ", ":\t"));
    return test_text("%s%s%s%s%s", line, quote[0], value, quote[1], any_ending(random));
}

static const char *any_vector(Random *random, const double x[3]) {
    const char *gap = PICK(random, " ", ",", ", ", "\t", " , "), *numbers[3];
    FOR_AXES (d)
        numbers[d] = any_number(random, x[d]);
    const char *bare = test_text("%s%s%s%s%s", numbers[0], gap, numbers[1], gap, numbers[2]);
    return PICK(random, bare, test_text("(%s)", bare), test_text("[ %s ]", bare));
}

static const char *save(const char *text, const char *encoding) {
    size_t size = strlen(text), room = 4 * size + 4;
    char *bytes = test_keep(malloc(room)), *end = bytes, *from = (char *)text;
    iconv_t converter = iconv_open(encoding, "UTF-8");
    cr_assert_eq(iconv(converter, &from, &size, &end, &room), 0);
    iconv_close(converter);
    return scratch_write_bytes("a.par", bytes, (size_t)(end - bytes));
}

MPI_SUITE(spelling);

Test(spelling, seeded_variants_give_the_values_meant) {
    for (int seed = 0; seed < 300; seed++) {
        Random random = {seed};
        double end = random_between(&random, 0, 500), position[3], got[3];
        FOR_AXES (d)
            position[d] = random_between(&random, -9, 9);
        const char *directory = test_text("Runs/n\u00b0 1#a;b=%0500d", seed);
        const char *const lines[][2] = {
            {"time", NULL},
            {"end", any_number(&random, end)},
            {"puncture1", NULL},
            {"position", any_vector(&random, position)},
            {"mass", ".5"},
            {"mesh", NULL},
            {"block_cells", "12"},
            {"symmetry", any_case(&random, "half-turn")},
            {"output", NULL},
            {"directory", directory},
            {"overwrite", PICK(&random, "Yes", "TRUE", "on", "1", ".true.")},
        };
        const char *text = PICK(&random, "", "\ufeff");
        for (int i = 0; i < COUNT_OF(lines); i++)
            text = test_text("%s%s", text,
                             lines[i][1] ? any_line(&random, lines[i][0], lines[i][1])
                                         : any_section(&random, lines[i][0]));
        const char *path = save(text, "UTF-8");

        Parameters *parameters = parameters_read(MPI_COMM_WORLD, path, 0, NULL);
        cr_assert(parameters && parameters_accepted(parameters), "%d: %s", seed, error_message());
        parameter_vector(parameters, "puncture1.position", got);
        assert_close(largest_difference(got, position, 3), 0, 0);
        assert_close(parameter_real(parameters, "time.end"), end, 0);
        assert_close(parameter_real(parameters, "puncture1.mass"), 0.5, 0);
        cr_assert_eq(parameter_integer(parameters, "mesh.block_cells"), 12);
        cr_assert(parameter_is(parameters, "mesh.symmetry", "half-turn"));
        cr_assert(parameter_flag(parameters, "output.overwrite"));
        cr_assert_str_eq(parameter_text(parameters, "output.directory"), directory);
        cr_assert_eq(parameters_count(parameters, "puncture"), 1);
        parameters_destroy(parameters);
    }
}

Test(spelling, an_accent_in_a_comment_does_no_harm) {
    const char *text =
        "; H\u00fcbner\n[time] # \u00e9\nend = 2 ;\u00e4\n[output]\ndirectory = a ;\u00f6";
    for (const char *const *encoding = WORDS("UTF-8", "WINDOWS-1252", "MACINTOSH", "CP850");
         *encoding; encoding++) {
        Parameters *parameters = parameters_read(MPI_COMM_WORLD, save(text, *encoding), 0, NULL);
        cr_assert(parameters_accepted(parameters), "%s", error_message());
        assert_close(parameter_real(parameters, "time.end"), 2, 0);
        cr_assert_str_eq(parameter_text(parameters, "output.directory"), "a");
        parameters_destroy(parameters);
    }
}

Test(spelling, what_is_not_read_is_refused_with_its_cause) {
    static const struct {
        const char *lines, *encoding, *cause;
    } cases[] = {
        {"", "UTF-16", "as UTF-16 has"},
        {"", "UTF-16BE", "save it as UTF-8"},
        {"", "UTF-32", "save it as UTF-8"},
        {"[output]\rdirectory = H\u00fcbner", "WINDOWS-1252",
         ":4: output.directory is not in UTF-8"},
        {"[output]\rdirectory = \u201ca\u201d", "WINDOWS-1252", ":4: output.directory is not in"},
        {"[output]\rdirectory = \u201ca\u201d", "UTF-8", "type straight quotes"},
        {"courant = \u20181\u2019", "UTF-8", "not ASCII"},
        {"courant =\u00a01", "WINDOWS-1252", "not in UTF-8"},
        {"\u200bcourant = 1", "UTF-8", "not ASCII"},
        {"[mesh\u2009]\nblock_cells = 8", "UTF-8", "not ASCII"},
        {"\r\r\n[meshh]\r[mesh]", "UTF-8", ":5: unknown section [meshh]"},
        {"[]\nend = 1", "UTF-8", ":3: []: expected"},
        {"[puncture2]", "UTF-8", ":3: "},
    };
    for (int c = 0; c < COUNT_OF(cases); c++) {
        const char *path =
            save(test_text("[time]\nend = 1\n%s", cases[c].lines), cases[c].encoding);
        Parameters *parameters = parameters_read(MPI_COMM_WORLD, path, 0, NULL);
        cr_assert_not(parameters && parameters_accepted(parameters), "%s", cases[c].lines);
        cr_assert_eq(error_code(), EXIT_BAD_INPUT);
        assert_contains(error_message(), cases[c].cause);
        assert_that(!strchr(error_message(), '\n'), "One mistake is one fault:\n%s",
                    error_message());
        error_clear();
        parameters_destroy(parameters);
    }
}

static const char *any_text(Random *random, const char *const *pieces, int count) {
    const char *text = "";
    for (int i = random_below(random, count); i > 0; i--)
        text = test_text("%s%s", text, pick(random, pieces));
    return text;
}

Test(format, reads_back_to_the_bit) {
    for (int seed = 0; seed < 300; seed++) {
        Random random = {seed};
        double mass = exp(random_between(&random, -10, 10));
        const char *directory = any_text(
            &random, WORDS("a", " ", "\t", "\"", "'", ";", "#", "\\", "\u201d", "=", "a$", "["), 8);
        Parameters *first =
            parameters_parse("[time]\nend=1\n[puncture1]\nmass=1", "a.par", 0, NULL);
        parameters_override(first, "puncture1.mass", test_text("%.17g", mass));
        parameters_override(first, "output.directory", directory);
        parameters_override(first, "mesh.half_width", "Auto");
        const char *text = test_keep(parameters_format(first));

        Parameters *second = parameters_parse(text, "b.par", 0, NULL);
        cr_assert(parameters_accepted(second), "%s", error_message());
        assert_close(parameter_real(second, "puncture1.mass"), mass, 0);
        cr_assert_str_eq(parameter_text(second, "output.directory"), directory);
        cr_assert(parameter_given(second, "time.end") && !parameter_given(second, "time.courant"));
        cr_assert_str_eq(test_keep(parameters_format(second)), text);
        assert_close(parameter_real_or(second, "mesh.half_width", 7), 7, 0);
        parameters_destroy(second);
        parameters_destroy(first);
    }
}

Test(parser, noise_is_refused_with_a_place_or_gives_values_in_range) {
    const char *const *pieces =
        WORDS("\n", "\n", "\r", "[", "]", "[time]\n", "[puncture1]\n", "\ncourant=", "\nspin=", "=",
              "1", ".", "e", "-", ",", " ", "\"", "\u201c", ";", "\xe2", "\xff", "(", ")", "%s");
    int accepted = 0;
    for (int seed = 0; seed < 3000; seed++) {
        Random random = {seed};
        const char *text = test_text("[time]\nend=1\n%s", any_text(&random, pieces, 14));
        Parameters *parameters = parameters_parse(text, "a.par", 0, NULL);
        assert_between(parameter_real_or(parameters, "time.courant", 1), 0.01, 2);
        if (parameters_accepted(parameters))
            accepted++;
        else
            assert_contains(error_message(), "a.par:");
        error_clear();
        parameters_destroy(parameters);
    }
    assert_between(accepted, 100, 2000);
}

Test(table, keys_are_distinct_and_explained) {
    for (const Row *row = table_rows; row < table_rows + table_row_count; row++) {
        const char *key = test_keep(row_key(row, 1));
        int number = 0;
        cr_assert_eq(table_find(key, &number), row, "%s has two rows", key);
        cr_assert_eq(strspn(key, "abcdefghijklmnopqrstuvwxyz0123456789_."), strlen(key), "%s", key);
        cr_assert_gt(strlen(row->meaning), 8, "%s", key);
    }
}
