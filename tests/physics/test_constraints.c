#include "points.h"

#include <string.h>

enum { NO_DERIVATIVE = -1 };
static const double ERROR = 1e-6;

// A value or a first derivative that enters a constraint, and the norm of the constraint's
// components per unit of it; 0 where that depends on the metric.
typedef struct {
    const char *constraint, *variable;
    int axis;
    double weight_squared;
} Cause;

static const Cause shared_causes[] = {{"div_E", "E_xx", 0, 0},
                                      {"div_B", "B_yz", 1, 0},
                                      {"curl_R1", "R1_y", 0, 2},
                                      {"curl_R2", "R2_yy", 2, 2},
                                      {"d_Omega", "Omega", 1, 1},
                                      {"d_Omega0", "Omega0", 2, 1},
                                      {"dd_Omega", "dOmega_x", 0, 1},
                                      {"d_box_Omega", "box_Omega", 0, 1},
                                      {"null", "box_Omega", NO_DERIVATIVE, 0}};

static void evaluate(const System *system, const Points *p, Real *squares) {
    if (system->second_order)
        damped_constraints(&p->jet, &p->R, squares);
    else
        system->constraints(system, &p->jet, squares);
}

static void expect_satisfied(const System *system, const Points *p) {
    Real squares[MAX_CONSTRAINTS];
    evaluate(system, p, squares);
    for (int c = 0; c < system->constraint_count; c++)
        EXPECT_NEAR(real_sqrt(squares[c]), 0.0, 1e-12, system->constraint_names[c]);
}

// The named constraint per unit of error.
static Real reaction(const System *system, Points p, const Cause *cause) {
    const int v = system_find_variable(system, cause->variable);
    cr_assert_geq(v, 0, "no variable %s", cause->variable);
    *(cause->axis == NO_DERIVATIVE ? &p.jet.u[v] : &p.jet.du[cause->axis][v]) += ERROR;
    Real squares[MAX_CONSTRAINTS];
    evaluate(system, &p, squares);
    for (int c = 0; c < system->constraint_count; c++)
        if (strcmp(system->constraint_names[c], cause->constraint) == 0)
            return real_sqrt(squares[c]) / ERROR;
    return real_of(NAN);
}

static void expect_reactions(const System *system, const Points *p, const Cause *causes,
                             int count) {
    for (const Cause *cause = causes; cause < causes + count; cause++) {
        Real found = reaction(system, *p, cause);
        if (system->second_order && strcmp(cause->constraint, "curl_R2") == 0)
            found *= p->jet.u[DAMPED_CHI];
        if (cause->weight_squared > 0)
            EXPECT_NEAR(found, sqrt(cause->weight_squared), 1e-6, cause->constraint);
        else
            cr_expect(largest(found) > 0.05, "%s does not react", cause->constraint);
    }
}

Test(constraints, of_friedrich_vanish_on_kerr_and_react_to_errors) {
    System *system = friedrich_create();
    cr_assert_eq(system->constraint_count, 12);
    const Cause causes[] = {
        {"metricity", "h_xy", 2, 2}, {"codazzi", "k_xx", 1, 2}, {"gauss", "gamma_xyy", 2, 2}};
    for (int first = 0; first < EVENTS; first += SIMD_WIDTH) {
        const Points p = friedrich_points(first);
        expect_satisfied(system, &p);
        expect_reactions(system, &p, causes, COUNT_OF(causes));
        expect_reactions(system, &p, shared_causes, COUNT_OF(shared_causes));
    }
    free(system);
}

Test(constraints, of_damped_vanish_on_kerr_and_react_to_errors) {
    const DampedOptions options = damped_defaults(60, 1);
    System *system = damped_create(&options);
    const Cause causes[] = {
        {"hamiltonian", "R2_xx", NO_DERIVATIVE, 0}, {"momentum", "K_hat", 1, 4.0 / 9},
        {"Theta", "Theta", NO_DERIVATIVE, 1},       {"Z", "Gamma_y", NO_DERIVATIVE, 0.25},
        {"codazzi", "B_xy", NO_DERIVATIVE, 0},      {"gauss", "E_xy", NO_DERIVATIVE, 0}};
    for (int first = 0; first < EVENTS; first += SIMD_WIDTH) {
        const Points p = damped_points(first);
        expect_satisfied(system, &p);
        expect_reactions(system, &p, causes, COUNT_OF(causes));
        expect_reactions(system, &p, shared_causes, COUNT_OF(shared_causes));
    }
    free(system);
}

// The two are computed apart: one from the Riemann tensor of h, the other from Z4c's Ricci tensor.
Test(constraints, the_hamiltonian_is_the_source_of_theta) {
    Points p = damped_points(0);
    p.jet.ddu[SYM(0, 1)][DAMPED_CHI] += 0.3;
    p.jet.u[DAMPED_K_HAT] += 0.2;
    const DampedSources sources = {.R = p.R};
    Real rate[MAX_VARIABLES], squares[MAX_CONSTRAINTS];
    damped_rhs(&p.jet, field_at(&p.jet, DAMPED_A), &sources, rate);
    damped_constraints(&p.jet, &p.R, squares);
    cr_expect(largest(squares[0]) > 1e-3);
    EXPECT_NEAR(real_sqrt(squares[0]), real_abs(2 * rate[DAMPED_THETA] / p.jet.u[DAMPED_LAPSE]),
                1e-12, "the Hamiltonian constraint");
}
