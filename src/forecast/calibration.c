// What a cell costs on this machine, from steps of the run's own system on a small mesh.
#include "forecast/forecast.h"

#include "base/error.h"
#include "base/numeric.h"
#include "base/timer.h"
#include "driver/problem.h"
#include "evolve/work_estimate.h"

#include <time.h>

// Too many for a core's cache, as in a real run.
static const double CELLS = 32768, CPU_SECONDS = 0.6;

static double cpu_seconds(void) {
    return (double)clock() / CLOCKS_PER_SEC;
}

static double root_cells(const Domain *domain) {
    return (double)domain->roots[0] * domain->roots[1] * domain->roots[2] *
           domain_cells_per_block(domain);
}

// The same box with fewer blocks, and then with fewer cells in each.
static Domain shrunk(Domain domain) {
    for (int factor = 2; factor < 256 && root_cells(&domain) > 1.1 * CELLS;) {
        bool divides = true;
        FOR_AXES (d)
            divides &= domain.axis[d] == AXIS_KILLING || domain.roots[d] % factor == 0;
        if (!divides) {
            factor++;
            continue;
        }
        domain.root_width *= factor;
        FOR_AXES (d)
            domain.roots[d] = (domain.roots[d] + factor - 1) / factor;
    }
    while (domain.block_cells > 8 && root_cells(&domain) > 1.1 * CELLS)
        domain.block_cells -= 2;
    return domain;
}

static bool is_central_root(BlockId block, const void *context) {
    Box box = block_box(context, block);
    bool central = block.level == 0;
    FOR_AXES (d)
        central &= box.lower[d] <= 1e-9 && box.upper[d] > 1e-9;
    return central;
}

static CellCosts time_steps(Problem problem, int threads) {
    problem.domain = shrunk(problem.domain);
    problem.options.domain = &problem.domain;
    Layout *layout = layout_grow(MPI_COMM_SELF, &problem.domain, is_central_root, &problem.domain);
    RankForecast counts = forecast_rank(&problem.options, layout, 0, 1);
    Phase phase = {.layout = layout};
    survey_phase(&problem, &phase, 1);
    for (int l = 0; l < layout->level_count; l++)
        counts.stepped_cells[l] *= 1 - phase.frozen[l];
    Evolution *evolution =
        evolution_create(MPI_COMM_SELF, &problem.options, layout, problem.data->start_time);
    evolution_fill(evolution);
    // On so coarse a mesh the outermost cells may lie too near Scri, which is no fault of the
    // run's.
    error_clear();

    // The first step, which touches new memory, is not timed.
    const StepPlan plan = {{1, 2}};
    const double step = 1e-6 * domain_spacing(&problem.domain, 0);
    evolution_step(evolution, &(StepPlan){{1, 1}}, evolution_time(evolution) + step);
    timer_switch(TASK_OTHER);
    timer_reset();
    double began = cpu_seconds(), began_wall = timer_now(), steps = 0;
    do {
        evolution_step(evolution, &plan, evolution_time(evolution) + step);
        steps++;
    } while (cpu_seconds() - began < CPU_SECONDS);
    double seconds = (cpu_seconds() - began) / steps;
    double in_buffers =
        (timer_seconds(TASK_BUFFERS) + timer_seconds(TASK_TRANSFER)) / (timer_now() - began_wall);
    evolution_destroy(evolution);

    double stepped = counts.stepped_cells[0] + 2 * counts.stepped_cells[1];
    double buffer = counts.buffer_cells[0] + 2 * counts.buffer_cells[1];
    return (CellCosts){seconds * (1 - in_buffers) / fmax(1, stepped),
                       seconds * in_buffers / fmax(1, buffer), threads};
}

CellCosts cell_costs_measure(const Problem *problem, int threads) {
    if (survey_needs_data(problem))
        return time_steps(*problem, threads);
    // Flat space costs the same steps, and needs no solve.
    char *symmetry = domain_is_axisymmetric(&problem->domain) ? "mesh.symmetry=axisymmetric"
                                                              : "mesh.symmetry=octant";
    Parameters *parameters = parameters_parse("[time]\nend = 0\n", "flat space", 1, &symmetry);
    Problem *flat = problem_create(parameters);
    flat->options.order = problem->options.order;
    CellCosts costs = time_steps(*flat, threads);
    problem_destroy(flat);
    parameters_destroy(parameters);
    return costs;
}
