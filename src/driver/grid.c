#include "driver/grid.h"

#include "base/numeric.h"
#include "driver/symmetry.h"
#include "refinement/hole_size.h"

enum { MOST_ROOT_BLOCKS = 1 << 18, MOST_CUBES_ACROSS = 1 << 12 };

// Small blocks keep the fine levels close to the holes.
static const int USUAL_CELLS = 8;
static const double USUAL_RESOLUTION = 10;

// resolution = block_cells / hole_width, and any two of them may be given.
static void size_by_resolution(Parameters *parameters, Problem *problem) {
    const double asked = parameter_real_or(parameters, "mesh.resolution", 0);
    const double given_width = parameter_real_or(parameters, "mesh.hole_width", 0);
    const double fitting = fmin(fmax(2 * round(asked * given_width / 2), USUAL_CELLS), 128);
    const int cells = (int)parameters_settle(parameters, "mesh.block_cells", fitting);
    const double width = parameters_settle(
        parameters, "mesh.hole_width", asked > 0 ? cells / asked : USUAL_CELLS / USUAL_RESOLUTION);
    if (fabs(parameters_settle(parameters, "mesh.resolution", cells / width) * width - cells) >
        1e-6 * cells)
        parameters_reject(parameters, "mesh.resolution",
                          "must equal mesh.block_cells over mesh.hole_width, here %d / %g; leave "
                          "out mesh.hole_width",
                          cells, width);
    problem->domain.block_cells = cells;
    problem->hole_width = width;
}

// The widest root block, up to `widest`, that halves down to exactly the wanted width.
static double fit_to_smallest_hole(const Problem *problem, double widest) {
    double finest = problem->hole_width * smallest_puncture_size(problem->data);
    return finest < widest ? ldexp(finest, (int)floor(log2(widest / finest) + 1e-9)) : widest;
}

static void require_scri_inside(Parameters *parameters, const InitialData *data,
                                double half_width) {
    for (const ScriCut *cut = data->scris; cut < data->scris + data->scri_count; cut++) {
        if (cut->radius >= half_width) {
            parameters_reject(parameters, "mesh.half_width",
                              "the grid's edge must lie beyond Scri, which is at %g, in the region "
                              "where alpha = 0; %g would do",
                              cut->radius, data->half_width);
            return;
        }
    }
}

static Domain choose_domain(Parameters *parameters, const Problem *problem) {
    const InitialData *data = problem->data;
    const bool has_punctures = data->puncture_count > 0;
    Domain domain = {.block_cells = problem->domain.block_cells};
    if (domain.block_cells % 2 != 0)
        parameters_reject(parameters, "mesh.block_cells", "must be even; try %d",
                          domain.block_cells + 1);
    symmetry_choose_axes(parameters, data, domain.axis);

    // With this much room the layer beyond Scri gets its full width.
    const double roomy = has_punctures ? 1.85 * data->scris[0].radius : 0;
    double half_width =
        parameters_settle(parameters, "mesh.half_width", fmax(data->half_width, roomy));
    require_scri_inside(parameters, data, half_width);
    // The coarsest level is refined with the finest: at the usual resolution, 24 cells to the edge.
    const double suited = has_punctures ? round(2.4 / problem->hole_width) : 2;
    double width =
        half_width / parameters_settle(parameters, "mesh.root_blocks", fmin(fmax(suited, 1), 256));
    if (has_punctures)
        width = fit_to_smallest_hole(problem, width);
    width = parameters_settle(parameters, "mesh.root_width", width);
    // Blocks are cubes, and a whole number of them must make up a period.
    if (domain.axis[0] == AXIS_PERIODIC || domain.axis[1] == AXIS_PERIODIC ||
        domain.axis[2] == AXIS_PERIODIC)
        width = data->period / fmax(1, round(data->period / width));
    domain.root_width = width;

    double total = 1;
    FOR_AXES (d) {
        double roots = ceil(half_width / width - 1e-9);
        if (domain.axis[d] == AXIS_OPEN) {
            domain.lower[d] = -roots * width;
            roots *= 2;
        } else if (domain.axis[d] == AXIS_PERIODIC) {
            roots = round(data->period / width);
            domain.lower[d] = -data->period / 2;
        } else if (domain.axis[d] == AXIS_KILLING) {
            roots = 1;
        }
        total *= roots;
        if (roots * domain.block_cells > 2 * MOST_CUBES_ACROSS)
            total = INFINITY;
        domain.roots[d] = (int)fmin(roots, MOST_ROOT_BLOCKS);
    }
    if (total > MOST_ROOT_BLOCKS)
        parameters_reject(parameters, "mesh.root_blocks",
                          "the coarsest level may have at most %d blocks, and %d cells across",
                          MOST_ROOT_BLOCKS, 2 * MOST_CUBES_ACROSS);
    return domain;
}

void grid_choose(Parameters *parameters, Problem *problem) {
    if (problem->data->puncture_count > 0) {
        size_by_resolution(parameters, problem);
    } else {
        problem->domain.block_cells = (int)parameters_settle(parameters, "mesh.block_cells", 16);
        problem->hole_width = parameters_settle(parameters, "mesh.hole_width", 1.5);
    }
    problem->domain = choose_domain(parameters, problem);
}
