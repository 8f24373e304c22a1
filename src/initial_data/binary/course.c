#include "initial_data/binary/course.h"

#include "base/numeric.h"
#include "initial_data/binary/eob.h"
#include "initial_data/binary/post_newtonian.h"
#include "numerics/root.h"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_odeiv2.h>

// The post-Newtonian series mean nothing for holes that are closer than this.
static const double closest_series = 5;
// Holes that part are followed to here. Those that are still bound then come back by Kepler's law.
static const double far_apart = 1e5;
// Longer inspirals are not integrated to their end.
static const double most_orbits = 100;
// A step, as a share of the time in which the holes cross their distance.
static const double step_share = 0.15;
// The fate counts as known if this much more or less angular momentum leaves it as it is.
static const double doubtful_angular_momentum = 0.03;

static double nu_of(const Binary *binary) {
    return binary_mass_fraction(binary, 0) * binary_mass_fraction(binary, 1);
}

static Binary aligned_circular(const Binary *binary, double separation) {
    return (Binary){.separation = separation,
                    .mass_ratio = binary->mass_ratio,
                    .spins = {{0, 0, binary->spins[0][2]}, {0, 0, binary->spins[1][2]}}};
}

static double angular_velocity(const Binary *binary, EobState state) {
    return eob_rates(binary, &state, false).phase;
}

static double frequency_excess(double radius, void *circular) {
    return angular_velocity(circular, eob_circular(circular, radius)) -
           pn_angular_velocity(circular);
}

// How the model's circular orbits stand to the post-Newtonian ones of the same frequency.
typedef struct {
    double radius_shift; // beyond the areal radius of Schwarzschild's isotropic one
    double angular_momentum_ratio;
} Match;

static double areal(double isotropic) {
    return isotropic * square(1 + 0.5 / isotropic);
}

static Match match_at(const Binary *binary, double separation) {
    // Far out the two agree, and differences would lose their digits.
    Binary circular = aligned_circular(binary, fmin(fmax(separation, closest_series), 200));
    const double d = circular.separation;
    const double radius = root_between(frequency_excess, &circular, d, d + 2);
    return (Match){radius - areal(d), eob_circular(binary, radius).angular_momentum *
                                          nu_of(binary) / (d * pn_tangential_momentum(&circular))};
}

// The canonical map of Buonanno and Damour, gr-qc/9811091, at first order, taken from the circular
// orbit, and written so that it stays regular for fast holes.
static EobState state_of(const Binary *binary) {
    const double nu = nu_of(binary), d = fmax(binary->separation, 2);
    const Binary circular = aligned_circular(binary, d);
    Binary near = *binary;
    near.separation = d;
    const Match match = match_at(binary, d);
    const double p_circular = pn_tangential_momentum(&circular) / nu;
    const double p_t = binary->tangential_factor * p_circular;
    const double p_r = binary->radial_factor * pn_radial_momentum(&near) / nu;
    const double h2 = 1 + nu * (p_t * p_t + p_r * p_r);
    const double shrink = sqrt((1 + nu * square(p_circular)) / h2) / (1 + nu * p_r * p_r / h2);
    return (EobState){.radius = (areal(d) + match.radius_shift) * shrink,
                      .radial_momentum =
                          p_r * sqrt(h2) / (1 + nu * p_t * p_t / h2) / (1 - 0.25 / (d * d)),
                      .angular_momentum = match.angular_momentum_ratio * d * p_t};
}

// The map is near enough to a scaling for corrections of each number to invert it.
static void set_state(Binary *binary, const EobState *wanted) {
    const double nu = nu_of(binary);
    double radial = 0;
    binary->separation = wanted->radius - 1;
    binary->tangential_factor = 1;
    binary->radial_factor = 0;
    for (int pass = 0; pass < 16; pass++) {
        const EobState state = state_of(binary);
        binary->separation += wanted->radius - state.radius;
        binary->tangential_factor *= wanted->angular_momentum / state.angular_momentum;
        radial += nu * (wanted->radial_momentum - state.radial_momentum);
        binary->radial_factor = radial / pn_radial_momentum(binary);
    }
}

typedef struct {
    const Binary *binary;
    bool radiates;
    gsl_odeiv2_step *stepper;
    EobState state;
    double time;
} Path;

static Path path_create(const Binary *binary, EobState state, bool radiates) {
    return (Path){binary, radiates, gsl_odeiv2_step_alloc(gsl_odeiv2_step_rkck, 4), state, 0};
}

static int equations(double time, const double *y, double *rates, void *context) {
    (void)time;
    const Path *path = context;
    const EobState rate =
        eob_rates(path->binary, &(EobState){y[0], y[1], y[2], y[3]}, path->radiates);
    rates[0] = rate.radius;
    rates[1] = rate.phase;
    rates[2] = rate.radial_momentum;
    rates[3] = rate.angular_momentum;
    return GSL_SUCCESS;
}

// Steps follow the state smoothly, so that what is found from them does too.
static double usual_step(const EobState *state, const EobState *rate) {
    const double r = state->radius;
    return step_share * r / sqrt(1 / r + square(rate->radius) + square(r * rate->phase));
}

static void advance(Path *path, double step) {
    const EobState *state = &path->state;
    double y[] = {state->radius, state->phase, state->radial_momentum, state->angular_momentum};
    double error[COUNT_OF(y)];
    gsl_odeiv2_step_apply(path->stepper, path->time, step, y, error, NULL, NULL,
                          &(gsl_odeiv2_system){equations, NULL, COUNT_OF(y), path});
    path->state = (EobState){y[0], y[1], y[2], y[3]};
    path->time += step;
}

// The rest of an inspiral, from the Newtonian ellipse: Peters, Phys. Rev. 136, B1224, with the
// factor for the eccentricity of Mandel, arXiv:2110.09254.
static void add_long_inspiral(const Binary *binary, const EobState *state, Course *course) {
    const double nu = nu_of(binary), a = nu / (2 * (1 - eob_energy(binary, state)));
    const double round = fmin(square(state->angular_momentum) / a, 1), e = sqrt(1 - round);
    const double time = 5 * pow(a, 4) * pow(round, 3.5) / (256 * nu) *
                        (1 + 0.27 * pow(e, 10) + 0.33 * pow(e, 20) + 0.2 * pow(e, 1000));
    course->time += fmax(time, 2 * M_PI * pow(a, 1.5));
    course->orbits += 1.6 * time / (2 * M_PI * pow(a, 1.5));
    course->widest = fmax(course->widest, a * (1 + e));
}

// The model reaches its light ring a little before the waves of simulations peak, and more so with
// aligned spins. doc/binaries.md has what is left of the difference.
static void add_delay_of_peak(const Binary *binary, Course *course) {
    const double spin = binary_mass_fraction(binary, 0) * binary->spins[0][2] +
                        binary_mass_fraction(binary, 1) * binary->spins[1][2];
    const double circling = fmin(course->orbits, 1);
    course->orbits += 0.01 * course->orbits + circling * (0.05 + 0.3 * fmax(spin, -0.3));
    course->time += circling * (0.015 * course->time + 5 + 10 * spin);
}

static Course follow(const Binary *binary, EobState start) {
    Path path = path_create(binary, start, true);
    const EobState *now = &path.state;
    const double parting = fmax(binary->separation, least_parting_separation);
    const double offset = binary->separation - start.radius;
    Course course = {.fate = FATE_MERGES, .widest = start.radius, .closest = start.radius};
    Course parted = {.fate = FATE_NONE};
    for (double last_barrier = 0; now->radius > 1;) {
        const EobState rate = eob_rates(binary, now, false);
        const double barrier = eob_light_barrier(binary, now->radius);
        if (!(barrier >= last_barrier || now->radius > 3.2)) {
            add_delay_of_peak(binary, &course);
            break;
        }
        last_barrier = barrier;
        course.time = path.time;
        course.orbits = fabs(now->phase) / (2 * M_PI);
        course.widest = fmax(course.widest, now->radius);
        course.meeting = now->radius < course.closest ? path.time : course.meeting;
        course.closest = fmin(course.closest, now->radius);
        if (parted.fate == FATE_NONE && rate.radius > 0 && now->radius + offset >= parting) {
            parted = course;
            parted.fate = FATE_SCATTERS;
            parted.time -= fmin((now->radius + offset - parting) / rate.radius, path.time);
            parted.widest = parting - offset;
        }
        if (now->radius > far_apart || course.orbits > most_orbits) {
            if (eob_energy(binary, now) >= 1)
                course = parted;
            else
                add_long_inspiral(binary, now, &course);
            break;
        }
        advance(&path, usual_step(now, &rate));
    }
    gsl_odeiv2_step_free(path.stepper);
    course.widest += offset;
    course.closest = course.closest < start.radius
                         ? fmin(fmax(course.closest - 1, 0), binary->separation)
                         : binary->separation;
    return course;
}

static double rough_eccentricity(const Binary *binary) {
    Binary near = *binary;
    near.separation = fmax(binary->separation, 2);
    const double along = binary->tangential_factor;
    const double outward =
        (binary->radial_factor - 1) * pn_radial_momentum(&near) / pn_tangential_momentum(&near);
    return hypot(square(along) - 1, along * outward);
}

Course binary_course(const Binary *binary) {
    const EobState start = state_of(binary);
    Course course = follow(binary, start);
    if (eob_energy(binary, &start) >= 1) {
        EobState closer = start, wider = start;
        closer.angular_momentum *= 1 - doubtful_angular_momentum;
        wider.angular_momentum *= 1 + doubtful_angular_momentum;
        const Course escape = course.fate == FATE_SCATTERS ? course : follow(binary, wider);
        if (escape.fate == FATE_SCATTERS && follow(binary, closer).fate == FATE_MERGES) {
            course = escape;
            course.fate = FATE_UNDECIDED;
        }
    }
    // On our slices even holes at 0.7 to 0.9 of the speed of light take this long to meet.
    if (course.fate == FATE_MERGES)
        course.meeting = course.time = fmax(course.time, 1.2 * binary->separation);
    course.eccentricity = rough_eccentricity(binary);
    return course;
}

typedef struct {
    const Binary *binary;
    double inner, outer;
} Ellipse;

static double energy_difference(double L, void *context) {
    const Ellipse *ellipse = context;
    return eob_energy(ellipse->binary, &(EobState){ellipse->outer, 0, 0, L}) -
           eob_energy(ellipse->binary, &(EobState){ellipse->inner, 0, 0, L});
}

// The angular momentum for which the angular velocity swings by ((1 + e) / (1 - e))^2, as on
// Kepler's ellipse. NaN if the holes would not come back from their periastron.
static double ellipse_angular_momentum(const Binary *binary, double outer, double e) {
    const double wanted = (1 + e) / (1 - e);
    Ellipse ellipse = {binary, outer / wanted, outer};
    double L = NAN, excess = NAN;
    for (int pass = 0; pass < 200 && !(fabs(excess - 1) < 1e-11); pass++) {
        L = root_between(energy_difference, &ellipse, 0, 4 * sqrt(outer));
        excess = sqrt(angular_velocity(binary, (EobState){ellipse.inner, 0, 0, L}) /
                      angular_velocity(binary, (EobState){outer, 0, 0, L})) /
                 wanted;
        ellipse.inner *= excess;
    }
    const EobState periastron = {ellipse.inner, 0, 0, L};
    return eob_rates(binary, &periastron, false).radial_momentum > 0 ? L : NAN;
}

// From the apastron to the periastron, or to an earlier time. False for an orbit so near the last
// stable one that it whirls on, or plunges.
static bool fall(Path *path, double until) {
    enum { MOST_STEPS = 400 };
    int steps = 0;
    do {
        const EobState rate = eob_rates(path->binary, &path->state, false);
        advance(path, fmin(usual_step(&path->state, &rate), until - path->time));
    } while (path->state.radial_momentum < 0 && path->time < until && ++steps < MOST_STEPS);
    for (int pass = 0; pass < 3 && path->time < until; pass++)
        advance(path, -path->state.radial_momentum /
                          eob_rates(path->binary, &path->state, false).radial_momentum);
    return steps < MOST_STEPS && path->state.radius > 0;
}

double binary_put_on_ellipse(Binary *binary, double widest, double eccentricity,
                             double mean_anomaly) {
    const Binary circular = aligned_circular(binary, widest);
    const double outer = areal(widest) + match_at(&circular, widest).radius_shift;
    const EobState apastron = {outer, 0, 0, ellipse_angular_momentum(binary, outer, eccentricity)};
    if (isnan(apastron.angular_momentum))
        return NAN;
    Path path = path_create(binary, apastron, false);
    const bool turns = fall(&path, INFINITY);
    const double half_period = path.time, frequency = path.state.phase / half_period;
    const double anomaly = remainder(mean_anomaly, 2 * M_PI);
    path.state = apastron;
    path.time = 0;
    const bool arrives = turns && fall(&path, half_period * (1 - fabs(anomaly) / M_PI));
    gsl_odeiv2_step_free(path.stepper);
    if (!arrives)
        return NAN;
    path.state.radial_momentum = copysign(path.state.radial_momentum, anomaly);
    set_state(binary, &path.state);
    binary->radial_factor += 1; // the inspiral's own
    return frequency;
}
