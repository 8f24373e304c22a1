// Compares the physical region with the exact solution, after each interval.
#include "base/log.h"
#include "base/memory.h"
#include "base/numeric.h"
#include "initial_data/exact/exact_data.h"
#include "monitors/monitor.h"

static const char header[] =
    "# The difference from the exact solution, over all evolved variables where Omega >= 0.\n"
    "# column 1 = time\n# column 2 = max\n# column 3 = l2\n# column 4 = volume\n";

typedef struct {
    const Problem *problem;
    double time;
    double volume, integral;
    double peak[MAX_VARIABLES];
} ErrorSums;

// Along a Killing direction, cells of all levels have the same extent, and are visited twice.
static double cell_volume(const Domain *domain, double spacing) {
    double volume = domain_copies(domain);
    FOR_AXES (d)
        volume *= domain->axis[d] == AXIS_KILLING ? 0.5 : spacing;
    return volume;
}

static void add_cells(const Cells *cells, void *context) {
    ErrorSums *sums = context;
    const System *system = sums->problem->system;
    const InitialData *data = sums->problem->data;
    int lanes[SIMD_WIDTH], count = 0;
    double x[SIMD_WIDTH][3], exact[SIMD_WIDTH * MAX_VARIABLES];
    for (int lane = 0; lane < SIMD_WIDTH; lane++) {
        if (cells->jet->u[system->Omega_index][lane] < 0) // a NaN counts, so that it shows
            continue;
        FOR_AXES (d)
            x[count][d] = cells->jet->x[d][lane];
        lanes[count++] = lane;
    }
    data->exact(data, sums->time, count, (const double(*)[3])x, exact);

    double volume = cell_volume(&sums->problem->domain, cells->spacing);
    sums->volume += count * volume;
    for (int i = 0; i < count; i++)
        for (int v = 0; v < system->evolved; v++) {
            double error = fabs(cells->jet->u[v][lanes[i]] - exact[i * system->variables + v]);
            sums->integral += square(error) * volume;
            sums->peak[v] = larger(sums->peak[v], error);
        }
}

static ErrorSums sum_over_leaves(const Scene *scene) {
    ErrorSums sums = {.problem = scene->problem, .time = scene->time};
    const Layout *layout = evolution_layout(scene->evolution);
    for (int level = 0; level < layout->level_count; level++) {
        const OwnBlocks own = evolution_own_blocks(scene->evolution, level);
        for (int block = own.first; block < own.end; block++)
            if (layout->levels[level].is_leaf[block])
                evolution_visit_block(scene->evolution, level, block, false, add_cells, &sums);
    }
    MPI_Allreduce(MPI_IN_PLACE, &sums.volume, 1, MPI_DOUBLE, MPI_SUM, scene->comm);
    MPI_Allreduce(MPI_IN_PLACE, &sums.integral, 1, MPI_DOUBLE, MPI_SUM, scene->comm);
    MPI_Allreduce(MPI_IN_PLACE, sums.peak, MAX_VARIABLES, MPI_DOUBLE, MPI_MAX, scene->comm);
    return sums;
}

// The state is the largest error of the whole run.
static void *create(const Scene *scene) {
    return exact_data_gauge_is_kept(scene->problem->data, scene->parameters) ? NEW(double, 1)
                                                                             : NULL;
}

static void after_interval(void *state, const Scene *scene) {
    double *largest = state;
    const System *system = scene->problem->system;
    ErrorSums sums = sum_over_leaves(scene);
    int worst = 0;
    for (int v = 0; v < system->evolved; v++)
        if (sums.peak[v] > sums.peak[worst])
            worst = v;
    double peak = isnan(sums.integral) ? NAN : sums.peak[worst]; // MPI_MAX may drop a NaN
    double l2 = sums.volume > 0 ? sqrt(sums.integral / sums.volume) : 0;
    const double row[] = {scene->time - scene->problem->data->start_time, peak, l2, sums.volume};
    output_row(scene->output, "exact_error.asc", header, COUNT_OF(row), row);
    *largest = larger(*largest, peak);
    if (scene->interval > 0 && sums.volume > 0)
        log_info("Time %g: off the exact solution by at most %.2e, in %s", row[0], peak,
                 system_variable_name(system, worst).text);
}

static void save(const void *state, Archive *archive) {
    archive_put_number(archive, "exact_error.largest", *(const double *)state);
}

static void restore(void *state, const Scene *scene, const Archive *archive) {
    (void)scene;
    *(double *)state = archive_get_number(archive, "exact_error.largest", 0);
}

static void summarise(void *state, const Scene *scene, json_t *summary) {
    (void)scene;
    summary_set(summary, "exact_error", *(double *)state);
}

static void conclude(const json_t *summary) {
    const json_t *error = json_object_get(summary, "exact_error");
    if (json_is_number(error))
        log_info("Largest error against the exact solution: %.2e", json_number_value(error));
}

const Monitor exact_error_monitor = {.create = create,
                                     .after_interval = after_interval,
                                     .save = save,
                                     .restore = restore,
                                     .summarise = summarise,
                                     .conclude = conclude,
                                     .destroy = free};
