#include "refinement/budget.h"

#include "base/error.h"
#include "base/numeric.h"
#include "evolve/work_estimate.h"
#include "mesh/level.h"
#include "refinement/hole_size.h"

// Every rank holds the list of all blocks.
enum { MOST_BLOCKS = 1 << 22 };

#define COARSEST_IS_TOO_LARGE "not even the coarsest level fits"

// With fewer cells for its mass, a hole dissolves.
static const double FEWEST_CELLS = 4;

// Whether any criterion from `first` to before `end` asks for a split, within its limit.
typedef struct {
    const MeshRequest *request;
    int first, end;
} Question;

static bool any_splits(BlockId block, const void *context) {
    const Question *question = context;
    const MeshRequest *request = question->request;
    const Domain *domain = &request->situation.problem->domain;
    const Candidate candidate = {block, block_box(domain, block),
                                 domain_block_width(domain, block.level)};
    for (int c = question->first; c < question->end; c++)
        if (block.level <
                (c == CRITERION_HOLES ? request->hole_max_level : request->other_max_level) &&
            criterion_asks(c, &request->situation, &candidate))
            return true;
    return false;
}

static Poll poll_of(const Budget *budget, const Question *question) {
    const Layout *present = question->request->situation.present;
    return (Poll){budget->comm, present ? present : forest_layout(budget->forest), any_splits,
                  question};
}

// Of one array over a block, with `margin` more cubes along its axes.
static double block_bytes(const Problem *problem, int margin) {
    double cubes = 1;
    FOR_AXES (d)
        if (problem->domain.axis[d] != AXIS_KILLING)
            cubes *= 0.5 * problem->domain.block_cells + margin;
    return cubes * (double)level_bytes(1, problem->system->variables);
}

// No rank has more blocks, on all levels and on its largest one.
typedef struct {
    double all, largest;
} Share;

static Share blocks_per_rank(const Budget *budget, const Layout *layout) {
    Share share = {0};
    for (int l = 0; l < layout->level_count; l++) {
        int most = 0;
        for (int rank = 0, first = 0, end; rank < budget->ranks; rank++, first = end) {
            end = layout_first_block(layout, l, rank + 1, budget->ranks);
            most = end - first > most ? end - first : most;
        }
        share = (Share){share.all + most, fmax(share.largest, most)};
    }
    return share;
}

// The state, and the stages' arguments on the largest level.
static bool may_fit(const Budget *budget, const Problem *problem, Share share) {
    return (share.all + INNER_STAGES * share.largest) * block_bytes(problem, 0) <= budget->bytes;
}

static bool fits(const Budget *budget, const Problem *problem, const Layout *layout) {
    enum { MOST_JUDGED = 16 }; // of a forecast's ranks
    const Share share = blocks_per_rank(budget, layout);
    if (layout_leaf_count(layout) > MOST_BLOCKS || !may_fit(budget, problem, share))
        return false;
    // No cube is held in more than ten arrays. That spares most runs the exact count.
    if (10 * share.all * block_bytes(problem, 2 * REACH) < budget->bytes)
        return true;
    int first = 0, judges = 1;
    MPI_Comm_rank(budget->comm, &first);
    MPI_Comm_size(budget->comm, &judges);
    double bytes = 0;
    for (int rank = first; rank < budget->ranks; rank += judges * (1 + budget->ranks / MOST_JUDGED))
        bytes = fmax(bytes, forecast_rank(&problem->options, layout, rank, budget->ranks).bytes);
    MPI_Allreduce(MPI_IN_PLACE, &bytes, 1, MPI_DOUBLE, MPI_MAX, budget->comm);
    return bytes <= budget->bytes;
}

// No request, however large, is built in full: its splits are cut short once they cannot fit.
static Splits collect(const Budget *budget, const MeshRequest *request) {
    const Problem *problem = request->situation.problem;
    const double blocks =
        fmin(MOST_BLOCKS, budget->ranks * budget->bytes / block_bytes(problem, 0));
    const Question question = {request, 0, criterion_count()};
    const Poll poll = poll_of(budget, &question);
    return poll_splits(&poll, 2 + (int)(blocks / (block_child_count(&problem->domain) - 1)));
}

// Whether the result fits.
static bool grow(Budget *budget, const MeshRequest *request) {
    Splits splits = collect(budget, request);
    Layout *before = layout_copy(forest_layout(budget->forest));
    forest_follow(budget->forest, &splits);
    const Layout *layout = forest_layout(budget->forest);
    if (!budget->is_judged || !layout_equal(before, layout))
        budget->forest_fits = fits(budget, request->situation.problem, layout);
    budget->is_judged = true;
    layout_destroy(before);
    free(splits.blocks.at);
    return budget->forest_fits;
}

int budget_depth(const Budget *budget, MeshRequest request) {
    Splits all = collect(budget, &request);
    request.other_max_level = 0;
    Splits of_holes = collect(budget, &request);
    free(of_holes.blocks.at);
    free(all.blocks.at);
    return all.depth > of_holes.depth ? all.depth : of_holes.depth;
}

// The finest level on which a criterion other than that of holes splits a block, or -1.
static int finest_split_by_others(const Budget *budget, const MeshRequest *request) {
    const Layout *layout = forest_layout(budget->forest);
    const Question question = {request, CRITERION_HOLES + 1, criterion_count()};
    const Poll poll = poll_of(budget, &question);
    int level = layout->level_count - 2;
    while (level >= 0 && poll_count(&poll, &layout->levels[level]) == 0)
        level--;
    return level;
}

static void count_requests(const Budget *budget, const MeshRequest *request,
                           RefinementReport *report) {
    const Layout *layout = forest_layout(budget->forest);
    report->criterion_count = criterion_count();
    for (int c = 0; c < criterion_count(); c++) {
        const Question question = {request, c, c + 1};
        const Poll poll = poll_of(budget, &question);
        report->names[c] = criterion_name(c);
        for (int l = 0; l < layout->level_count; l++)
            report->asked[c] += poll_count(&poll, &layout->levels[l]);
    }
}

// Only the holes refine, and only until they would no longer dissolve.
static MeshRequest least_request(MeshRequest request) {
    const Problem *problem = request.situation.problem;
    const Holes *holes = request.situation.holes;
    double smallest = INFINITY;
    for (int i = 0; i < holes->count; i++)
        smallest = fmin(smallest, hole_size(&holes->at[i], problem->data));
    int level = 0;
    while (level < request.hole_max_level &&
           smallest < FEWEST_CELLS * domain_spacing(&problem->domain, level))
        level++;
    request.hole_max_level = level;
    request.other_max_level = 0;
    return request;
}

static Layout *refuse(const Budget *budget, const char *what) {
    error_raise(
        EXIT_BAD_INPUT,
        "%s refinement.memory_budget, %.0f MB a rank; use more ranks or nodes, more symmetry, "
        "or a lower mesh.resolution (without punctures, mesh.block_cells)",
        what, budget->bytes / 1e6);
    return NULL;
}

bool budget_plant(Budget *budget, const Problem *problem) {
    const int *roots = problem->domain.roots;
    const double each = ceil((double)roots[0] * roots[1] * roots[2] / budget->ranks);
    if (may_fit(budget, problem, (Share){each, each}))
        budget->forest = forest_create(budget->comm, &problem->domain);
    else
        refuse(budget, COARSEST_IS_TOO_LARGE);
    return budget->forest != NULL;
}

static void withhold_level(const Budget *budget, MeshRequest *request, RefinementReport *report) {
    const bool favours_holes = request->situation.holes->count > 0;
    const int finest = forest_layout(budget->forest)->level_count - 1;
    const int by_others = favours_holes ? finest_split_by_others(budget, request) : -1;
    if (by_others >= 0) {
        request->other_max_level = by_others;
    } else {
        request->hole_max_level = finest - 1;
        request->other_max_level = favours_holes ? 0 : finest - 1;
        report->hole_levels_withheld += favours_holes;
    }
    report->levels_withheld++;
}

Layout *budget_grow(Budget *budget, MeshRequest *request, RefinementReport *report) {
    if (!grow(budget, request)) {
        // Asked first, so that a refusal need not wait for every mesh in between.
        const MeshRequest least = least_request(*request);
        withhold_level(budget, request, report);
        if (!grow(budget, &least))
            return refuse(budget, least.hole_max_level > 0 ? "no mesh that resolves the holes fits"
                                                           : COARSEST_IS_TOO_LARGE);
        while (!grow(budget, request))
            withhold_level(budget, request, report);
    }
    count_requests(budget, request, report);
    return layout_copy(forest_layout(budget->forest));
}
