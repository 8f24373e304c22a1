// The Hamiltonian is that of Damour and Nagar, arXiv:1406.6913, with the two constants that Nagar
// et al., arXiv:1806.01772, fit to simulations, and without the radial momentum in the spin-orbit
// terms. The flux of circular orbits is the factorised one of Damour, Iyer and Nagar,
// arXiv:0811.2069. Off such orbits it varies as the reaction of Damour and Deruelle, Phys. Lett. A
// 87, 81 (1981), does.
#include "initial_data/binary/eob.h"

#include "base/numeric.h"
#include "numerics/root.h"

#include <gsl/gsl_math.h>
#include <gsl/gsl_poly.h>

// Relative, for central differences.
static const double difference_step = 1e-5;

// Each spin over its hole's mass, added and subtracted; and the masses' difference.
typedef struct {
    double nu, delta, a_sum, a_difference;
} Body;

static Body body_of(const Binary *binary) {
    const double first = binary_mass_fraction(binary, 0), second = 1 - first;
    const double sign = first >= second ? 1 : -1;
    const double a1 = first * binary->spins[0][2], a2 = second * binary->spins[1][2];
    return (Body){first * second, fabs(first - second), a1 + a2, sign * (a1 - a2)};
}

// The (1, 5) Pade approximant of A(u) at fifth post-Newtonian order.
static double orbital_potential(double nu, double u) {
    const double pi2 = M_PI * M_PI, log_u = log(u);
    const double a5 = -4237. / 60 + 2275. / 512 * pi2 + 51.2 * M_LN2 + 25.6 * M_EULER +
                      (41. / 32 * pi2 - 221. / 6) * nu + 12.8 * log_u;
    const double a6 = 81.38 + nu * (3097.3 * nu - 1330.6) - (7004. / 105 + 28.8 * nu) * log_u;
    const double series[] = {1, -2, 0, 2 * nu, (94. / 3 - 41. / 32 * pi2) * nu, a5 * nu, a6 * nu};
    double inverse[COUNT_OF(series)] = {1};
    for (int k = 1; k < COUNT_OF(series); k++)
        for (int j = 1; j <= k; j++)
            inverse[k] -= series[j] * inverse[k - j];
    const double slope = -inverse[6] / inverse[5];
    for (int k = 5; k > 0; k--)
        inverse[k] += slope * inverse[k - 1];
    return (1 + slope * u) / gsl_poly_eval(inverse, 6, u);
}

static double centrifugal_radius(const Body *b, double r) {
    const double next_order =
        -(9 * square(b->a_sum) + (1 + 4 * b->nu) * square(b->a_difference)) / 8 +
        1.25 * b->delta * b->a_sum * b->a_difference;
    return sqrt(r * r + square(b->a_sum) * (1 + 2 / r) + next_order / r);
}

// What the Hamiltonian needs of the radius.
typedef struct {
    double u, A, A_over_B, spin_orbit;
} Potentials;

static Potentials potentials_at(const Body *b, double r) {
    const double nu = b->nu, a = b->a_sum, u = 1 / centrifugal_radius(b, r);
    const double A = orbital_potential(nu, u) * (1 + 2 * u) / (1 + 2 / r);
    const double per_D = 1 + nu * u * u * (6 + 2 * (26 - 3 * nu) * u);
    const double c3 = 43.371638 * (1 + a * (0.354064 * a - 1.174839)) / (1 - 0.151961 * a) +
                      nu * (929.579 + nu * (23632.3 * nu - 9178.87)) * a * b->delta -
                      104.891 * b->a_difference * nu * nu;
    const double of_S[] = {1, 5 * nu / 16, nu * (51. / 8 + 41 * nu / 256), nu * c3};
    const double of_S_star[] = {1, 0.75 + nu / 2, 27. / 16 + nu * (29. / 4 + 3 * nu / 8),
                                135. / 32 + nu * c3, 2835. / 256};
    const double S = (a + b->delta * b->a_difference) / 2, S_star = a - S;
    return (Potentials){u, A, square(A / (r * u)) * per_D,
                        u * u *
                            (2 * S / (r * gsl_poly_eval(of_S, 4, u)) +
                             1.5 * u * S_star / gsl_poly_eval(of_S_star, 5, u))};
}

// The effective Hamiltonian, and its derivatives by the momenta.
typedef struct {
    double value, by_radial, by_angular;
} Effective;

static Effective effective_at(const Body *b, const EobState *state, double r) {
    const Potentials at = potentials_at(b, r);
    const double p = state->radial_momentum, L = state->angular_momentum;
    const double p2 = at.A_over_B * p * p, barrier = at.A * at.u * at.u;
    const double quartic = 2 * b->nu * (4 - 3 * b->nu) * barrier * p2;
    const double orbital = sqrt(at.A + barrier * L * L + p2 * (1 + quartic));
    return (Effective){orbital + at.spin_orbit * L, at.A_over_B * p * (1 + 2 * quartic) / orbital,
                       barrier * L / orbital + at.spin_orbit};
}

static double effective_slope(const Body *b, const EobState *state) {
    const double r = state->radius, step = difference_step * r;
    return (effective_at(b, state, r + step).value - effective_at(b, state, r - step).value) /
           (2 * step);
}

static double energy_of(const Body *b, double effective) {
    return sqrt(1 + 2 * b->nu * (effective - 1));
}

double eob_energy(const Binary *binary, const EobState *state) {
    const Body b = body_of(binary);
    return energy_of(&b, effective_at(&b, state, state->radius).value);
}

// The square of a mode's tail factor, where k is m times the energy times the angular velocity.
static double tail_squared(int l, double k) {
    double product = k > 0 ? -4 * M_PI * k / expm1(-4 * M_PI * k) : 1;
    for (int s = 1; s <= l; s++)
        product *= 1 + square(2 * k / s);
    return product;
}

static double rho_22(const Body *b, double v) {
    const double nu = b->nu, a = b->a_sum, euler_log = M_EULER + log(4 * v);
    const double series[] = {[0] = 1,
                             [2] = 55 * nu / 84 - 43. / 42,
                             [3] = -a / 2 - b->delta * b->a_difference / 6,
                             [4] = nu * (19583 * nu / 42336 - 33025. / 21168) - 20555. / 10584 +
                                   a * a / 2,
                             [5] = -(52. / 63 + 19 * nu / 504) * a -
                                   (50. / 63 + 209 * nu / 504) * b->delta * b->a_difference,
                             [6] = 1556919113. / 122245200 - 428. / 105 * euler_log +
                                   nu * (41 * M_PI * M_PI / 192 - 48993925. / 9779616 +
                                         nu * (10620745 * nu / 39118464 - 6292061. / 3259872)),
                             [8] = 9202. / 2205 * euler_log - 387216563023. / 160190110080};
    return gsl_poly_eval(series, COUNT_OF(series), v);
}

// The flux over Newton's quadrupole. The weaker modes have their first correction only.
static double flux_factor(const Body *b, double v, double omega, double L, double effective) {
    const double nu = b->nu, x = v * v, odd = square(b->delta), even = square(1 - 3 * nu) * x;
    const double higher_odd = odd * square(1 - 2 * nu) * x * x;
    const struct {
        int l, m;
        double weight, rho;
    } modes[] = {{2, 2, 1, rho_22(b, v)},
                 {2, 1, x * odd / 36, 1 + (23 * nu / 84 - 59. / 56) * x},
                 {3, 3, x * odd * 1215 / 896, 1 + (2 * nu / 3 - 7. / 6) * x},
                 {3, 2, x * even * 5 / 63, 1 - 164. / 135 * x},
                 {4, 4, x * even * 1280 / 567, 1 - 269. / 220 * x},
                 {4, 3, x * higher_odd * 729 / 4480, 1 - 111. / 88 * x},
                 {5, 5, x * higher_odd * 9765625 / 2433024, 1 - 487. / 390 * x}};
    double sum = 0;
    for (int i = 0; i < COUNT_OF(modes); i++) {
        const int l = modes[i].l, m = modes[i].m;
        const double source = (l + m) % 2 ? L * v : effective;
        sum += modes[i].weight * square(source * gsl_pow_int(modes[i].rho, l)) *
               tail_squared(l, m * energy_of(b, effective) * omega);
    }
    return sum;
}

static void add_reaction(const Body *b, const EobState *state, double effective, EobState *rate) {
    const double r = state->radius, omega = fabs(rate->phase), L = state->angular_momentum;
    // The centrifugal force over gravity, which is 1 on a circle, and the radius for which that is
    // Kepler's r^3 omega^2. The floor is for holes that only their spins drag around.
    const double outward = fabs(L) * omega / r,
                 kepler = outward / (outward - rate->radial_momentum);
    const double r_omega = fmax(cbrt(kepler / square(omega)), r / 2);
    const double v = fmin(fmax(r_omega * omega, 1e-6), 0.7), speed_squared = square(rate->radius);
    const double strength = 1.6 * b->nu * flux_factor(b, v, omega, L, effective);
    rate->angular_momentum =
        -strength * (r * speed_squared + kepler + 3) * rate->phase / square(r_omega);
    rate->radial_momentum +=
        strength * rate->radius * (2 * (speed_squared + v * v) + 8 / (3 * r)) / (r * r * r);
}

EobState eob_rates(const Binary *binary, const EobState *state, bool radiates) {
    const Body b = body_of(binary);
    const Effective H = effective_at(&b, state, state->radius);
    const double energy = energy_of(&b, H.value);
    EobState rate = {.radius = H.by_radial / energy,
                     .phase = H.by_angular / energy,
                     .radial_momentum = -effective_slope(&b, state) / energy};
    if (radiates)
        add_reaction(&b, state, H.value, &rate);
    return rate;
}

typedef struct {
    Body body;
    double radius;
} Circle;

static double inward_force(double angular_momentum, void *context) {
    const Circle *circle = context;
    return effective_slope(&circle->body, &(EobState){circle->radius, 0, 0, angular_momentum});
}

EobState eob_circular(const Binary *binary, double radius) {
    Circle circle = {body_of(binary), radius};
    return (EobState){radius, 0, 0, root_between(inward_force, &circle, 0, 10 * sqrt(radius))};
}

double eob_light_barrier(const Binary *binary, double radius) {
    const Body b = body_of(binary);
    const Potentials at = potentials_at(&b, radius);
    return at.A * at.u * at.u;
}
