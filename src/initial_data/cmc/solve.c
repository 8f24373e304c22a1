// The Hamiltonian constraint, by a fixed-point iteration: share the source among the parts, and
// invert the linear operator about each part's own centre.
#include "base/error.h"
#include "base/log.h"
#include "base/memory.h"
#include "base/numeric.h"
#include "base/ranks.h"
#include "base/timer.h"
#include "base/warnings.h"
#include "initial_data/cmc/cmc.h"
#include "initial_data/cmc/collocation.h"
#include "initial_data/cmc/tasks.h"
#include "numerics/anderson.h"

#include <string.h>

enum { MAX_ITERATIONS = 200 };
static const double largest_change = 0.3; // of phi in one step, relative to phi
static const double poor_residual = 1e-3;
static const double progress_seconds = 5;

// A part that is no other's image, and where it starts among the unknowns and the sources.
typedef struct {
    const CmcData *data;
    CmcPart *part;
    Collocation *collocation;
    size_t first_unknown, first_source;
} Unknown;

typedef struct {
    CmcData *data;
    MPI_Comm comm;   // MPI_COMM_NULL if this rank solves alone
    int shell_count; // of all unknowns
    int count;
    Unknown at[MAX_HOLES];
    size_t unknown_count, source_count;
    double *sources;
    double *scales; // an unknown is a coefficient over this, and measures a relative change of phi
} Solver;

// A part takes the share r_i^-8 / sum r_j^-8 of the source. That depends so weakly on v that, with
// many holes, the outlines of the other parts give it better than the series can resolve it.
static Real part_source(const void *context, Real s, const double n[3], Real regular) {
    const CmcData *data = ((const Unknown *)context)->data;
    const CmcPart *own = ((const Unknown *)context)->part;
    Real y[3];
    const Real per_J = moebius_map((double[]){-own->centre[0], -own->centre[1], -own->centre[2]},
                                   (Real[]){s * n[0], s * n[1], s * n[2]}, y);
    const Real own_distance = SUM(a, real_square(y[a] - own->centre[a]));
    Real v = (cmc_green(own, s) + regular) * real_power(per_J, -3), shares = real_of(1);
    for (const CmcPart *other = data->parts; other < data->parts + data->part_count; other++) {
        if (other == own)
            continue;
        v += (data->part_count > FEW_HOLES ? cmc_part_outline : cmc_part_value)(data, other, y);
        shares += real_power(own_distance / SUM(a, real_square(y[a] - other->centre[a])), 4);
    }
    return real_power(per_J, 4) / shares * cmc_source(data, y, v);
}

// Ranks that round differently may lay out different shells; then each must solve alone.
static bool ranks_match(const Solver *solver) {
    long counts[2 * MAX_HOLES] = {0};
    for (int i = 0; i < solver->count; i++) {
        counts[i] =
            (long)solver->at[i].part->series.shell_count * solver->at[i].part->series.mode_count;
        counts[MAX_HOLES + i] = -counts[i];
    }
    MPI_Allreduce(MPI_IN_PLACE, counts, 2 * MAX_HOLES, MPI_LONG, MPI_MAX, solver->comm);
    for (int i = 0; i < MAX_HOLES; i++)
        if (counts[i] != -counts[MAX_HOLES + i])
            return false;
    return true;
}

static Solver solver_create(CmcData *data, MPI_Comm comm) {
    Solver solver = {.data = data, .comm = comm};
    for (int i = 0; i < data->part_count; i++) {
        CmcPart *part = &data->parts[i];
        if (part->original != i)
            continue;
        solver.at[solver.count++] =
            (Unknown){data, part, collocation_create(&part->series, part->symmetry),
                      solver.unknown_count, solver.source_count};
        const size_t radial_functions = (size_t)part->series.shell_count * part->series.mode_count;
        solver.shell_count += part->series.shell_count;
        solver.unknown_count += radial_functions * SHELL_TERMS;
        solver.source_count += radial_functions * SHELL_NODES;
    }
    if (comm != MPI_COMM_NULL && !ranks_match(&solver))
        solver.comm = MPI_COMM_NULL;
    solver.sources = NEW(double, solver.source_count);
    solver.scales = NEW(double, solver.unknown_count);
    return solver;
}

static void solver_release(Solver *solver) {
    for (int i = 0; i < solver->count; i++)
        collocation_destroy(solver->at[i].collocation);
    free(solver->sources);
    free(solver->scales);
}

// The Green function's coefficient of Y_00 at a shell's outer edge.
static double green_scale(const CmcPart *part, int shell) {
    return sqrt(4 * M_PI) * cmc_green(part, real_of(part->series.edges[shell + 1]))[0];
}

void cmc_trim(CmcPart *part) {
    for (int shell = 0; shell < part->series.shell_count; shell++)
        series_trim(&part->series, shell, green_scale(part, shell));
}

// Sets the scales, and the unknowns from the series.
static void load(Solver *solver, double *x) {
    for (const Unknown *unknown = solver->at; unknown < solver->at + solver->count; unknown++) {
        const Series *series = &unknown->part->series;
        const int size = series_shell_size(series);
        double *scales = &solver->scales[unknown->first_unknown];
        for (int k = 0; k < series->shell_count * size; k++) {
            scales[k] = sqrt(4 * M_PI) + green_scale(unknown->part, k / size);
            x[unknown->first_unknown + k] = series->coefficients[k] / scales[k];
        }
    }
}

static void store(const Solver *solver, const double *x) {
    for (const Unknown *unknown = solver->at; unknown < solver->at + solver->count; unknown++) {
        Series *series = &unknown->part->series;
        const size_t first = unknown->first_unknown;
        for (int k = 0; k < series->shell_count * series_shell_size(series); k++)
            series->coefficients[k] = solver->scales[first + k] * x[first + k];
        cmc_trim(unknown->part);
    }
}

static void project_shell(const void *context, int shell, double *sources) {
    const Unknown *unknown = ((const Solver *)context)->at;
    for (; shell >= unknown->part->series.shell_count; unknown++)
        shell -= unknown->part->series.shell_count;
    const size_t size = (size_t)unknown->part->series.mode_count * SHELL_NODES;
    collocation_project(unknown->collocation, shell, part_source, unknown,
                        &sources[unknown->first_source + shell * size]);
}

static void invert_part(const void *context, int part, double *image) {
    const Solver *solver = context;
    const Unknown *unknown = &solver->at[part];
    collocation_invert(unknown->collocation, &solver->sources[unknown->first_source],
                       &image[unknown->first_unknown]);
}

// One pass of the iteration, from x to image. Returns the largest change.
static double iterate(Solver *solver, const double *x, double *image) {
    store(solver, x);
    tasks_share(solver->comm, solver->shell_count, project_shell, solver, solver->sources,
                solver->source_count);
    tasks_share(solver->comm, solver->count, invert_part, solver, image, solver->unknown_count);
    double change = 0;
    for (size_t k = 0; k < solver->unknown_count; k++) {
        image[k] /= solver->scales[k];
        change = larger(change, fabs(image[k] - x[k]));
    }
    // Ranks on unlike processors might otherwise disagree on when to stop.
    if (solver->comm != MPI_COMM_NULL)
        ranks_agree(solver->comm, &change, sizeof change);
    return change;
}

static double largest_entry(const Solver *solver, const double *x) {
    double largest = 0;
    for (size_t k = 0; k < solver->unknown_count; k++)
        largest = larger(largest, fabs(x[k]));
    if (solver->comm != MPI_COMM_NULL)
        ranks_agree(solver->comm, &largest, sizeof largest);
    return largest;
}

static void show_progress(CmcData *data, double change) {
    if (timer_now() - data->shown_at < progress_seconds)
        return;
    if (data->shown_at > 0)
        log_progress("Initial data: iteration %d with harmonics to l = %d changes them by %.1e",
                     data->iterations, data->parts[0].series.max_degree, change);
    data->shown_at = timer_now();
}

// Ranks that solve alone may take unlike numbers of iterations, so they cannot ask.
static bool is_interrupted(const Solver *solver) {
    const InitialData *data = &solver->data->base;
    return solver->comm != MPI_COMM_NULL && data->is_interrupted &&
           data->is_interrupted(data->interruption_context);
}

// The source goes as phi^-7. A strong one makes the first steps overshoot by far, so they are cut,
// and gives the iteration eigenvalues down to -7, so all later steps are damped.
// Returns the last iteration's change, relative to the size of the first's result.
static double converge(Solver *solver, double tolerance) {
    int *iterations = &solver->data->iterations;
    const size_t size = solver->unknown_count;
    double *x = NEW(double, size), *image = NEW(double, size), first_size = 0;
    load(solver, x);
    Anderson anderson = anderson_create(size);
    double relative_change = 0;
    for (*iterations = 0; *iterations < MAX_ITERATIONS;) {
        const double change = iterate(solver, x, image);
        if (++*iterations == 1)
            first_size = largest_entry(solver, image);
        relative_change = first_size == 0 ? 0 : change / fmin(first_size, 1);
        show_progress(solver->data, relative_change);
        if (!isfinite(change) || relative_change <= tolerance || is_interrupted(solver))
            break;
        const double damping = first_size > largest_change ? 0.2 : 1;
        const double weight = fmin(damping, largest_change / change);
        for (size_t k = 0; k < size; k++)
            image[k] = x[k] + weight * (image[k] - x[k]);
        if (weight < damping) {
            anderson_restart(&anderson);
            memcpy(x, image, size * sizeof *x);
        } else {
            anderson_step(&anderson, x, image);
        }
    }
    store(solver, image);
    anderson_release(&anderson);
    free(x);
    free(image);
    return relative_change;
}

bool cmc_iterate(CmcData *data, double tolerance, MPI_Comm comm) {
    Solver solver = solver_create(data, comm);
    const double change = converge(&solver, tolerance);
    solver_release(&solver);
    if (!(change <= tolerance))
        return error_raise(EXIT_EVOLUTION_FAILED,
                           "the initial data did not converge: after %d iterations the solution "
                           "still changes by %.1e; try a smaller spin, momentum or amplitude, or "
                           "a larger data.scri_radius",
                           data->iterations, change);
    return true;
}

void cmc_report(CmcData *data, MPI_Comm comm) {
    data->residual = cmc_residual(data, comm);
    log_info("Initial data: %d iterations; the Hamiltonian constraint's residual is %.1e / M^2",
             data->iterations, data->residual);
    if (!(data->residual <= poor_residual))
        warning_raise("coarse data",
                      "the initial data are coarse; raise data.max_l and data.shells_per_decade");
}

bool cmc_solve(InitialData *base, MPI_Comm comm) {
    CmcData *data = (CmcData *)base;
    if (data->part_count == 0)
        return true;
    if (!cmc_iterate(data, cmc_tolerance, comm))
        return false;
    cmc_report(data, comm);
    return true;
}
