#include "problems.h"

#include "base/error.h"
#include "driver/problem.h"
#include "support/support.h"

Fixture fixture_create(const char *text, const char *const *overrides) {
    int count = 0;
    while (overrides && overrides[count])
        count++;
    Fixture fixture = {.parameters =
                           parameters_parse(text, "test.par", count, (char *const *)overrides)};
    fixture.problem = problem_create(fixture.parameters);
    if (fixture.problem)
        fixture.refinement = refinement_create(fixture.parameters, fixture.problem);
    if (!parameters_accepted(fixture.parameters) || !fixture.problem)
        fail_test("%s", error_message());
    InitialData *data = fixture.problem->data;
    assert_that(!data->solve || data->solve(data, MPI_COMM_WORLD), "%s", error_message());
    return fixture;
}

void fixture_release(Fixture *fixture) {
    refinement_destroy(fixture->refinement);
    problem_destroy(fixture->problem);
    parameters_destroy(fixture->parameters);
}

Evolution *fixture_start(const Fixture *fixture) {
    Holes holes = holes_from_data(fixture->problem->data);
    Layout *layout = refinement_layout(fixture->refinement, MPI_COMM_WORLD, NULL, &holes, NULL);
    Evolution *evolution = evolution_create(MPI_COMM_WORLD, &fixture->problem->options, layout,
                                            fixture->problem->data->start_time);
    evolution_fill(evolution);
    assert_that(!error_pending(), "%s", error_message());
    return evolution;
}

void advance_by(Evolution *evolution, const StepPlan *plan, double interval) {
    double start = evolution_time(evolution);
    for (int step = 1; step <= plan->steps[0]; step++)
        assert_that(evolution_step(evolution, plan, start + interval * step / plan->steps[0]), "%s",
                    error_message());
}
