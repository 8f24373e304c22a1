#include "base/numeric.h"
#include "driver/problem.h"
#include "monitors/constraints_norms.h"
#include "physics/tensor.h"
#include "physics/variables.h"
#include "support/support.h"

#include <string.h>

enum { MOMENTUM = 1, THETA = 2 }; // their places among the constraints
static const double SCRI = 10;

static const char *const flat_space = "[data]\nscri_radius = 10\n"
                                      "[mesh]\nsymmetry = octant\nblock_cells = 8\n"
                                      "[time]\nend = 0\n";

// Theta = r^2, with Scri in its place and a flat metric.
static void fill_known(const InitialData *data, int count, const double (*x)[3], double *all) {
    (void)data;
    memset(all, 0, sizeof *all * count * DAMPED_VARIABLES);
    for (int i = 0; i < count; i++) {
        double *u = all + (size_t)i * DAMPED_VARIABLES;
        u[DAMPED_CHI] = u[DAMPED_LAPSE] = 1;
        FOR_AXES (a)
            u[DAMPED_G + SYM(a, a)] = 1;
        u[DAMPED_THETA] = dot(x[i], x[i]);
        u[DAMPED_CURVATURE + CURVATURE_OMEGA] = 1 - dot(x[i], x[i]) / square(SCRI);
    }
}

// The same, with NaNs around one point.
static const double spoiled[3] = {1, 1, 1};
static void fill_spoiled(const InitialData *data, int count, const double (*x)[3], double *all) {
    fill_known(data, count, x, all);
    for (int i = 0; i < count; i++)
        if (distance(x[i], spoiled) < 0.6)
            all[i * DAMPED_VARIABLES + DAMPED_THETA] = NAN;
}

// Two more levels at the centre, where a mean over cells would be far from one over volume.
static bool at_centre(BlockId block, const void *context) {
    (void)context;
    return block.level < 2 && block.at[0] + block.at[1] + block.at[2] == 0;
}

static ConstraintNorms
norms_of(void (*fill)(const InitialData *, int, const double (*)[3], double *), Holes holes) {
    Parameters *parameters = parameters_parse(flat_space, "flat.par", 0, NULL);
    Problem *problem = problem_create(parameters);
    assert_that(parameters_accepted(parameters));
    problem->data->fill = fill;
    Layout *layout = layout_grow(MPI_COMM_WORLD, &problem->domain, at_centre, NULL);
    Evolution *evolution = evolution_create(MPI_COMM_WORLD, &problem->options, layout, 0);
    evolution_fill(evolution);
    const ConstraintNorms norms =
        constraint_norms(MPI_COMM_WORLD, evolution, problem->system, &holes, 1);
    evolution_destroy(evolution);
    problem_destroy(problem);
    parameters_destroy(parameters);
    return norms;
}

// The root mean square of r^2 between a radius and Scri.
static double over_shell(double inner) {
    return sqrt(3 * (pow(SCRI, 7) - pow(inner, 7)) / (7 * (pow(SCRI, 3) - pow(inner, 3))));
}

TestOnRanks(constraint_norms, cover_the_volume_between_holes_and_scri, 1, 3) {
    const ConstraintNorms whole = norms_of(fill_known, (Holes){0});
    assert_relative(whole.each[THETA].l2, over_shell(0), 0.015);
    assert_between(whole.each[THETA].max, 0.97 * square(SCRI), square(SCRI));
    // With K = 2 Theta and no shear, the momentum constraint is 2 grad(K) / 3, of size 8 r / 3.
    assert_relative(whole.each[MOMENTUM].l2, 8. / 3 * sqrt(0.6) * SCRI, 0.015);
    double squares = 0;
    for (int c = 0; c < MAX_CONSTRAINTS; c++)
        squares += square(whole.each[c].l2);
    assert_relative(whole.total.l2, sqrt(squares), 1e-12);

    const Holes with_mass = {1, {{.mass = 4}}}, with_horizon = {1, {{.mass = 4, .radius = 6}}};
    assert_relative(norms_of(fill_known, with_mass).each[THETA].l2, over_shell(5), 0.015);
    assert_relative(norms_of(fill_known, with_horizon).each[THETA].l2, over_shell(7.5), 0.015);
    assert_close(norms_of(fill_known, (Holes){1, {{.mass = SCRI}}}).total.l2, 0, 0);
}

TestOnRanks(constraint_norms, show_a_nan_unless_it_is_in_a_hole, 1, 3) {
    const ConstraintNorms norms = norms_of(fill_spoiled, (Holes){0});
    assert_that(isnan(norms.total.l2) && isnan(norms.total.max));
    assert_that(isnan(norms.each[THETA].l2) && isnan(norms.each[THETA].max));
    assert_that(isfinite(norms_of(fill_spoiled, (Holes){1, {{.mass = 4}}}).total.max));
}

static const json_t *run_flat_space(const char *directory, const char *cells, const char *end) {
    const Outcome outcome =
        RUN_NULLFOREST(1, "run", scratch_write("flat.par", flat_space), cells, end,
                       "time.interval=0.125", test_text("output.directory=%s", directory));
    assert_exit(outcome, 0);
    return summary_read(scratch_path(directory));
}

Test(constraint_norms, are_written_at_intervals_and_at_the_end) {
    const json_t *summary = run_flat_space("run", "mesh.block_cells=8", "time.end=0.375");
    const Table table = table_read(scratch_path("run/constraints.asc"));
    cr_assert_eq(table.rows, 3);
    cr_assert_eq(table.columns, 33);
    assert_close(table_at(table, 1, 0), 0.25, 1e-12);
    assert_close(json_number_at(summary, "constraints.time"), 0.375, 1e-12);
    assert_relative(table_at(table, -1, 1), json_number_at(summary, "constraints.total.l2"), 1e-9);
    assert_relative(table_at(table, -1, 8), json_number_at(summary, "constraints.Theta.max"), 1e-9);
    assert_contains(contents_of(scratch_path("run/constraints.asc"), NULL), "column 9 = Theta_max");
}

Test(constraint_norms, of_exact_data_converge_at_sixth_order) {
    const json_t *coarse = run_flat_space("coarse", "mesh.block_cells=12", "time.end=0");
    const json_t *fine = run_flat_space("fine", "mesh.block_cells=18", "time.end=0");
    assert_between(convergence_order(json_number_at(coarse, "constraints.total.l2"),
                                     json_number_at(fine, "constraints.total.l2"), 1.5),
                   5.5, 6.5);
}

// A power of two changes no digit, so the two meshes and their errors are the same.
Test(constraint_norms, are_printed_in_units_of_the_mass) {
    const char *file = scratch_write(
        "hole.par",
        "[data]\nconvention = hyperboloidal\nmax_l = 6\n[mesh]\nsymmetry = axisymmetric\n");
    double scaled[2][2], plain[2];
    for (int i = 0; i < 2; i++) {
        const double mass = i ? 64 : 1;
        assert_exit(RUN_NULLFOREST(1, "run", file, test_text("puncture1.mass=%g", mass),
                                   test_text("data.scri_radius=%g", 40 * mass),
                                   test_text("time.end=%g", mass / 8), "output.overwrite=yes"),
                    0);
        const json_t *summary = summary_read(scratch_path("runs/hole"));
        scaled[i][0] = json_number_at(summary, "constraints_in_mass_units.l2");
        scaled[i][1] = json_number_at(summary, "constraints_in_mass_units.max");
        plain[i] = json_number_at(summary, "constraints.total.l2");
    }
    assert_relative(scaled[1][0], scaled[0][0], 1e-5);
    assert_relative(scaled[1][1], scaled[0][1], 1e-5);
    assert_at_most(plain[1], plain[0] / 60);
}
