// What users are told about a file that cannot be run.
#include "base/error.h"
#include "base/numeric.h"
#include "parameters/record.h"
#include "support/support.h"

#include <string.h>

#define END "[time]\nend = 1\n"

// The report of the faults; the parameters are released.
static const char *report_of(Parameters *parameters) {
    cr_assert_not(parameters_accepted(parameters));
    cr_assert_eq(error_code(), EXIT_BAD_INPUT);
    const char *report = test_text("%s", error_message());
    error_clear();
    parameters_destroy(parameters);
    return report;
}

static Parameters *parse(const char *text) {
    return parameters_parse(text, "a.par", 0, NULL);
}

Test(faults, each_gets_file_line_and_cause) {
    static const struct {
        const char *text, *place, *cause;
    } cases[] = {
        {END "[data]\nscri_raduis = 60", "a.par:4:", "did you mean scri_radius?"},
        {END "[data]\nradius = 60", "a.par:4:", "did you mean scri_radius?"},
        {END "block_cells = 8", "a.par:3:", "did you mean block_cells in [mesh]?"},
        {END "qqqqqqq = 8", "a.par:3:", "`nullforest parameters` lists the keys"},
        {END "[meshh]\nblock_cells = 8", "a.par:3:", "did you mean [mesh]?"},
        {END "[puncture]\nmass = 1", "a.par:3:", "did you mean [puncture1]?"},
        {END "[puncture 2]\nmass = 1", "a.par:3:", "did you mean [puncture2]?"},
        {END "[mesh]\nsymmetry = octnat", "a.par:4:", "did you mean octant?"},
        {END "[mesh]\nblock_cells = 4", "a.par:4:", "out of range; expected a whole number from 8"},
        {END "[mesh]\nblock_cells = 4294967312", "a.par:4:", "out of range"},
        {END "[mesh]\nblock_cells = 16.5", "a.par:4:", "not whole"},
        {END "[constraints]\nevery = auto", "a.par:4:", "not a number"},
        {END "[output]\noverwrite = maybe", "a.par:4:", "yes or no"},
        {END "[output]\ndirectory = \"a", "a.par:4:", "quote is not closed"},
        {END "[output]\ndirectory = \"a\" b", "a.par:4:", "follows the closing quote"},
        {END "END = 1", "a.par:3:", "given twice, first on line 2"},
        {END "[mesh]\n[time]\nend = 1", "a.par:5:", "given twice"},
        {END "courant 0.5", "a.par:3:", "expected `key = value`"},
        {END "= 0.5", "a.par:3:", "expected `key = value`"},
        {END "[mesh", "a.par:3:", "in brackets"},
        {END "[mesh] symmetry = octant", "a.par:3:", "a line of its own"},
        {"courant = 1\n" END, "a.par:1:", "before any [section]"},
        {"[time]\nend =", "a.par:2:", "no value"},
        {"[time]\nend = 1,5", "a.par:2:", "decimal point"},
        {"[time]\nend = 1 000", "a.par:2:", "not a number"},
        {"[time]\nend = 100M", "a.par:2:", "not a number"},
        {"[time]\nend = nan", "a.par:2:", "not a number"},
        {"[time]\nend = 0x10", "a.par:2:", "not a number"},
        {"[time]\nend = 1e999", "a.par:2:", "out of range"},
        {"[time]\r\n\r\nend = \033[2J", "a.par:3:", "time.end = ?[2J"},
        {END "[puncture3]\nmass = 1", "a.par:3:", "there is no [puncture1]"},
        {END "[puncture0]\nmass = 1", "a.par:3:", "numbered from 1"},
        {END "[puncture4294967297]\nmass = 1", "a.par:3:", "at most 100"},
        {END "[puncture1]\nmass = 1\nspin = 0 0 0,5", "a.par:5:", "ambiguous"},
        {END "[puncture1]\nmass = 1\nspin = 0 0,5", "a.par:5:", "ambiguous"},
        {END "[puncture1]\nmass = 1\nspin = 0,0,0,5", "a.par:5:", "too many"},
        {END "[puncture1]\nmass = 1\nspin = 0,,5", "a.par:5:", "missing"},
        {END "[puncture1]\nmass = 1\nspin = 0.5", "a.par:5:", "three numbers"},
    };
    for (int c = 0; c < COUNT_OF(cases); c++) {
        const char *report = report_of(parse(cases[c].text));
        assert_contains(report, cases[c].place);
        assert_contains(report, cases[c].cause);
        assert_that(!strchr(report, '\n'), "One mistake is one fault:\n%s", report);
    }
}

Test(faults, all_are_listed_in_the_order_of_their_lines) {
    char *overrides[] = {"mesh.symetry=octant", "octant"};
    Parameters *parameters = parameters_parse("[data]\nscri_radius = 5\n[time]\nend = x\nfoo = 1",
                                              "a.par", 2, overrides);
    parameters_reject(parameters, "data.scri_radius", "is within %d", 7);
    parameters_reject(parameters, "time.end", "would only repeat the fault");
    const char *rest = report_of(parameters);
    cr_assert_null(strstr(rest, "repeat"));
    for (const char *const *part =
             WORDS("5 faults", "a.par:2: data.scri_radius = 5: is within 7", "a.par:4:", "a.par:5:",
                   "command line: unknown key symetry", "octant: expected section.key=value");
         *part; part++) {
        assert_contains(rest, *part);
        rest = strstr(rest, *part);
    }
}

Test(faults, a_flood_is_counted) {
    const char *text = END;
    for (int line = 0; line < 300; line++)
        text = test_text("%snonsense\n", text);
    const char *report = report_of(parse(text));
    assert_contains(report, "300 faults");
    assert_contains(report, "and 200 more");
}

Test(restart, only_free_keys_may_change) {
    Parameters *before = parse(END "[puncture1]\nmass = 0.5");
    Parameters *same = parse("[time]\nend = 9\n[puncture1]\nmass = 5d-1\nspin = 0,0,0");
    parameters_reject_changes(same, before);
    cr_assert(parameters_accepted(same));
    parameters_destroy(same);

    Parameters *other = parse(END "[puncture1]\nmass = 0.5000000000000001\n[puncture2]\nmass = 1\n"
                                  "[mesh]\nsymmetry = bitant");
    parameters_reject_changes(other, before);
    const char *report = report_of(other);
    assert_contains(report, "3 faults");
    assert_contains(report,
                    "a.par:4: puncture1.mass = 0.5000000000000001: this run began with 0.5,");
    assert_contains(report, "there are 2 [punctureN] sections; this run began with 1");
    assert_contains(report, "mesh.symmetry = bitant: this run began with auto");
    parameters_destroy(before);
}

MPI_SUITE(files);

Test(files, what_is_no_parameter_file_is_refused) {
    enum { TOO_LARGE = (1 << 20) + 1 };
    const char *large = test_keep(calloc(TOO_LARGE, 1));
    const struct {
        const char *path, *cause;
        ExitCode code;
    } cases[] = {
        {scratch_path("absent.par"), "No such file", EXIT_FILE_ERROR},
        {scratch_directory(), "Is a directory", EXIT_FILE_ERROR},
        {scratch_write_bytes("binary", "[time]\nend = 1\0 2", 17), "not a text", EXIT_BAD_INPUT},
        {scratch_write_bytes("large", large, TOO_LARGE), "too large", EXIT_BAD_INPUT},
    };
    for (int c = 0; c < COUNT_OF(cases); c++) {
        cr_assert_null(parameters_read(MPI_COMM_WORLD, cases[c].path, 0, NULL));
        cr_assert_eq(error_code(), cases[c].code);
        assert_contains(error_message(), cases[c].path);
        assert_contains(error_message(), cases[c].cause);
        error_clear();
    }
}
