#include "monitors/mesh_errors.h"

#include "base/log.h"
#include "refinement/advice.h"

#include <string.h>

// In total masses: the least time between pricings of the trials, and how long they must have been
// watched, also after the first waves have reached Scri, before they give advice.
static const double PRICING_PERIOD = 5.5, LEAST_WATCH = 16;

// Sums over the time since the mesh's keys last changed. A checkpoint holds them as they lie here.
typedef struct {
    double keys[3 + 2 * MAX_TRIALS];
    double since, until, priced_at; // counted from the first slice
    BlockError levels[MAX_LEVELS];
    Price prices[1 + MAX_TRIALS];
    double latest[MAX_LEVELS];
} Sums;
enum { SUMS_LENGTH = sizeof(Sums) / sizeof(double) };

typedef struct {
    Trials trials;
    Sums sums;
} State;

static double elapsed(const Scene *scene) {
    return scene->time - scene->problem->data->start_time;
}

static void *create(const Scene *scene) {
    State *state = NEW(State, 1);
    state->trials = trials_create(scene->parameters, scene->problem);
    Sums *sums = &state->sums;
    sums->since = sums->until = sums->priced_at = elapsed(scene);
    sums->keys[0] = scene->problem->domain.block_cells;
    sums->keys[1] = scene->problem->domain.root_width;
    sums->keys[2] = scene->problem->hole_width;
    for (int t = 0; t < state->trials.count; t++) {
        sums->keys[3 + 2 * t] = state->trials.at[t].from;
        sums->keys[4 + 2 * t] = state->trials.at[t].to;
    }
    return state;
}

static void price_trials(State *state, const Scene *scene, const Truncation *truncation) {
    Sums *sums = &state->sums;
    const double period = elapsed(scene) - sums->priced_at;
    if (state->trials.count == 0 || isnan(sums->prices[0].cost) ||
        period < PRICING_PERIOD * scene->problem->data->mass_scale)
        return;
    Price prices[1 + MAX_TRIALS];
    trials_price(&state->trials, scene->comm, scene->evolution, &scene->holes, truncation, prices);
    for (int t = 0; t <= state->trials.count; t++) {
        sums->prices[t].error += period * prices[t].error;
        sums->prices[t].cost += period * prices[t].cost;
    }
    sums->priced_at = elapsed(scene);
}

// Before a horizon is known, that of a puncture at rest stands in for it.
static Truncation measure(const Scene *scene) {
    Body bodies[MAX_HOLES];
    for (int i = 0; i < scene->holes.count; i++) {
        const Hole *hole = &scene->holes.at[i];
        bodies[i] =
            (Body){.mass = hole->mass, .radius = hole->radius > 0 ? hole->radius : hole->mass / 2};
        memcpy(bodies[i].centre, hole->centre, sizeof hole->centre);
    }
    return truncation_measure(scene->evolution, &(Bodies){scene->holes.count, bodies});
}

static void after_interval(void *context, const Scene *scene) {
    State *state = context;
    Sums *sums = &state->sums;
    const Layout *layout = evolution_layout(scene->evolution);
    Truncation truncation = measure(scene);
    const double length = elapsed(scene) - sums->until;
    for (int l = 0; l < MAX_LEVELS; l++) {
        const BlockError error =
            l < layout->level_count ? truncation_of_level(&truncation, layout, l) : (BlockError){0};
        sums->latest[l] = error.rate;
        sums->levels[l].rate += length * error.rate;
        sums->levels[l].moment += length * error.moment;
    }
    sums->until = elapsed(scene);
    price_trials(state, scene, &truncation);
    truncation_release(&truncation);
}

double mesh_errors_latest(const void *state, int level) {
    return ((const State *)state)->sums.latest[level];
}

static void save(const void *context, Archive *archive) {
    double values[SUMS_LENGTH];
    memcpy(values, &((const State *)context)->sums, sizeof values);
    archive_put(archive, "mesh_errors.sums", values, SUMS_LENGTH);
}

// What another mesh did says nothing of this one's keys.
static void restore(void *context, const Scene *scene, const Archive *archive) {
    Sums *sums = &((State *)context)->sums;
    size_t count = 0;
    const double *values = archive_get(archive, "mesh_errors.sums", &count);
    bool same = count == SUMS_LENGTH;
    for (int i = 0; same && i < COUNT_OF(sums->keys); i++)
        same = values[i] == sums->keys[i];
    if (same)
        memcpy(sums, values, sizeof *sums);
    else
        after_interval(context, scene);
}

// An estimate deserves no more digits, and the later ones are the fields' round-off.
static json_t *rough(double value) {
    return summary_number(to_three_digits(value));
}

static json_t *summarise_trial(const Trial *trial, Price factor) {
    return json_pack("{ss sf sf so so}", "key", trial->key, "from", trial->from, "to", trial->to,
                     "error_factor", rough(factor.error), "cost_factor", rough(factor.cost));
}

static json_t *summarise_levels(const Sums *sums, bool has_holes) {
    int count = MAX_LEVELS;
    while (count > 1 && sums->levels[count - 1].rate == 0)
        count--;
    json_t *list = json_array();
    for (const BlockError *level = sums->levels; level < sums->levels + count; level++)
        json_array_append_new(list,
                              json_pack("{so so}", "error", rough(level->rate), "distance",
                                        rough(has_holes ? level->moment / level->rate : NAN)));
    return list;
}

static json_t *advise_resolution(const Domain *domain) {
    const double half = 0.5;
    char *text = advice_text_of_resolution(half, domain);
    json_t *advice =
        json_pack("{ss sf so ss}", "key", "mesh.resolution", "error_factor", half, "cost_factor",
                  rough(advice_cost_by_resolution(domain, half)), "text", text);
    free(text);
    return advice;
}

// Until its end a run may still meet shorter waves, so only then can it tell what is too fine.
static json_t *summarise_advice(const State *state, const Scene *scene, const Price *factors) {
    const InitialData *data = scene->problem->data;
    if (state->sums.until - fmax(state->sums.since, data->scris[0].radius / 2) <
            LEAST_WATCH * data->mass_scale ||
        !(state->sums.prices[0].cost > 0))
        return json_null();
    const int best = advice_choose(&state->trials, factors);
    if (!scene->last && (best < 0 || advice_is_saving(factors[best])))
        return json_null();
    if (best < 0)
        return advise_resolution(&scene->problem->domain);
    const Trial *trial = &state->trials.at[best];
    json_t *advice = summarise_trial(trial, factors[best]);
    char *text = advice_text(trial, factors[best], &scene->problem->domain);
    json_object_set_new(advice, "text", json_string(text));
    free(text);
    return advice;
}

static void summarise(void *context, const Scene *scene, json_t *summary) {
    const State *state = context;
    const Sums *sums = &state->sums;
    double total = 0;
    for (int l = 0; l < MAX_LEVELS; l++)
        total += sums->levels[l].rate;
    Price factors[MAX_TRIALS];
    json_t *trials = json_array();
    for (int t = 0; t < state->trials.count; t++) {
        factors[t] = (Price){sums->prices[1 + t].error / sums->prices[0].error,
                             sums->prices[1 + t].cost / sums->prices[0].cost};
        if (isfinite(factors[t].cost))
            json_array_append_new(trials, summarise_trial(&state->trials.at[t], factors[t]));
    }
    json_object_set_new(summary, "mesh_error",
                        json_pack("{sf so so so}", "since", sums->since, "total", rough(total),
                                  "levels", summarise_levels(sums, scene->holes.count > 0),
                                  "trials", trials));
    json_object_set_new(summary, "advice", summarise_advice(state, scene, factors));
}

static void conclude(const json_t *summary) {
    const json_t *text = json_object_get(json_object_get(summary, "advice"), "text");
    if (text)
        log_info("Advice: %s.", json_string_value(text));
}

static void destroy(void *context) {
    trials_release(&((State *)context)->trials);
    free(context);
}

const Monitor mesh_errors_monitor = {.create = create,
                                     .after_interval = after_interval,
                                     .save = save,
                                     .restore = restore,
                                     .summarise = summarise,
                                     .conclude = conclude,
                                     .destroy = destroy};
