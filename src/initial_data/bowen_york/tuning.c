// A fixed-point iteration around the solve of the Hamiltonian constraint. Each hole has one
// unknown, the logarithm of its bare mass or of its spin's size. Three more move all holes
// together, which on our slice is a boost. Few harmonics give the masses, so most rounds are cheap.
#include "initial_data/bowen_york/tuning.h"

#include "base/error.h"
#include "base/log.h"
#include "base/memory.h"
#include "base/numeric.h"
#include "base/ranks.h"
#include "base/warnings.h"
#include "initial_data/binary/account.h"
#include "initial_data/bowen_york/advice.h"
#include "initial_data/bowen_york/slice.h"
#include "initial_data/cmc/charges.h"
#include "initial_data/cmc/tasks.h"
#include "numerics/anderson.h"

#include <string.h>

enum { MAX_ROUNDS = 40, SHIFT = MAX_HOLES, UNKNOWNS = SHIFT + 3 };
// Of the masses, relative, and of the velocity.
static const double coarse_tolerance = 2e-7, full_tolerance = 2e-6;
static const double largest_step = 0.4, rough_share = 1e-3;
// Near the limit of spin a horizon's mass hardly depends on the bare one, and Newton's step must
// not change its sign. A bare mass that has fallen by this logarithm is on its way to zero.
static const double least_room = 0.01, vanishing_mass = -2;
// A flat slice is ours with Scri this many times farther than the holes' extent.
static const double far_away = 1e6;
// Of the mapped holes' energy, over the flat slice's binding energy or a hundredth of the mass.
static const double poor_energy = 0.05;

typedef struct {
    CmcData *data;
    const HoleRequest *requests;
    const double *momentum;    // the Bondi momentum wanted, or NULL to leave it
    Puncture start[MAX_HOLES]; // with the horizon masses wanted
    double x[UNKNOWNS];
    double error;                                         // the last round's largest
    double masses[MAX_HOLES], radii[MAX_HOLES], bondi[4]; // as last measured
} Tuning;

static Tuning tuning_create(CmcData *data, const HoleRequest *requests, const double *momentum) {
    Tuning tuning = {.data = data, .requests = requests, .momentum = momentum, .error = 0.1};
    memcpy(tuning.start, data->base.punctures, sizeof tuning.start);
    for (int i = 0; i < data->base.puncture_count; i++)
        tuning.radii[i] = tuning.start[i].horizon_radius;
    return tuning;
}

static int coarse_degree(const InitialData *data) {
    return data->puncture_count > FEW_HOLES ? 6 : 10;
}

static void set_degree(CmcData *data, int degree) {
    for (int i = 0; i < data->part_count; i++) {
        CmcPart *part = &data->parts[i];
        if (part->original != i)
            continue;
        Series old = part->series;
        part->series = series_create(degree, part->symmetry, old.edges, old.shell_count);
        series_copy_modes(&part->series, &old);
        series_release(&old);
    }
}

static void place_holes(const Tuning *tuning) {
    CmcData *data = tuning->data;
    for (int i = 0; i < data->base.puncture_count; i++) {
        Puncture *hole = &data->base.punctures[i];
        const Puncture *start = &tuning->start[i];
        const double factor = exp(tuning->x[data->parts[i].original]);
        const bool spin = tuning->requests[data->parts[i].original].given == GIVEN_SPIN_RATIO;
        hole->mass = start->mass * (spin ? 1 : factor);
        FOR_AXES (d) {
            hole->spin[d] = start->spin[d] * (spin ? factor : 1);
            hole->position[d] = start->position[d] + data->scri_radius / 2 * tuning->x[SHIFT + d];
        }
    }
    cmc_place_parts(data);
}

// The mass, and after those of all holes the radius.
static void measure_hole(const void *context, int hole, double *results) {
    const Tuning *tuning = context;
    if (tuning->data->parts[hole].original != hole)
        return;
    results[MAX_HOLES + hole] = tuning->radii[hole];
    results[hole] = cmc_horizon_mass(tuning->data, hole, &results[MAX_HOLES + hole]);
}

// The first rank's numbers hold for all, so that unlike processors take the same steps.
static bool measure(Tuning *tuning, MPI_Comm comm) {
    const CmcData *data = tuning->data;
    const int count = data->base.puncture_count;
    double results[2 * MAX_HOLES];
    tasks_share(comm, count, measure_hole, tuning, results, COUNT_OF(results));
    for (int i = 0; i < count; i++) {
        tuning->masses[i] = results[data->parts[i].original];
        tuning->radii[i] = results[MAX_HOLES + data->parts[i].original];
    }
    cmc_bondi_momentum(data, tuning->bondi);
    if (comm != MPI_COMM_NULL)
        ranks_agree(comm, tuning->bondi, sizeof tuning->bondi);
    for (int i = 0; i < count; i++)
        if (isnan(tuning->masses[i]))
            return error_raise(EXIT_EVOLUTION_FAILED,
                               "no horizon was found around puncture%d on the first slice, so its "
                               "mass cannot be set; move the holes apart, or give bare masses and "
                               "spins with data.convention = hyperboloidal",
                               i + 1);
    return true;
}

static bool may_move_along(const InitialData *data, int axis) {
    for (unsigned reversed = 1; reversed < 8; reversed++)
        if (reversed >> axis & 1 && data->is_symmetric(data, reversed))
            return false;
    return true;
}

// Newton's step with each unknown's own estimated slope. Returns the largest error.
static double propose(const Tuning *tuning, double step[UNKNOWNS]) {
    const InitialData *data = &tuning->data->base;
    double worst = 0;
    for (int i = 0; i < data->puncture_count; i++) {
        const Given given = tuning->requests[i].given;
        if (given == GIVEN_BARE_MASS || tuning->data->parts[i].original != i)
            continue;
        const Puncture *start = &tuning->start[i];
        const double mass = given == GIVEN_PUNCTURE_MASS
                                ? cmc_puncture_mass(tuning->data, i)
                                : tuning->masses[i] * (1 + start->relaxation_gain);
        double error = log(mass / start->horizon_mass);
        if (given == GIVEN_SPIN_RATIO)
            error = tuning->x[i] / 2 - error;
        const double chi_squared = dot(start->spin, start->spin) / pow(start->horizon_mass, 4);
        const double room = fmax(1 - chi_squared / square(spin_limit), least_room);
        const double slope = room / (1 + 0.44 * (1 - room));
        step[i] = -error / (given == GIVEN_SPIN_RATIO ? slope / 2 : slope);
        worst = larger(worst, fabs(error));
    }
    FOR_AXES (d)
        if (tuning->momentum && may_move_along(data, d)) {
            step[SHIFT + d] = (tuning->momentum[d] - tuning->bondi[1 + d]) / tuning->bondi[0];
            worst = larger(worst, fabs(step[SHIFT + d]));
        }
    return worst;
}

static void advance(Tuning *tuning, Anderson *anderson, const double step[UNKNOWNS]) {
    double image[UNKNOWNS], largest = 0;
    for (int k = 0; k < UNKNOWNS; k++)
        largest = larger(largest, fabs(step[k]));
    if (largest > largest_step / 4)
        anderson_restart(anderson);
    for (int k = 0; k < UNKNOWNS; k++)
        image[k] = tuning->x[k] + step[k] * fmin(1, largest_step / largest);
    anderson_step(anderson, tuning->x, image);
}

// Our slice allows a little less spin than a flat one, by a share that falls as Scri moves out.
static bool masses_remain(const Tuning *tuning) {
    const CmcData *data = tuning->data;
    for (int i = 0; i < data->base.puncture_count; i++) {
        const double spin = puncture_dimensionless_spin(&tuning->start[i]);
        if (tuning->x[i] < vanishing_mass && spin > 0.9)
            return error_raise(
                EXIT_EVOLUTION_FAILED,
                "puncture%d has a horizon with the dimensionless spin %.3f, which no "
                "bare mass gives on our slice; give it less spin or more mass, or try "
                "data.scri_radius = %.3g",
                i + 1, spin, 2 * data->scri_radius);
    }
    return true;
}

// Leaves the data solved to the given degree, and measured.
static bool tune(Tuning *tuning, int degree, double tolerance, MPI_Comm comm) {
    set_degree(tuning->data, degree);
    Anderson anderson = anderson_create(UNKNOWNS);
    bool solved = true, tuned = false;
    for (int round = 0; round < MAX_ROUNDS && solved && !tuned; round++) {
        place_holes(tuning);
        // While the masses are far off, a rough solve tells as much as a fine one.
        const double accuracy = fmax(cmc_tolerance, rough_share * tuning->error);
        solved = masses_remain(tuning) && cmc_iterate(tuning->data, accuracy, comm) &&
                 measure(tuning, comm);
        double step[UNKNOWNS] = {0};
        const double error = solved ? propose(tuning, step) : NAN;
        tuned = error <= tolerance && accuracy == cmc_tolerance;
        tuning->error = error <= tolerance ? 0 : error;
        if (error > tolerance)
            advance(tuning, &anderson, step);
        if (comm != MPI_COMM_NULL) {
            ranks_agree(comm, &tuning->error, sizeof tuning->error);
            ranks_agree(comm, &tuned, sizeof tuned);
            ranks_agree(comm, tuning->x, sizeof tuning->x);
        }
    }
    anderson_release(&anderson);
    if (solved && !tuned)
        error_raise(EXIT_EVOLUTION_FAILED, "no bare masses give these horizon masses and spins; "
                                           "try lower spins or a wider separation");
    return tuned;
}

static double rest_mass(const double momentum[4]) {
    return sqrt(square(momentum[0]) - dot(momentum + 1, momentum + 1));
}

// Solves the flat slice. Its horizon masses and spins become the ones that `ours` aims at, and its
// ADM mass goes to `mass`.
static bool copy_flat_horizons(const BowenYorkData *self, Tuning *ours, double *mass,
                               MPI_Comm comm) {
    const int count = self->cmc.base.puncture_count;
    CmcData *flat = NEW(CmcData, 1);
    flat->base = self->cmc.base;
    flat->max_degree = coarse_degree(&flat->base);
    flat->shells_per_decade = self->cmc.shells_per_decade;
    flat->overhang = self->cmc.overhang;
    for (int i = 0; i < count; i++) {
        const Puncture *hole = &self->flat[i];
        flat->base.punctures[i] = *hole;
        const double extent = hole->horizon_mass + sqrt(dot(hole->position, hole->position));
        flat->scri_radius = fmax(flat->scri_radius, far_away * extent);
    }
    bowen_york_create_parts(flat);
    Tuning tuning = tuning_create(flat, self->flat_requests, NULL);
    const bool tuned = tune(&tuning, flat->max_degree, coarse_tolerance, comm);
    for (int i = 0; i < count && tuned; i++) {
        if (self->flat_requests[i].given != GIVEN_HORIZON_MASS)
            ours->start[i].horizon_mass = tuning.masses[i];
        FOR_AXES (d)
            ours->start[i].spin[d] = flat->base.punctures[i].spin[d];
    }
    *mass = rest_mass(tuning.bondi);
    for (int i = 0; i < count && tuned; i++)
        if (self->flat_requests[i].given == GIVEN_PUNCTURE_MASS)
            log_info("Initial data: on the flat slice, puncture%d has the bare mass %.7g, and the "
                     "ADM mass is %.7g",
                     i + 1, flat->base.punctures[i].mass, tuning.bondi[0]);
    flat->base.destroy(&flat->base);
    return tuned;
}

static void report_energy(const Tuning *tuning, double flat_mass) {
    const CmcData *data = tuning->data;
    double sum = 0;
    for (int i = 0; i < data->base.puncture_count; i++)
        sum += tuning->masses[i];
    const double ours = rest_mass(tuning->bondi) / sum - 1, theirs = flat_mass / sum - 1;
    log_info("Initial data: the binding energy is %.6f M on the flat slice, and %.6f M on ours",
             theirs, ours);
    // Only the first burst makes the difference, which the summary then tells from the rest.
    if (data->base.lull.end > 0 && holes_are_clear_of_scri(&data->base))
        log_info("  the difference leaves as a first burst, before the holes meet");
    else if (!(fabs(ours - theirs) <= poor_energy * fmax(fabs(theirs), 0.01)))
        warning_raise("flat-convention",
                      "data.convention = flat gives these holes the binding energy %.4g M in place "
                      "of the flat slice's %.4g M; the difference falls as Scri moves out, so try "
                      "data.scri_radius = %.3g",
                      ours, theirs, 2 * data->scri_radius);
}

bool bowen_york_solve(InitialData *base, MPI_Comm comm) {
    BowenYorkData *self = (BowenYorkData *)base;
    CmcData *data = &self->cmc;
    double momentum[3] = {0}, flat_mass = 0;
    bool needed = false, needs_flat = self->compare_energy;
    for (int i = 0; i < base->puncture_count; i++) {
        needed = needed || self->requests[i].given != GIVEN_BARE_MASS;
        needs_flat =
            needs_flat || (self->from_flat && self->flat_requests[i].given != GIVEN_HORIZON_MASS);
        FOR_AXES (d)
            momentum[d] += self->flat[i].momentum[d];
    }
    account_print(base);
    if (!needed)
        return cmc_solve(base, comm);
    Tuning tuning = tuning_create(data, self->requests, self->from_flat ? momentum : NULL);
    if (needs_flat && !copy_flat_horizons(self, &tuning, &flat_mass, comm))
        return false;
    const int coarse = coarse_degree(base);
    if (data->max_degree > coarse && !tune(&tuning, coarse, coarse_tolerance, comm))
        return false;
    if (!tune(&tuning, data->max_degree, full_tolerance, comm))
        return false;
    cmc_report(data, comm);
    for (int i = 0; i < base->puncture_count; i++)
        log_info("Initial data: puncture%d has the bare mass %.8g and the horizon mass %.6g", i + 1,
                 base->punctures[i].mass, tuning.masses[i]);
    if (self->compare_energy)
        report_energy(&tuning, flat_mass);
    return true;
}
