#include "refinement/advice.h"

#include "base/memory.h"

#include <string.h>

// The order at which the error falls with mesh.resolution.
static const double ORDER = 5;

// The estimates are rough, so only large effects are advised.
typedef struct {
    bool towards_default, saves;
    double error, cost;   // the highest factors
    double relative_cost; // the most, over what mesh.resolution would take for the same error
} Bar;
// In the order of their preference. The defaults have been held against converged runs, so a change
// towards them needs less proof.
static const Bar bars[] = {
    {true, false, 0.7, INFINITY, 1.5},
    {true, true, 4, 0.85, 0.95},
    {false, false, 0.5, INFINITY, 0.5},
    {false, true, 1.25, 0.75, 0.5},
};

double advice_cost_by_resolution(const Domain *domain, double error_factor) {
    return pow(error_factor, -(domain_is_axisymmetric(domain) ? 3 : 4) / ORDER);
}

// A drift in a hole's mass adds up in an orbit's phase, which no estimate on one slice can see.
static bool starves_holes(const Trial *trial) {
    return strcmp(trial->key, "refinement.hole_levels") == 0 && trial->to < 0;
}

bool advice_is_saving(Price factor) {
    return factor.error > bars[0].error;
}

// A refinement is ranked by what each halving of the error costs. So of two that would mend the
// same place, the one that leaves the rest of the mesh alone wins.
static int best_trial(const Trials *trials, const Price *factors, const Bar *bar) {
    int best = -1;
    double least = INFINITY;
    for (int t = 0; t < trials->count; t++) {
        const Trial *trial = &trials->at[t];
        const Price factor = factors[t];
        const bool towards_default =
            fabs(trial->to - trial->usual) < fabs(trial->from - trial->usual);
        const double relative_cost =
            factor.cost / advice_cost_by_resolution(&trials->problem->domain, factor.error);
        const double rank = bar->saves ? relative_cost : log(factor.cost) / -log(factor.error);
        if (towards_default == bar->towards_default && !(bar->saves && starves_holes(trial)) &&
            factor.error <= bar->error && factor.cost <= bar->cost &&
            relative_cost <= bar->relative_cost && rank < least) {
            best = t;
            least = rank;
        }
    }
    return best;
}

int advice_choose(const Trials *trials, const Price *factors) {
    int best = -1;
    for (int b = 0; best < 0 && b < COUNT_OF(bars); b++)
        best = best_trial(trials, factors, &bars[b]);
    return best;
}

char *advice_text(const Trial *trial, Price factor, const Domain *domain) {
    if (advice_is_saving(factor))
        return text_format(
            "the mesh is finer than it need be %s; %s=%.4g, in place of %.4g, would "
            "save %.0f%% of the cost and add about %.0f%% to the estimated error, for which "
            "mesh.resolution would save %.0f%%",
            trial->place, trial->key, trial->to, trial->from, 100 * (1 - factor.cost),
            100 * fmax(factor.error - 1, 0),
            100 * fmax(1 - advice_cost_by_resolution(domain, factor.error), 0));
    return text_format(
        "much of the error is made %s; %s=%.4g, in place of %.4g, would leave about "
        "%.0f%% of the estimated error at %.1f times the cost, where mesh.resolution would "
        "take %.1f times",
        trial->place, trial->key, trial->to, trial->from, fmax(100 * factor.error, 1), factor.cost,
        advice_cost_by_resolution(domain, factor.error));
}

char *advice_text_of_resolution(double error_factor, const Domain *domain) {
    return text_format("no one key of [refinement] clearly pays; %.0f%% more of mesh.resolution "
                       "would leave about %.0f%% of the error at %.1f times the cost",
                       100 * (pow(error_factor, -1 / ORDER) - 1), 100 * error_factor,
                       advice_cost_by_resolution(domain, error_factor));
}
