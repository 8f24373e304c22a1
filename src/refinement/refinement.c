#include "refinement/refinement.h"

#include "base/machine.h"
#include "base/memory.h"
#include "base/numeric.h"
#include "base/ranks.h"
#include "refinement/budget.h"
#include "refinement/user_criteria.h"

struct Refinement {
    const Problem *problem;
    CriteriaOptions options;
    int max_level; // negative: as deep as the criteria go that need no fields
    Budget budget; // until the first layout: no forest, and no bytes unless the user gave them
};

Refinement *refinement_create(Parameters *parameters, const Problem *problem) {
    Refinement *refinement = NEW(Refinement, 1);
    *refinement = (Refinement){
        .problem = problem,
        .options = criteria_options_read(parameters, problem),
        .max_level = parameter_integer(parameters, "refinement.max_level"),
        .budget.bytes = 1e6 * parameter_real_or(parameters, "refinement.memory_budget", 0),
    };
    const CriteriaOptions *options = &refinement->options;
    if (options->gradient_refine > 0 && options->gradient_coarsen > options->gradient_refine)
        parameters_reject(parameters, "refinement.gradient_coarsen",
                          "must not exceed refinement.gradient_refine, which is %g",
                          options->gradient_refine);
    FOR_AXES (d) {
        if (options->box_level > 0 && problem->domain.axis[d] != AXIS_KILLING &&
            options->box.lower[d] >= options->box.upper[d]) {
            parameters_reject(parameters, "refinement.box_upper",
                              "the box is empty: its %c must exceed that of box_lower", "xyz"[d]);
            break;
        }
    }
    user_criteria_validate(parameters, problem->system);
    return refinement;
}

void refinement_destroy(Refinement *refinement) {
    forest_destroy(refinement->budget.forest);
    free(refinement);
}

static void note_indicator(const MeshRequest *request, RefinementReport *report) {
    const Layout *present = request->situation.present;
    for (int l = 0; present && l < present->level_count; l++)
        for (int b = 0; b < present->levels[l].count; b++)
            if (present->levels[l].is_leaf[b])
                report->indicator[l] =
                    larger(report->indicator[l], request->situation.indicator->blocks[l][b]);
}

// The first slice's shift takes some 8 of a hole's masses to catch up with it. The momenta are
// relative to the slice's normals, which move apart at the rate 2 / L.
static void foresee_first_travel(Situation *situation) {
    const InitialData *data = situation->problem->data;
    const double interval = situation->problem->interval;
    for (int i = 0; i < situation->holes->count; i++) {
        const uint32_t punctures = situation->holes->at[i].punctures;
        if (__builtin_popcount(punctures) != 1)
            continue;
        const Puncture *puncture = &data->punctures[__builtin_ctz(punctures)];
        const double *P = puncture->momentum;
        const double energy = sqrt(square(puncture->horizon_mass) + dot(P, P));
        const double moving = interval * fmin(1, interval / (8 * puncture->horizon_mass));
        FOR_AXES (d)
            situation->travel[i][d] =
                moving * (P[d] / energy + 2 * puncture->position[d] / data->scris[0].radius);
    }
}

// A puncture moves at minus the shift, and so does the middle of any horizon, nearly.
static void foresee_travel(MPI_Comm comm, const Evolution *evolution, Situation *situation) {
    const Holes *holes = situation->holes;
    double centres[MAX_HOLES][3] = {{0}};
    Geometry geometry[MAX_HOLES];
    for (int i = 0; i < holes->count; i++)
        FOR_AXES (d)
            centres[i][d] = holes->at[i].centre[d];
    // Each rank tracks the holes for itself, and one on a block's face must have just one owner.
    ranks_agree(comm, centres, sizeof centres);
    evolution_sample(evolution, holes->count, (const double(*)[3])centres, false, geometry);
    for (int i = 0; i < holes->count; i++)
        FOR_AXES (d)
            situation->travel[i][d] = -geometry[i].shift[d] * situation->problem->interval;
}

static Layout *choose_layout(const Refinement *refinement, Budget *budget,
                             const Evolution *evolution, const Holes *holes, double elapsed,
                             RefinementReport *report) {
    RefinementReport unwanted;
    report = report ? report : &unwanted;
    *report = (RefinementReport){0};
    const Problem *problem = refinement->problem;
    FieldRanges *ranges = field_ranges_create(problem, evolution);
    MeshRequest request = {.situation = {.options = &refinement->options,
                                         .problem = problem,
                                         .holes = holes,
                                         .elapsed = elapsed,
                                         .ranges = ranges}};
    request_limit(&request, refinement->max_level < 0 ? MAX_LEVELS - 1 : refinement->max_level);
    Indicator indicator = {{NULL}};
    if (evolution && elapsed > 0)
        foresee_travel(budget->comm, evolution, &request.situation);
    else
        foresee_first_travel(&request.situation);
    if (evolution) {
        if (refinement->max_level < 0)
            request_limit(&request, budget_depth(budget, request));
        indicator = indicator_measure(evolution);
        request.situation.present = evolution_layout(evolution);
        request.situation.indicator = &indicator;
    }
    Layout *layout = budget_grow(budget, &request, report);
    note_indicator(&request, report);
    indicator_release(&indicator);
    field_ranges_destroy(ranges);
    return layout;
}

bool refinement_prepare(Refinement *refinement, MPI_Comm comm) {
    Budget *budget = &refinement->budget;
    if (budget->forest)
        return true;
    budget->comm = comm;
    MPI_Comm_size(comm, &budget->ranks);
    budget->bytes = budget->bytes > 0 ? budget->bytes : 0.7 * machine_bytes_per_rank(comm);
    return budget_plant(budget, refinement->problem);
}

Layout *refinement_layout(Refinement *refinement, MPI_Comm comm, const Evolution *evolution,
                          const Holes *holes, RefinementReport *report) {
    if (!refinement_prepare(refinement, comm))
        return NULL;
    const double elapsed =
        evolution ? evolution_time(evolution) - refinement->problem->data->start_time : 0;
    return choose_layout(refinement, &refinement->budget, evolution, holes, elapsed, report);
}

Layout *refinement_forecast(const Refinement *refinement, int ranks, double bytes_per_rank,
                            const Holes *holes, double elapsed, RefinementReport *report) {
    Budget budget = {.comm = MPI_COMM_SELF, .ranks = ranks, .bytes = bytes_per_rank};
    if (!budget_plant(&budget, refinement->problem))
        return NULL;
    Layout *layout = choose_layout(refinement, &budget, NULL, holes, elapsed, report);
    forest_destroy(budget.forest);
    return layout;
}

Holes holes_from_data(const InitialData *data) {
    Holes holes = {.count = data->puncture_count};
    for (int i = 0; i < holes.count; i++) {
        holes.at[i].mass = data->punctures[i].mass;
        holes.at[i].punctures = 1U << i;
        FOR_AXES (d)
            holes.at[i].centre[d] = data->punctures[i].position[d];
    }
    return holes;
}
