#include "base/error.h"
#include "base/numeric.h"
#include "driver/problem.h"
#include "initial_data/round_off.h"
#include "support/support.h"

#include <string.h>

static const char pair[] = "[puncture1]\nmass = 0.5\nposition = 2 0 0\n"
                           "[puncture2]\nmass = 0.5\nposition = -2 0 0\n[time]\nend = 0\n";

static Parameters *pair_with(const char *symmetry, const char *first, const char *second) {
    const char *words[] = {test_text("mesh.symmetry=%s", symmetry), first, second};
    return parameters_parse(pair, "test.par", 1 + !!first + !!second, (char *const *)words);
}

static Domain domain_of(Parameters *parameters) {
    Problem *problem = problem_create(parameters);
    cr_assert(parameters_accepted(parameters), "%s", error_message());
    Domain domain = problem->domain;
    problem_destroy(problem);
    parameters_destroy(parameters);
    return domain;
}

Test(symmetry_choice, auto_finds_the_most_that_the_data_allow) {
    const char *cases[][3] = {
        {"octant", NULL, NULL},
        {"half-turn", "puncture1.momentum=0 0.1 0", "puncture2.momentum=0 -0.1 0"},
        {"quadrant", "puncture1.momentum=0 0 0.1", "puncture2.momentum=0 0 0.1"},
        {"bitant", "puncture1.mass=0.6", NULL},
        {"half-turn-only", "puncture1.spin=0.1 0.1 0", "puncture2.spin=-0.1 -0.1 0"},
        {"none", "puncture1.spin=0.1 0.1 0", NULL},
    };
    for (int i = 0; i < COUNT_OF(cases); i++) {
        const Domain found = domain_of(pair_with("auto", cases[i][1], cases[i][2]));
        const Domain named = domain_of(pair_with(cases[i][0], cases[i][1], cases[i][2]));
        cr_assert(memcmp(found.axis, named.axis, sizeof found.axis) == 0, "%s", cases[i][0]);
    }
}

Test(symmetry_choice, auto_is_the_default_and_takes_axisymmetry_where_it_serves) {
#define FALL "[puncture1]\nmass = 1\nposition = 0 0 2\n[puncture2]\nmass = 1\nposition = 0 0 -2\n"
#define BOX "[refinement]\nbox_level = 1\nbox_upper = 1 1 1\nbox_lower = "
    const struct {
        const char *text;
        AxisKind x, z;
    } cases[] = {{"[binary]\nseparation = 8\n", AXIS_HALF_TURN, AXIS_MIRROR},
                 {"[binary]\nseparation = 8\n[mesh]\nsymmetry = none\n", AXIS_OPEN, AXIS_OPEN},
                 {FALL, AXIS_RADIAL, AXIS_MIRROR},
                 {FALL "spin = 0 0 0.1\n", AXIS_RADIAL, AXIS_OPEN},
                 {FALL BOX "-1 -1 -1\n", AXIS_MIRROR, AXIS_MIRROR},
                 {FALL BOX "-2 -1 -1\n", AXIS_OPEN, AXIS_MIRROR}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        const Domain domain = domain_of(parameters_parse(cases[i].text, "a.par", 0, NULL));
        cr_assert(domain.axis[0] == cases[i].x && domain.axis[2] == cases[i].z, "case %d", i);
    }
}

Test(symmetry_choice, punctures_from_a_flat_slice_have_auto_however_many_they_are) {
    char *words[] = {"data.convention=flat", "puncture3.mass=0.3", "puncture3.position=1 3 0"};
    const Domain three = domain_of(parameters_parse(pair, "a.par", COUNT_OF(words), words));
    cr_assert(three.axis[0] == AXIS_OPEN && three.axis[2] == AXIS_MIRROR);
}

Test(symmetry_choice, a_refusal_names_the_hole_the_key_and_the_mismatch) {
    const char *cases[][3] = {
        {"half-turn", "puncture2.position=-2 1e-7 0",
         "puncture2.position is off by 1e-07 from the image of puncture1, which has -2 0 0; auto "
         "would take bitant"},
        {"half-turn", "puncture2.mass=0.51", "puncture2.mass is off by 0.01"},
        {"quadrant", "puncture1.momentum=-0.1 0 0", "puncture2.momentum is off by 0.1"},
        {"bitant", "puncture2.spin=0.02 0 0", "puncture2.spin is off by 0.04 from its own image"},
        {"axisymmetric", NULL, "puncture1.position is off the z axis by 2"},
        {"bitant", "puncture1.position=2 0 1", "list every hole"},
    };
    for (int i = 0; i < COUNT_OF(cases); i++) {
        Parameters *parameters = pair_with(cases[i][0], cases[i][1], NULL);
        problem_destroy(problem_create(parameters));
        cr_assert_not(parameters_accepted(parameters), "%s", cases[i][2]);
        assert_contains(error_message(), cases[i][2]);
        error_clear();
        parameters_destroy(parameters);
    }
}

// The holes that the code derives from these have other positions, and bare masses.
Test(symmetry_choice, a_refusal_speaks_of_the_keys_and_numbers_that_were_typed) {
    static const char flat[] = "[data]\nconvention = flat\ncentre = 0 0 0\n[time]\nend = 0\n"
                               "[puncture1]\nhorizon_mass = 0.5\nposition = 4 0 0\n"
                               "[puncture2]\nhorizon_mass = 0.5\nposition = -4 0 0\n";
    static const char binary[] = "[binary]\nseparation = 8\n";
    const char *cases[][4] = {
        {flat, "half-turn", "puncture2.horizon_mass=0.6", "puncture2.horizon_mass is off by 0.1"},
        {flat, "half-turn", "puncture2.position=-4.5 0 0",
         "off by 0.5 from the image of puncture1, which has -4 0 0"},
        {flat, "bitant", "puncture2.dimensionless_spin=0.1 0 0",
         "puncture2.dimensionless_spin is off by 0.2"},
        {binary, "half-turn", "binary.mass_ratio=2", "binary.mass_ratio is off by 1"},
        {binary, "half-turn", "binary.spin1=0 0 0.3", "binary.spin2 is off by 0.3"},
        {binary, "bitant", "binary.spin2=0.3 0 0", "binary.spin2 is off the z axis by 0.3"},
        {binary, "octant", "binary.mass_ratio=1", "orbit about z; auto would take half-turn"},
    };
    for (int i = 0; i < COUNT_OF(cases); i++) {
        const char *words[] = {test_text("mesh.symmetry=%s", cases[i][1]), cases[i][2]};
        Parameters *parameters = parameters_parse(cases[i][0], "a.par", 2, (char *const *)words);
        problem_destroy(problem_create(parameters));
        cr_assert_not(parameters_accepted(parameters), "%s", cases[i][3]);
        assert_contains(error_message(), cases[i][3]);
        error_clear();
        parameters_destroy(parameters);
    }
}

Test(symmetry_choice, round_off_is_removed_in_any_units_and_nothing_else_is) {
    Random random = {3};
    for (int trial = 0; trial < 100; trial++) {
        const double m = pow(10, random_between(&random, -3, 3));
        const double r = m * random_between(&random, 1, 50), turn = random_between(&random, 0, 3);
        InitialData data = {.puncture_count = 2};
        for (int i = 0; i < 2; i++) {
            const double angle = turn + i * M_PI;
            data.punctures[i] = (Puncture){.mass = i ? nextafter(m, 0) : m,
                                           .position = {r * cos(angle), r * sin(angle), r * 1e-16},
                                           .spin = {0, 0, m * m * (0.5 + i * 1e-9)}};
        }
        punctures_remove_round_off(data.punctures, data.puncture_count);
        const Puncture *first = data.punctures, *second = first + 1;
        assert_close(second->mass, m, 0);
        assert_close(second->position[0], -r * cos(turn), 0);
        assert_close(second->position[1], -r * sin(turn), 0);
        assert_close(first->position[2], 0, 0);
        assert_close((second->spin[2] - first->spin[2]) / (m * m), 1e-9, 1e-15);
    }
}
