#include "app/run_state.h"

#include "base/error.h"

static Layout *wanted_layout(const Run *run, RefinementReport *report) {
    Task previous = timer_switch(TASK_REGRID);
    Layout *layout = refinement_layout(run->setup.refinement, run->comm, run->evolution,
                                       &run->scene.holes, report);
    timer_switch(previous);
    return layout;
}

bool run_first_mesh(Run *run) {
    // The gradients can ask for one more level each time that they see the data better resolved.
    for (int round = 0; round < MAX_LEVELS; round++) {
        RefinementReport report = {0};
        Layout *layout = wanted_layout(run, &report);
        if (!layout)
            return false;
        if (run->evolution && layout_equal(layout, evolution_layout(run->evolution))) {
            layout_destroy(layout);
            break;
        }
        Task previous = timer_switch(TASK_INITIAL_DATA);
        if (run->evolution)
            evolution_destroy(run->evolution);
        run->evolution = evolution_create(run->comm, run->setup.problem, layout, run->scene.time);
        if (error_agree(run->comm))
            evolution_fill(run->evolution);
        timer_switch(previous);
        if (!error_agree(run->comm))
            return false;
    }
    return true;
}

bool run_next_mesh(Run *run, double length, StepPlan *plan) {
    RefinementReport report = {0};
    Layout *layout = wanted_layout(run, &report);
    if (!layout)
        return false;
    Task previous = timer_switch(TASK_REGRID);
    if (layout_equal(layout, evolution_layout(run->evolution)))
        layout_destroy(layout);
    else
        evolution_regrid(run->evolution, layout);
    *plan = evolution_plan_steps(run->evolution, length,
                                 parameter_integer(run->parameters, "time.step_multiple"));
    timer_switch(previous);
    return error_agree(run->comm);
}
