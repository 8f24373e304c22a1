#include "base/error.h"
#include "base/numeric.h"
#include "initial_data/initial_data.h"
#include "support/support.h"

#include <stdlib.h>
#include <string.h>

static InitialData *describe(const char *text) {
    Parameters *parameters = parameters_parse(text, "orbit.par", 0, NULL);
    InitialData *data = initial_data_create(parameters);
    assert_that(parameters_accepted(parameters), "%s", error_message());
    parameters_destroy(parameters);
    return data;
}

Test(orbit, prints_the_punctures_that_the_section_stands_for) {
    Outcome outcome = RUN_NULLFOREST(1, "orbit", "--separation=10", "--spin1", "0,0,0.3",
                                     "--spin2=0,0,0.3", "--scri-radius", "90");
    assert_exit(outcome, 0);
    InitialData *printed = describe(outcome.output);
    InitialData *named = describe("[binary]\nseparation = 10\nspin1 = 0 0 0.3\nspin2 = 0 0 0.3\n"
                                  "[data]\nscri_radius = 90\nmax_l = 12\n[time]\nend = 0\n");
    assert_that(named->solve(named, MPI_COMM_NULL));
    assert_close(printed->scris[0].radius, 90, 0);
    assert_that(printed->puncture_count == 2 && printed->is_symmetric(printed, 3));
    for (int i = 0; i < 2; i++) {
        const Puncture *a = &printed->punctures[i], *b = &named->punctures[i];
        assert_relative(a->mass, b->mass, 5e-6);
        assert_at_most(distance(a->position, b->position), 1e-7);
        assert_at_most(distance(a->momentum, b->momentum), 1e-8);
        assert_at_most(distance(a->spin, b->spin), 1e-8);
    }
    printed->destroy(printed);
    named->destroy(named);
}

Test(orbit, refuses_what_describes_no_binary) {
    const char *const cases[][3] = {{"--seperation", "8", "did you mean --separation?"},
                                    {"--separation", NULL, "needs a value"},
                                    {"--separation", "nan", "--separation nan"},
                                    {"--mass-ratio", "0", "--mass-ratio 0"},
                                    {"--spin1", "0.5", "--spin1 0.5"},
                                    {"--spin2", "0.7,0,0.7", "no further than 0.9"},
                                    {"--scri-radius", "40", "at least 48"},
                                    {"--separation=5", "--separation=6", "given twice"}};
    for (int c = 0; c < COUNT_OF(cases); c++) {
        Outcome outcome = RUN_NULLFOREST(1, "orbit", cases[c][0], cases[c][1]);
        assert_exit(outcome, 2);
        assert_contains(outcome.errors, cases[c][2]);
        cr_assert_str_empty(outcome.output);
    }
}

// parfiles/inspiral.par, which this is, has its common horizon at t = 381.
Test(orbit, its_punctures_are_forecast_to_merge_when_the_binary_does) {
    const Outcome printed = RUN_NULLFOREST(1, "orbit", "--separation", "8");
    const Outcome forecast =
        RUN_NULLFOREST(1, "check", scratch_write("pair.par", printed.output), "mesh.resolution=4");
    assert_exit(forecast, 0);
    assert_contains(forecast.output, ", one hole");
    const char *phase = strstr(forecast.output, ", one hole");
    while (*phase != '=')
        phase--;
    assert_relative(strtod(phase + 1, NULL), 381, 0.1);
}
