#include "refinement/advice.h"

#include "base/memory.h"

#include <string.h>

// The order at which the error falls with mesh.resolution.
static const double ORDER = 5;

// The estimates are rough, so only large effects are advised. These are the highest factors.
typedef struct {
    double error, cost;
    double relative_cost; // over what mesh.resolution would take for the same error
} Limits;
typedef struct {
    Limits refinement, saving;
} Bar;
// The defaults have been held against converged runs, so a change towards them needs less proof.
static const Bar TOWARDS_DEFAULT = {{0.7, INFINITY, 1.5}, {4, 0.85, 0.95}};
static const Bar AWAY_FROM_DEFAULT = {{0.5, INFINITY, 0.5}, {1.25, 0.75, 0.5}};

double advice_cost_by_resolution(const Domain *domain, double error_factor) {
    return pow(error_factor, -(domain_is_axisymmetric(domain) ? 3 : 4) / ORDER);
}

// A drift in a hole's mass adds up in an orbit's phase, which no estimate on one slice can see.
static bool starves_holes(const Trial *trial) {
    return strcmp(trial->key, "refinement.hole_levels") == 0 && trial->to < 0;
}

static bool is_within(Limits limits, Price factor, double relative_cost) {
    return factor.error <= limits.error && factor.cost <= limits.cost &&
           relative_cost <= limits.relative_cost;
}

static int best_trial(const Trials *trials, const Price *factors, bool towards_default) {
    const Bar *bar = towards_default ? &TOWARDS_DEFAULT : &AWAY_FROM_DEFAULT;
    int best = -1;
    double least = INFINITY;
    for (int t = 0; t < trials->count; t++) {
        const Trial *trial = &trials->at[t];
        const Price factor = factors[t];
        const double relative_cost =
            factor.cost / advice_cost_by_resolution(&trials->problem->domain, factor.error);
        const bool refines = is_within(bar->refinement, factor, relative_cost);
        const bool saves = is_within(bar->saving, factor, relative_cost) && !starves_holes(trial);
        if ((fabs(trial->to - trial->usual) < fabs(trial->from - trial->usual)) ==
                towards_default &&
            (refines || saves) && relative_cost < least) {
            best = t;
            least = relative_cost;
        }
    }
    return best;
}

int advice_choose(const Trials *trials, const Price *factors) {
    const int best = best_trial(trials, factors, true);
    return best >= 0 ? best : best_trial(trials, factors, false);
}

bool advice_is_saving(Price factor) {
    return factor.error > TOWARDS_DEFAULT.refinement.error;
}

char *advice_text(const Trial *trial, Price factor, const Domain *domain) {
    if (advice_is_saving(factor))
        return text_format("the mesh is finer than it need be %s; %s=%.4g, in place of %.4g, would "
                           "save %.0f%% of the cost and add about %.0f%% to the error, for which "
                           "mesh.resolution would save %.0f%%",
                           trial->place, trial->key, trial->to, trial->from,
                           100 * (1 - factor.cost), 100 * fmax(factor.error - 1, 0),
                           100 * fmax(1 - advice_cost_by_resolution(domain, factor.error), 0));
    return text_format("much of the error is made %s; %s=%.4g, in place of %.4g, would leave about "
                       "%.0f%% of the error at %.1f times the cost, where mesh.resolution would "
                       "take %.1f times",
                       trial->place, trial->key, trial->to, trial->from,
                       fmax(100 * factor.error, 1), factor.cost,
                       advice_cost_by_resolution(domain, factor.error));
}

char *advice_text_of_resolution(double error_factor, const Domain *domain) {
    return text_format("no one key of [refinement] clearly pays; %.0f%% more of mesh.resolution "
                       "would leave about %.0f%% of the error at %.1f times the cost",
                       100 * (pow(error_factor, -1 / ORDER) - 1), 100 * error_factor,
                       advice_cost_by_resolution(domain, error_factor));
}
