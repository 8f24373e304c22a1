#include "forecast/benchmark.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/numeric.h"
#include "base/threads.h"
#include "driver/problem.h"

#include <string.h>
#include <time.h>

// A small box of flat space, far inside Scri, so that every cell takes the full equations.
// Its data need no solve.
static Problem *flat_box(const BenchmarkCase *request, Parameters **parameters) {
    bool damped = strcmp(request->system, "damped") == 0;
    *parameters = parameters_parse(damped ? "[data]\nkind = punctures\n[time]\nend = 1\n"
                                          : "[data]\nkind = minkowski\n[gauge]\nsources = held\n"
                                            "[time]\nend = 1\n",
                                   "the benchmark", 0, NULL);
    Problem *problem = problem_create(*parameters);
    problem->options.order = request->order;
    const int roots = request->cells / request->block_cells;
    const double width = 1e-3 * problem->data->scris[0].radius;
    problem->domain = (Domain){.root_width = width / roots, .block_cells = request->block_cells};
    FOR_AXES (d) {
        problem->domain.axis[d] = AXIS_PERIODIC;
        problem->domain.roots[d] = roots;
        problem->domain.lower[d] = -width / 2;
    }
    return problem;
}

static bool in_middle(BlockId block, const void *context) {
    const BenchmarkCase *request = context;
    const int roots = request->cells / request->block_cells;
    FOR_AXES (d)
        if (4 * block.at[d] < roots || 4 * block.at[d] >= 3 * roots)
            return false;
    return request->refined && block.level == 0;
}

static bool step(Evolution *evolution, const Problem *problem) {
    static const StepPlan plan = {{1, 2}};
    return evolution_step(evolution, &plan,
                          evolution_time(evolution) + 0.25 * domain_spacing(&problem->domain, 0));
}

static double total(MPI_Comm comm, double value) {
    MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_SUM, comm);
    return value;
}

static bool time_steps(MPI_Comm comm, Evolution *evolution, const Problem *problem, double seconds,
                       BenchmarkResult *result) {
    int ranks;
    MPI_Comm_size(comm, &ranks);
    const double cycles_before = evolution_work(evolution).leaf_cycles;
    const clock_t cpu_before = clock();
    const double began = timer_now();
    timer_reset();
    double core_seconds = 0;
    do {
        if (!step(evolution, problem))
            return false;
        core_seconds = total(comm, timer_now() - began);
    } while (core_seconds < seconds * ranks);

    double cycles = total(comm, evolution_work(evolution).leaf_cycles - cycles_before);
    result->zone_cycles_per_second = cycles / (core_seconds * threads_count());
    result->cpu_seconds_per_zone_cycle =
        total(comm, (double)(clock() - cpu_before) / CLOCKS_PER_SEC) / cycles;
    for (int task = 0; task < TASK_COUNT; task++)
        result->shares[task] = total(comm, timer_seconds((Task)task)) / core_seconds;
    return true;
}

bool benchmark_run(MPI_Comm comm, const BenchmarkCase *request, BenchmarkResult *result) {
    Parameters *parameters;
    Problem *problem = flat_box(request, &parameters);
    Layout *layout = layout_grow(comm, &problem->domain, in_middle, request);
    const double leaf_cells =
        (double)layout_leaf_count(layout) * domain_cells_per_block(&problem->domain);
    const double bytes_before = (double)memory_resident_bytes();
    Evolution *evolution =
        evolution_create(comm, &problem->options, layout, problem->data->start_time);
    evolution_fill(evolution);
    // The first step is not timed, since it is the first to touch most of the memory.
    bool fine =
        step(evolution, problem) && time_steps(comm, evolution, problem, request->seconds, result);
    result->bytes_per_cell =
        total(comm, (double)memory_resident_bytes() - bytes_before) / leaf_cells;
    evolution_destroy(evolution);
    problem_destroy(problem);
    parameters_destroy(parameters);
    return fine;
}
