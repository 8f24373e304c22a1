// The defaults that follow the waves which the data will make.
#include "base/error.h"
#include "base/numeric.h"
#include "refinement/expected_waves.h"
#include "support/support.h"

#include <string.h>

typedef struct {
    int l_max;
    double faint, fast, lengthening, first_degree;
} Expected;

static Expected expected_of(const char *keys) {
    Parameters *parameters = parameters_parse(test_text("[binary]\n%s\n", keys), "a.par", 0, NULL);
    InitialData *data = initial_data_create(parameters);
    assert_that(parameters_accepted(parameters), "%s", error_message());
    const Expected expected = {expected_l_max(data), refinement_for_faint_waves(data),
                               refinement_for_short_waves(data), lengthening_of_waves(data),
                               expected_degree_of_first_burst(data)};
    data->destroy(data);
    parameters_destroy(parameters);
    return expected;
}

Test(expected_waves, leave_the_validated_orbits_their_mesh) {
    for (const char *const *keys = WORDS("separation = 12.3", "separation = 7.2\nmass_ratio = 4",
                                         "separation = 7\nspin1 = 0 0 0.8\nspin2 = 0 0 0.8");
         *keys; keys++) {
        const Expected expected = expected_of(*keys);
        cr_assert(expected.faint == 1 && expected.fast == 1 && expected.lengthening == 1, "%s",
                  *keys);
        cr_assert_eq(expected.l_max, strstr(*keys, "mass_ratio") ? 8 : 4);
    }
}

// With a momentum equal to its mass in each hole, 8% of the flux lies above l = 4.
Test(expected_waves, give_fast_holes_more_modes_and_faint_waves_more_cells) {
    cr_assert_geq(expected_of("separation = 12\nmomentum = 0.5").l_max, 8);
    const Expected very_fast = expected_of("separation = 18\nmomentum = 1");
    cr_assert_eq(very_fast.l_max, 12);
    assert_between(very_fast.fast, 1.5, 2);
    assert_between(expected_of("separation = 4\nmomentum = 0\nmass_ratio = 10").faint, 1.2, 2);
}

// Holes of half the mass ring at 0.75 / M, and their overtones faster.
Test(expected_waves, are_long_only_for_holes_that_will_surely_pass) {
    const Expected passing = expected_of("momentum = 0.11456439\nimpact_parameter = 11");
    cr_assert_eq(passing.lengthening, 2);
    assert_between(passing.first_degree, 1.5 * 50, 2.5 * 50);
    cr_assert_eq(expected_of("momentum = 0.11456439\nimpact_parameter = 9.6").lengthening, 1);
    cr_assert_eq(expected_of("momentum = 0.11456439\nimpact_parameter = 5").lengthening, 1);
}
