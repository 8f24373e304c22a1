#include "driver/run_state.h"

#include "base/error.h"
#include "base/log.h"
#include "base/memory.h"
#include "base/numeric.h"
#include "base/ranks.h"
#include "base/warnings.h"
#include "evolve/step_plan.h"
#include "monitors/mesh_errors.h"

#include <stdio.h>
#include <string.h>

#define REGRID_HEADER                                                                              \
    "# One row an interval. `withheld` counts the levels given up for memory; the later\n"         \
    "# columns are the blocks that each criterion asked to split.\n"                               \
    "# time changed levels blocks leaves withheld"
#define LEVELS_FILE "levels.log"
#define LEVELS_HEADER                                                                              \
    "# One row for each level in each interval: its largest gradient indicator at the start,\n"    \
    "# the seconds, summed over the ranks, that its steps took, and its estimated error in each\n" \
    "# unit of time.\n"                                                                            \
    "# time level spacing blocks leaves steps indicator seconds error\n"

static bool repeats_record(const Run *run, long interval) {
    bool repeats = run->setup.replay && replay_holds(run->setup.replay, interval, &run->scene.holes,
                                                     (const double(*)[3])run->scene.punctures);
    ranks_agree(run->comm, &repeats, sizeof repeats);
    return repeats;
}

// A replay that has left its record plans as the recorded run would, so that the steps still scale.
static StepPlan own_steps(const Run *run, double length) {
    const double scale = run->setup.replay ? fmax(replay_refinement(run->setup.replay), 1) : 1;
    const int multiple = parameter_integer(run->parameters, "time.step_multiple");
    return step_plan_scaled(evolution_plan_steps(run->evolution, length / scale, multiple), scale);
}

static Layout *wanted_layout(const Run *run, long interval, bool repeats,
                             RefinementReport *report) {
    Task previous = timer_switch(TASK_REGRID);
    Layout *layout = repeats ? replay_layout(run->setup.replay, interval)
                             : refinement_layout(run->setup.refinement, run->comm, run->evolution,
                                                 &run->scene.holes, report);
    timer_switch(previous);
    return layout;
}

static void warn_of_budget(const Run *run, const RefinementReport *report) {
    if (report->hole_levels_withheld > 0)
        warning_raise("hole levels withheld",
                      "at t = %g the memory budget withholds the holes' finest %d levels, and all "
                      "refinement away from them; use more nodes or raise refinement.memory_budget",
                      run_elapsed(run), report->hole_levels_withheld);
    else if (report->levels_withheld > 0)
        warning_raise("levels withheld",
                      "at t = %g the memory budget withholds at least %d of the levels asked for "
                      "away from holes, so the waves are less accurate; use more nodes or raise "
                      "refinement.memory_budget",
                      run_elapsed(run), report->levels_withheld);
}

static bool fill_mesh(Run *run, Layout *layout) {
    Task previous = timer_switch(TASK_INITIAL_DATA);
    if (run->evolution)
        evolution_destroy(run->evolution);
    run->evolution =
        evolution_create(run->comm, &run->setup.problem->options, layout, run->scene.time);
    if (error_agree(run->comm))
        evolution_fill(run->evolution);
    timer_switch(previous);
    return error_agree(run->comm);
}

bool run_first_mesh(Run *run) {
    RefinementReport report = {0};
    // The gradients can ask for one more level each time that they see the data better resolved.
    for (int round = 0; round < MAX_LEVELS; round++) {
        Layout *layout = wanted_layout(run, FIRST_SLICE, run->setup.replay != NULL, &report);
        if (!layout)
            return false;
        if (run->evolution && layout_equal(layout, evolution_layout(run->evolution))) {
            layout_destroy(layout);
            break;
        }
        if (!fill_mesh(run, layout))
            return false;
    }
    warn_of_budget(run, &report);
    const Layout *layout = evolution_layout(run->evolution);
    replay_record_blocks(run->output, run->setup.problem, FIRST_SLICE, layout);
    log_info("Mesh: leaf blocks %d, levels %d, spacing from %.4g to %.4g",
             layout_leaf_count(layout), layout->level_count, domain_spacing(&layout->domain, 0),
             domain_spacing(&layout->domain, layout->level_count - 1));
    return true;
}

bool run_regrid(Run *run, Regrid *regrid) {
    long interval = run->scene.interval;
    regrid->repeats = repeats_record(run, interval);
    Layout *wanted = wanted_layout(run, interval, regrid->repeats, &regrid->report);
    if (!wanted)
        return false;
    warn_of_budget(run, &regrid->report);
    Task previous = timer_switch(TASK_REGRID);
    regrid->changed = !layout_equal(wanted, evolution_layout(run->evolution));
    if (regrid->changed) {
        replay_record_blocks(run->output, run->setup.problem, interval, wanted);
        evolution_regrid(run->evolution, wanted);
    } else {
        layout_destroy(wanted);
    }
    double length = regrid->end - regrid->begin;
    regrid->plan = regrid->repeats ? replay_steps(run->setup.replay, interval, length)
                                   : own_steps(run, length);
    ranks_agree(run->comm, &regrid->plan, sizeof regrid->plan);
    regrid->cost_before = cost_measure(&run->meter, run->comm, run->evolution);
    timer_switch(previous);
    return error_agree(run->comm);
}

static void log_criteria(const Run *run, const Regrid *regrid) {
    const Layout *layout = evolution_layout(run->evolution);
    const RefinementReport *report = &regrid->report;
    int blocks = 0;
    for (int level = 0; level < layout->level_count; level++)
        blocks += layout->levels[level].count;
    char *line =
        text_format("%.10g %d %d %d %d %d", regrid->begin - run->setup.problem->data->start_time,
                    regrid->changed, layout->level_count, blocks, layout_leaf_count(layout),
                    report->levels_withheld);
    // Named in each row, since a restart may change the criteria.
    for (int c = 0; c < report->criterion_count; c++) {
        char *longer = text_format("%s %s=%d", line, report->names[c], report->asked[c]);
        free(line);
        line = longer;
    }
    output_line(run->output, "regrid.log", REGRID_HEADER " criterion=blocks ...\n", line);
    free(line);
}

// A log that release 0.2 or 0.1 began has no errors, and all rows of a table must be alike.
static bool log_lacks_errors(const Run *run) {
    char *path = text_format("%s/" LEVELS_FILE, run->directory), head[512] = "";
    FILE *file = output_is_writer(run->output) ? fopen(path, "r") : NULL;
    if (file) {
        head[fread(head, 1, sizeof head - 1, file)] = '\0';
        fclose(file);
    }
    free(path);
    return strstr(head, " indicator seconds\n") != NULL;
}

static double level_error(const Run *run, int level) {
    int i = 0;
    while (monitors[i] != &mesh_errors_monitor)
        i++;
    return mesh_errors_latest(run->monitor_states[i], level);
}

void run_log_regrid(const Run *run, const Regrid *regrid) {
    const Layout *layout = evolution_layout(run->evolution);
    replay_record_steps(run->output, run->scene.interval - 1, regrid->end - regrid->begin, layout,
                        &regrid->plan);
    log_criteria(run, regrid);
    Cost cost = cost_measure(&run->meter, run->comm, run->evolution);
    const bool lacks_errors = log_lacks_errors(run);
    for (int level = 0; level < layout->level_count; level++) {
        int leaves = 0;
        for (int block = 0; block < layout->levels[level].count; block++)
            leaves += layout->levels[level].is_leaf[block];
        char *line = text_format(
            "%.10g %d %.6g %d %d %d %.4g %.4g %.3g",
            regrid->begin - run->setup.problem->data->start_time, level,
            domain_spacing(&layout->domain, level), layout->levels[level].count, leaves,
            regrid->plan.steps[level], regrid->repeats ? NAN : regrid->report.indicator[level],
            cost.level_seconds[level] - regrid->cost_before.level_seconds[level],
            level_error(run, level));
        if (lacks_errors)
            *strrchr(line, ' ') = '\0';
        output_line(run->output, LEVELS_FILE, LEVELS_HEADER, line);
        free(line);
    }
}
