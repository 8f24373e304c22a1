#include "base/error.h"
#include "base/numeric.h"
#include "driver/horizon_search.h"
#include "driver/problem.h"
#include "physics/tensor.h"
#include "physics/variables.h"
#include "support/support.h"

#include <string.h>

// Schwarzschild's slice of time symmetry in isotropic coordinates, with its horizon at r = 2.
static const double MASS = 4;
static void fill_hole(const InitialData *data, int count, const double (*x)[3], double *all) {
    (void)data;
    memset(all, 0, sizeof *all * count * DAMPED_VARIABLES);
    for (int i = 0; i < count; i++) {
        double *u = all + (size_t)i * DAMPED_VARIABLES;
        u[DAMPED_CHI] = pow(1 + MASS / (2 * sqrt(dot(x[i], x[i]))), -4);
        u[DAMPED_LAPSE] = u[DAMPED_CURVATURE + CURVATURE_OMEGA] = 1;
        FOR_AXES (a)
            u[DAMPED_G + SYM(a, a)] = 1;
    }
}

static bool near_hole(BlockId block, const void *context) {
    (void)context;
    return block.level == 0 && block.at[0] + block.at[1] + block.at[2] == 0;
}

// Each rank is given another first guess, so each alone would take another number of steps.
TestOnRanks(horizons_search, keeps_ranks_in_step_that_would_decide_differently, 1, 3) {
    Parameters *parameters =
        parameters_parse("[data]\nscri_radius = 10\n[mesh]\nsymmetry = octant\nblock_cells = 8\n"
                         "half_width = 16\nroot_blocks = 4\n[time]\nend = 0\n",
                         "hole.par", 0, NULL);
    Problem *problem = problem_create(parameters);
    assert_that(parameters_accepted(parameters), "%s", error_message());
    problem->data->fill = fill_hole;
    Layout *layout = layout_grow(MPI_COMM_WORLD, &problem->domain, near_hole, NULL);
    Evolution *evolution = evolution_create(MPI_COMM_WORLD, &problem->options, layout, 0);
    evolution_fill(evolution);

    int rank = 0;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    const InitialData data = {.puncture_count = 1, .punctures = {{.mass = MASS}}};
    HorizonTracker *tracker = tracker_create(&data, 0xff, 6);
    tracker->horizons.at[0].radius = 2.2 + 20 * rank;
    horizons_search(MPI_COMM_WORLD, evolution, tracker, 0);

    assert_that(tracker_remnant(tracker) != NULL);
    double mass = tracker_remnant(tracker)->last.mass, first_mass = mass;
    MPI_Bcast(&first_mass, 1, MPI_DOUBLE, 0, MPI_COMM_WORLD);
    assert_close(mass, first_mass, 0);
    assert_relative(mass, MASS, 1e-4);
    tracker_destroy(tracker);
    evolution_destroy(evolution);
    problem_destroy(problem);
    parameters_destroy(parameters);
}
