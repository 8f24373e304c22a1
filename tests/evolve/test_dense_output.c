#include "evolve/dense_output.h"
#include "support/support.h"

// The five arrays of an RK4 step of y' = y^2, whose solution is y / (1 - y t).
static void step_arrays(double y, double h, double arrays[5]) {
    arrays[0] = y;
    arrays[1] = y + h / 2 * y * y;
    arrays[2] = y + h / 2 * arrays[1] * arrays[1];
    arrays[3] = y + h * arrays[2] * arrays[2];
    arrays[4] = y + h / 6 *
                        (y * y + 2 * arrays[1] * arrays[1] + 2 * arrays[2] * arrays[2] +
                         arrays[3] * arrays[3]);
}

static double stage_error(double h, double start, double length, int stage) {
    double coarse[5], fine[5], weights[5], blend = 0;
    step_arrays(1, h, coarse);
    step_arrays(1 / (1 - start * h), length * h, fine);
    dense_output_weights(start, length, stage, weights);
    for (int i = 0; i < 5; i++)
        blend += weights[i] * coarse[i];
    return fabs(blend - fine[stage]);
}

Test(dense_output, buffers_match_the_fine_stages_to_fourth_order) {
    for (int count = 2; count <= 3; count++)
        for (int stage = 0; stage < 4; stage++)
            assert_at_least(convergence_order(stage_error(0.004, 1.0 / count, 1.0 / count, stage),
                                              stage_error(0.002, 1.0 / count, 1.0 / count, stage),
                                              2),
                            3.9, "stage %d of %d substeps", stage, count);
}

Test(dense_output, levels_that_share_a_step_share_its_stages) {
    for (int stage = 0; stage < 4; stage++)
        assert_at_most(stage_error(0.1, 0, 1, stage), 1e-14);
}
