#include "refinement/trials.h"

#include "base/numeric.h"
#include "base/threads.h"
#include "evolve/step_plan.h"
#include "parameters/record.h"

// Splitting a block divides a smooth field's error by 2^7, but that of noise by less.
static const double GAIN_OF_A_LEVEL = 32;
// No mesh is built whose fields would take this many times the memory of the run's.
static const double MOST_GROWTH = 500;

typedef struct {
    double finer, coarser;
} Steps;

static Steps steps_of_hole_levels(double value, const Problem *problem) {
    (void)problem;
    return (Steps){fmin(value + 1, MAX_LEVELS - 1), fmax(value - 1, 1 - MAX_LEVELS)};
}

// The balance between neighbours already gives each level a reach of up to two blocks.
static Steps steps_of_reach(double value, const Problem *problem) {
    return (Steps){fmin(1.5 * fmax(value, 2 * problem->hole_width), 100), value / 1.5};
}

static Steps steps_of_wave_width(double value, const Problem *problem) {
    (void)problem;
    return (Steps){value / 2, fmin(2 * value, 1e4)};
}

static const struct {
    const char *key, *place;
    Steps (*steps)(double value, const Problem *problem);
} tuned[TUNED_KEYS] = {
    {"refinement.hole_levels", "at the holes", steps_of_hole_levels},
    {"refinement.reach", "between the levels", steps_of_reach},
    {"refinement.wave_width", "in the wave zone", steps_of_wave_width},
    {"refinement.max_level", "on the finest level", NULL},
    {"refinement.hole_margin", "around the holes", NULL},
    {"refinement.heavy_hole_factor", "at the heavier holes", NULL},
    {"refinement.between_width", "between the holes", NULL},
    {"refinement.wide_separation", "in the wave zone", NULL},
    {"refinement.scri_width", "on the way to Scri", NULL},
    {"refinement.box_level", "in the box", NULL},
};

double to_three_digits(double value) {
    char *text = text_format("%.3g", value);
    const double rounded = strtod(text, NULL);
    free(text);
    return rounded;
}

// Without a key, that of the parameters as they are.
static Refinement *refinement_with(const Record *record, const Problem *problem, const char *key,
                                   double value) {
    Parameters *parameters = record_parse(record, "");
    if (key)
        parameters_override_number(parameters, key, value);
    Refinement *refinement = refinement_create(parameters, problem);
    parameters_destroy(parameters);
    return refinement;
}

Trials trials_create(const Parameters *parameters, const Problem *problem) {
    Trials trials = {.problem = problem,
                     .step_multiple = parameter_integer(parameters, "time.step_multiple")};
    if (problem->data->puncture_count == 0 || *parameter_text(parameters, "refinement.replay"))
        return trials;
    Record record = record_of(parameters);
    Parameters *defaults = parameters_parse("", "", 0, NULL);
    refinement_destroy(refinement_create(defaults, problem)); // which settles them
    trials.unchanged = refinement_with(&record, problem, NULL, 0);
    for (int k = 0; k < TUNED_KEYS; k++) {
        const char *key = tuned[k].key;
        const double from = parameter_real(parameters, key);
        const Steps steps = tuned[k].steps ? tuned[k].steps(from, problem) : (Steps){from, from};
        const double values[3] = {to_three_digits(parameter_real(defaults, key)),
                                  to_three_digits(steps.finer), to_three_digits(steps.coarser)};
        for (int i = 0; i < 3; i++)
            if (values[i] != to_three_digits(from) && (i == 0 || values[i] != values[0]))
                trials.at[trials.count++] = (Trial){
                    key,       tuned[k].place, from,
                    values[i], values[0],      refinement_with(&record, problem, key, values[i])};
    }
    parameters_destroy(defaults);
    record_release(&record);
    return trials;
}

void trials_release(Trials *trials) {
    for (int t = 0; t < trials->count; t++)
        refinement_destroy(trials->at[t].refinement);
    if (trials->unchanged)
        refinement_destroy(trials->unchanged);
}

typedef struct {
    const Trials *trials;
    const Holes *holes;
    double elapsed;
    const Layout *present;
    const Truncation *truncation;
    double *frequencies[MAX_LEVELS]; // of each present block
    // What the unchanged keys ask for. Unlike the present mesh, it knows nothing of the fields.
    Layout *asked;
} Slice;

// NULL if it is too large to build.
static Layout *layout_of(const Slice *slice, const Refinement *refinement) {
    const Problem *problem = slice->trials->problem;
    const double bytes = (double)sizeof(double) * problem->system->variables *
                         domain_cells_per_block(&problem->domain) *
                         layout_leaf_count(slice->present);
    RefinementReport report;
    Layout *layout = refinement_forecast(refinement, 1, MOST_GROWTH * bytes, slice->holes,
                                         slice->elapsed, &report);
    if (!layout || report.levels_withheld == 0)
        return layout;
    layout_destroy(layout);
    return NULL;
}

static bool is_split(const Layout *layout, BlockId block) {
    const int index = layout_find(layout, block);
    return index >= 0 && !layout->levels[block.level].is_leaf[index];
}

// Of the block and all within it, on the present mesh as the trial would change it. `inherited` is
// for a block that does not exist yet.
// NOLINTNEXTLINE(misc-no-recursion): once for each level
static double error_within(const Slice *slice, const Layout *trial, BlockId block,
                           double inherited) {
    const int index = layout_find(slice->present, block);
    const double own = index < 0 ? inherited : slice->truncation->blocks[block.level][index].rate;
    const bool changes = is_split(trial, block) != is_split(slice->asked, block);
    if (!is_split(changes ? trial : slice->present, block))
        return own;
    const int children = block_child_count(&trial->domain);
    double sum = 0;
    for (int c = 0; c < children; c++)
        sum += error_within(slice, trial, block_child(&trial->domain, block, c),
                            own / (children * GAIN_OF_A_LEVEL));
    return sum;
}

// A level that reaches farther out meets faster light, and so needs more steps.
static double cost_of(const Slice *slice, const Layout *layout) {
    const Problem *problem = slice->trials->problem;
    double frequencies[MAX_LEVELS] = {0}, leaves[MAX_LEVELS] = {0};
    for (int l = 0; l < layout->level_count; l++) {
        for (int b = 0; b < layout->levels[l].count; b++) {
            BlockId holder = layout->levels[l].blocks[b];
            while (layout_find(slice->present, holder) < 0)
                holder = block_parent(holder);
            const double there =
                slice->frequencies[holder.level][layout_find(slice->present, holder)];
            frequencies[l] = fmax(frequencies[l], ldexp(there, l - holder.level));
            leaves[l] += layout->levels[l].is_leaf[b];
        }
    }
    const StepPlan plan = step_plan_choose(&problem->options, layout, frequencies,
                                           problem->interval, slice->trials->step_multiple);
    double block_steps = 0;
    for (int l = 0; l < layout->level_count; l++)
        block_steps += leaves[l] * plan.steps[l];
    return block_steps * domain_cells_per_block(&problem->domain) / problem->interval;
}

static Price price_of(const Slice *slice, const Layout *layout) {
    if (!layout)
        return (Price){NAN, NAN};
    Price price = {.cost = cost_of(slice, layout)};
    for (int b = 0; b < layout->levels[0].count; b++)
        price.error += error_within(slice, layout, layout->levels[0].blocks[b], 0);
    return price;
}

static double *level_frequencies(MPI_Comm comm, const Evolution *evolution, int level) {
    const int count = evolution_layout(evolution)->levels[level].count;
    const OwnBlocks own = evolution_own_blocks(evolution, level);
    double *frequencies = NEW(double, count);
    SHARE_EVENLY
    for (int b = own.first; b < own.end; b++)
        frequencies[b] = step_plan_block_frequency(evolution, level, b);
    MPI_Allreduce(MPI_IN_PLACE, frequencies, count, MPI_DOUBLE, MPI_SUM, comm);
    return frequencies;
}

// The ranks share out the trials.
void trials_price(const Trials *trials, MPI_Comm comm, const Evolution *evolution,
                  const Holes *holes, const Truncation *truncation, Price prices[1 + MAX_TRIALS]) {
    Slice slice = {.trials = trials,
                   .holes = holes,
                   .elapsed = evolution_time(evolution) - trials->problem->data->start_time,
                   .present = evolution_layout(evolution),
                   .truncation = truncation};
    for (int l = 0; l < slice.present->level_count; l++)
        slice.frequencies[l] = level_frequencies(comm, evolution, l);
    slice.asked = layout_of(&slice, trials->unchanged);
    const bool is_obeyed =
        slice.asked && layout_leaf_count(slice.asked) < 2 * layout_leaf_count(slice.present);
    int rank = 0, ranks = 1;
    MPI_Comm_rank(comm, &rank);
    MPI_Comm_size(comm, &ranks);
    for (int t = 0; t <= trials->count; t++) {
        prices[t] = (Price){0};
        if (t % ranks != rank)
            continue;
        Layout *layout = !is_obeyed ? NULL
                         : t == 0   ? layout_copy(slice.asked)
                                    : layout_of(&slice, trials->at[t - 1].refinement);
        prices[t] = price_of(&slice, layout);
        layout_destroy(layout);
    }
    MPI_Allreduce(MPI_IN_PLACE, prices, 2 * (1 + trials->count), MPI_DOUBLE, MPI_SUM, comm);
    layout_destroy(slice.asked);
    for (int l = 0; l < MAX_LEVELS; l++)
        free(slice.frequencies[l]);
}
