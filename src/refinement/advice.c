#include "refinement/advice.h"

#include "base/memory.h"

#include <string.h>

// The order at which the error falls with mesh.resolution.
static const double ORDER = 5;

// The estimates are rough, so only large effects are advised.
typedef struct {
    double relative_cost; // the most, over what mesh.resolution would take for the same error
    double refined_error; // the most that a refinement may leave
    Price saving;         // the most that a saving may leave
} Bar;
// The defaults have been held against converged runs, so a change towards them needs less proof.
static const Bar TOWARDS_DEFAULT = {0.95, 0.7, {.error = 2, .cost = 0.85}};
static const Bar AWAY_FROM_DEFAULT = {0.5, 0.5, {.error = 1.25, .cost = 0.75}};

// What mesh.resolution would charge for that factor in the error.
static double cost_by_resolution(const Domain *domain, double error_factor) {
    return pow(error_factor, -(domain_is_axisymmetric(domain) ? 3 : 4) / ORDER);
}

// A drift in a hole's mass adds up in an orbit's phase, which no estimate on one slice can see.
static bool starves_holes(const Trial *trial) {
    return strcmp(trial->key, "refinement.hole_levels") == 0 && trial->to < 0;
}

static int best_trial(const Trials *trials, const Price *factors, bool towards_default) {
    const Bar *bar = towards_default ? &TOWARDS_DEFAULT : &AWAY_FROM_DEFAULT;
    int best = -1;
    double least = bar->relative_cost;
    for (int t = 0; t < trials->count; t++) {
        const Trial *trial = &trials->at[t];
        const Price factor = factors[t];
        const bool refines = factor.error <= bar->refined_error;
        const bool saves = factor.cost <= bar->saving.cost && factor.error <= bar->saving.error &&
                           !starves_holes(trial);
        const double relative_cost =
            factor.cost / cost_by_resolution(&trials->problem->domain, factor.error);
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
    return factor.error > TOWARDS_DEFAULT.refined_error;
}

char *advice_text(const Trial *trial, Price factor, const Domain *domain) {
    if (advice_is_saving(factor))
        return text_format("the mesh is finer than it need be %s; %s=%.4g, in place of %.4g, would "
                           "save %.0f%% of the cost and add about %.0f%% to the error",
                           trial->place, trial->key, trial->to, trial->from,
                           100 * (1 - factor.cost), 100 * fmax(factor.error - 1, 0));
    return text_format("much of the error is made %s; %s=%.4g, in place of %.4g, would leave about "
                       "%.0f%% of the error at %.1f times the cost, where mesh.resolution would "
                       "take %.1f times",
                       trial->place, trial->key, trial->to, trial->from,
                       fmax(100 * factor.error, 1), factor.cost,
                       cost_by_resolution(domain, factor.error));
}
