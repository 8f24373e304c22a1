#include "refinement/user_criteria.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/numeric.h"
#include "parameters/user.h"

#include <nullforest/nullforest.h>
#include <string.h>

typedef struct {
    char *name, *variable;
    bool (*splits)(const NullforestBlock *block);
} UserCriterion;

static UserCriterion added[MAX_USER_CRITERIA];
static int added_count;

typedef struct {
    double lowest, highest;
} Range;

struct FieldRanges {
    double time;
    Range *blocks[MAX_USER_CRITERIA][MAX_LEVELS]; // by the present layout; only own ones are set
};

struct NullforestBlock {
    const Situation *situation;
    const Candidate *candidate;
    int criterion;
};

void nullforest_add_criterion(const char *name, const char *variable,
                              bool (*splits)(const NullforestBlock *block)) {
    if (!user_name_accepted(__func__, name))
        return;
    if (!splits)
        error_raise(EXIT_BAD_INPUT, "%s: %s has no function", __func__, name);
    else if (added_count == MAX_USER_CRITERIA)
        error_raise(EXIT_BAD_INPUT, "%s: %s is one more than the limit of %d", __func__, name,
                    MAX_USER_CRITERIA);
    else
        added[added_count++] = (UserCriterion){
            text_format("%s", name), variable ? text_format("%s", variable) : NULL, splits};
}

int user_criterion_count(void) {
    return added_count;
}

const char *user_criterion_name(int criterion) {
    return added[criterion].name;
}

bool user_criterion_splits(int criterion, const Situation *situation, const Candidate *block) {
    return added[criterion].splits(&(NullforestBlock){situation, block, criterion});
}

void user_criteria_validate(Parameters *parameters, const System *system) {
    for (const UserCriterion *criterion = added; criterion < added + added_count; criterion++)
        if (criterion->variable && system_find_variable(system, criterion->variable) < 0)
            parameters_reject(parameters, "system.kind",
                              "the criterion %s needs the variable %.40s, and %s has none such",
                              criterion->name, criterion->variable, system->name);
}

typedef struct {
    int variable, Omega;
    Range *range;
} Scan;

static void widen(const Cells *cells, void *context) {
    const Scan *scan = context;
    for (int lane = 0; lane < SIMD_WIDTH; lane++) {
        const double value = cells->jet->u[scan->variable][lane];
        if (cells->jet->u[scan->Omega][lane] > 0)
            *scan->range =
                (Range){-larger(-scan->range->lowest, -value), larger(scan->range->highest, value)};
    }
}

static Range *measure_level(const Evolution *evolution, int level, Scan scan) {
    const OwnBlocks own = evolution_own_blocks(evolution, level);
    Range *ranges = NEW(Range, own.end);
    for (int block = own.first; block < own.end; block++) {
        ranges[block] = (Range){INFINITY, -INFINITY};
        scan.range = &ranges[block];
        evolution_visit_block(evolution, level, block, false, widen, &scan);
    }
    return ranges;
}

FieldRanges *field_ranges_create(const Problem *problem, const Evolution *evolution) {
    FieldRanges *ranges = NEW(FieldRanges, 1);
    if (!evolution)
        return ranges;
    ranges->time = evolution_time(evolution) - problem->data->start_time;
    for (int c = 0; c < added_count; c++) {
        if (!added[c].variable)
            continue;
        const Scan scan = {.variable = system_find_variable(problem->system, added[c].variable),
                           .Omega = problem->system->Omega_index};
        for (int level = 0; level < evolution_layout(evolution)->level_count; level++)
            ranges->blocks[c][level] = measure_level(evolution, level, scan);
    }
    return ranges;
}

void field_ranges_destroy(FieldRanges *ranges) {
    for (int c = 0; c < MAX_USER_CRITERIA; c++)
        for (int level = 0; level < MAX_LEVELS; level++)
            free(ranges->blocks[c][level]);
    free(ranges);
}

int nullforest_block_level(const NullforestBlock *block) {
    return block->candidate->id.level;
}

void nullforest_block_box(const NullforestBlock *block, double lower[3], double upper[3]) {
    memcpy(lower, block->candidate->box.lower, 3 * sizeof *lower);
    memcpy(upper, block->candidate->box.upper, 3 * sizeof *upper);
}

double nullforest_block_time(const NullforestBlock *block) {
    return block->situation->ranges->time;
}

bool nullforest_block_hole(const NullforestBlock *block, int index, double centre[3],
                           double *mass) {
    const Holes *holes = block->situation->holes;
    if (index < 0 || index >= holes->count)
        return false;
    memcpy(centre, holes->at[index].centre, 3 * sizeof *centre);
    *mass = holes->at[index].mass;
    return true;
}

bool nullforest_block_range(const NullforestBlock *block, double *lowest, double *highest) {
    const Situation *situation = block->situation;
    const BlockId id = block->candidate->id;
    const Range *ranges = situation->ranges->blocks[block->criterion][id.level];
    const int index = ranges && situation->present ? layout_find(situation->present, id) : -1;
    if (index < 0 || ranges[index].highest == -INFINITY)
        return false;
    *lowest = ranges[index].lowest;
    *highest = ranges[index].highest;
    return true;
}
