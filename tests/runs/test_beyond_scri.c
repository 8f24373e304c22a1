// The paper's central claim: what happens beyond Scri reaches the physical region only through the
// discretisation's error. And the guards that keep the grid's edge out of it.
#include "base/error.h"
#include "base/memory.h"
#include "base/numeric.h"
#include "driver/problem.h"
#include "runs/exact_runs.h"

MPI_SUITE(beyond_scri);

typedef struct {
    const char *parameters;
    int block_cells[2];
    double steps_per_block_cell, duration;
} Scenario;

// The fields of a uniform mesh, as [block][variable][cell].
typedef struct {
    const double *values;
    int blocks, variables, cells, Omega_index;
} Fields;

static bool never(BlockId block, const void *context) {
    (void)block, (void)context;
    return false;
}

static Fields read_fields(const Problem *problem, const Evolution *evolution) {
    Fields fields = {NULL, evolution_layout(evolution)->levels[0].count, problem->system->variables,
                     domain_cells_per_block(&problem->domain), problem->system->Omega_index};
    size_t size = (size_t)fields.variables * fields.cells;
    double *values = test_keep(NEW(double, size *(size_t)fields.blocks));
    for (int block = 0; block < fields.blocks; block++)
        evolution_read_block(evolution, 0, block, values + block * size);
    fields.values = values;
    return fields;
}

// All variants take the same steps, so that nothing but the change tells them apart.
static Fields evolve(const Scenario *scenario, int block_cells, const char *change) {
    char *overrides[] = {test_keep(text_format("mesh.block_cells=%d", block_cells)),
                         test_keep(text_format("time.end=%g", scenario->duration)),
                         test_keep(text_format("%s", change))};
    Parameters *parameters = parameters_parse(scenario->parameters, "test", 3, overrides);
    Problem *problem = problem_create(parameters);
    bool accepted = parameters_accepted(parameters);
    assert_that(accepted, "%s", error_message());
    InitialData *data = problem->data;
    assert_that(!data->solve || data->solve(data, MPI_COMM_WORLD));
    Layout *layout = layout_grow(MPI_COMM_WORLD, &problem->domain, never, NULL);
    Evolution *evolution =
        evolution_create(MPI_COMM_WORLD, &problem->options, layout, data->start_time);
    evolution_fill(evolution);
    int steps = (int)(scenario->steps_per_block_cell * block_cells);
    for (int step = 1; step <= steps; step++)
        assert_that(evolution_step(evolution, &(StepPlan){{steps}},
                                   data->start_time + scenario->duration * step / steps),
                    "%s", change);
    Fields fields = read_fields(problem, evolution);
    evolution_destroy(evolution);
    problem_destroy(problem);
    parameters_destroy(parameters);
    return fields;
}

typedef struct {
    double physical, beyond;
} Difference;

static Difference difference(Fields a, Fields b) {
    Difference largest = {0, 0};
    for (int block = 0; block < a.blocks; block++)
        for (int cell = 0; cell < a.cells; cell++) {
            size_t first = (size_t)block * a.variables * a.cells + cell;
            double Omega = a.values[first + (size_t)a.Omega_index * a.cells];
            double *region = Omega < 0 ? &largest.beyond : &largest.physical;
            for (size_t i = first; i < first + (size_t)a.variables * a.cells; i += a.cells)
                *region = larger(*region, fabs(a.values[i] - b.values[i]));
        }
    return largest;
}

static void check_changes_converge_away(const Scenario *scenario, const char *const *changes) {
    const int *cells = scenario->block_cells;
    const char *freeze = "beyond_scri.treatment=freeze";
    const Fields frozen[2] = {evolve(scenario, cells[0], freeze),
                              evolve(scenario, cells[1], freeze)};
    for (; *changes; changes++) {
        Difference coarse = difference(frozen[0], evolve(scenario, cells[0], *changes));
        Difference fine = difference(frozen[1], evolve(scenario, cells[1], *changes));
        double order = convergence_order(coarse.physical, fine.physical, 1.0 * cells[1] / cells[0]);
        assert_at_least(order, 4, "%s", *changes);
        assert_at_least(fine.beyond, 1000 * fine.physical, "%s must matter beyond Scri", *changes);
    }
}

#define OTHER_TREATMENTS                                                                           \
    "beyond_scri.treatment=advect", "beyond_scri.treatment=mixed", "beyond_scri.treatment=relax"

Test(beyond_scri, treatments_and_spoiled_data_converge_away_on_a3) {
    const Scenario a3 = {"[data]\nkind = a3\n[mesh]\nkilling = xy\n", {16, 32}, 1, 0.5};
    check_changes_converge_away(
        &a3, WORDS(OTHER_TREATMENTS, "exact.spoil=0.5", "beyond_scri.omega_on=0"));
}

Test(beyond_scri, treatments_converge_away_in_the_cylinder) {
    const Scenario cylinder = {
        "[data]\nkind = minkowski\n[mesh]\nsymmetry = octant\n", {12, 16}, 0.25, 0.1};
    check_changes_converge_away(&cylinder, WORDS(OTHER_TREATMENTS));
}

Test(beyond_scri, treatments_converge_away_for_the_damped_system_in_its_default_layer) {
    const Scenario wave = {"[data]\nkind = wave\nscri_radius = 1\n[wave]\nradius = 0.4\n"
                           "[mesh]\nsymmetry = axisymmetric\n",
                           {24, 48},
                           0.5,
                           0.04};
    check_changes_converge_away(&wave, WORDS(OTHER_TREATMENTS));
}

// Beyond the inner Scri, advection points towards the centre. What leaks in from there falls faster
// than the scheme's own error, at orders of 7 to 10 up to 24 cells, so the order has no upper
// bound.
Test(inner_scri, the_constraints_converge_with_advection_and_with_relaxation) {
    const char *const *treatment =
        WORDS("beyond_scri.treatment=advect", "beyond_scri.treatment=relax");
    for (; *treatment; treatment++) {
        const char *const *changes = WORDS(*treatment, "time.end=0.125", "horizons.every=0");
        const json_t *coarse = summary_of("kruskal", 8, changes);
        const json_t *fine = summary_of("kruskal", 12, changes);
        assert_at_least(order_between(coarse, fine, "constraints.total.l2", 1.5), 5, "%s",
                        *treatment);
    }
}

Test(grid_edge, must_lie_where_alpha_is_zero) {
    const char *const changes[] = {"mesh.half_width=0.9", "mesh.half_width=1.5",
                                   "beyond_scri.omega_off=-0.9"};
    for (int i = 0; i < COUNT_OF(changes); i++) {
        Outcome outcome = run_shipped("a3", 8, WORDS(changes[i]));
        assert_exit(outcome, 2);
        assert_contains(outcome.errors, "alpha = 0");
    }
}

// Beyond timelike infinity the next copy of flat space opens, and its Scri moves outward.
Test(grid_edge, stops_the_run_if_the_physical_region_reaches_it) {
    Outcome outcome =
        run_shipped("minkowski", 8,
                    WORDS("refinement.box_level=0", "beyond_scri.treatment=advect", "time.end=6"));
    assert_exit(outcome, 3);
    assert_contains(outcome.errors, "the physical region reached the grid's edge");
    assert_contains(json_text_at(summary_read(scratch_path("run")), "status"), "failed");
}
