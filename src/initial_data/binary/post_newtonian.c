// The momenta and the angular velocity follow Healy, Lousto, Nakano and Zlochower,
// arXiv:1702.00872, and Ramos-Buades, Husa and Pratten, arXiv:1810.00036. The inspiral is TaylorT4,
// of Boyle et al., arXiv:0710.0158.
#include "initial_data/binary/post_newtonian.h"

#include "base/numeric.h"

#include <complex.h>
#include <gsl/gsl_math.h>
#include <gsl/gsl_poly.h>

// The radial momentum over the tangential one. Closer than 5 masses the series would give more.
static const double steepest_inspiral = 0.1;

static double symmetric_mass_ratio(const Binary *binary) {
    return binary_mass_fraction(binary, 0) * binary_mass_fraction(binary, 1);
}

// The sum over both holes of (a m + b m') m chi_z, where m' is the other hole's mass.
static double aligned_spins(const Binary *binary, double a, double b) {
    double sum = 0;
    for (int hole = 0; hole < 2; hole++) {
        const double own = binary_mass_fraction(binary, hole);
        sum += (a * own + b * (1 - own)) * own * binary->spins[hole][2];
    }
    return sum;
}

// The leading spin-spin coupling, averaged over an orbit.
static double spin_spin(const Binary *binary) {
    double sum[3] = {0};
    for (int hole = 0; hole < 2; hole++)
        FOR_AXES (d)
            sum[d] += binary_mass_fraction(binary, hole) * binary->spins[hole][d];
    return (3 * square(sum[2]) - dot(sum, sum)) / 2;
}

// The part of that coupling which swings twice in an orbit shakes even a circular one. This is the
// square of the spins' sum in the plane, as a complex number, with the holes on the real axis.
static double complex plane_spin_squared(const Binary *binary) {
    double complex sum = 0;
    for (int hole = 0; hole < 2; hole++)
        sum += binary_mass_fraction(binary, hole) *
               (binary->spins[hole][0] + I * binary->spins[hole][1]);
    return sum * sum;
}

// To order 3.5. Beyond the second order only the spins' aligned parts are kept.
double pn_tangential_momentum(const Binary *binary) {
    const double nu = symmetric_mass_ratio(binary), v = 1 / sqrt(binary->separation);
    double series[8] = {[0] = 1,
                        [2] = 2,
                        [3] = -aligned_spins(binary, 3, 2.25),
                        [4] = (42 - 43 * nu) / 16 + 0.75 * spin_spin(binary) -
                              0.625 * creal(plane_spin_squared(binary)),
                        [6] = (480 + (163 * M_PI * M_PI - 4556) * nu + 104 * nu * nu) / 128};
    for (int hole = 0; hole < 2; hole++) {
        const double m = binary_mass_fraction(binary, hole), q = (1 - m) / m;
        const double chi = binary->spins[hole][2], other = binary->spins[1 - hole][2];
        const double m4 = gsl_pow_4(m);
        series[5] -= m4 * chi * (72 + q * (116 + q * (60 + 13 * q))) / 16;
        series[6] += m4 * chi * chi * (128 + q * (56 - 27 * q)) / 32 +
                     chi * other * nu * (120 + 26 * nu) / 64;
        series[7] -=
            m4 * m * m * chi * gsl_poly_eval((double[]){348, 670, 252, -27, 145, 103}, 6, q) / 32 +
            m4 * chi * chi * (0.625 * (4 + q) * chi + 3.75 * q * (1 + q) * other);
    }
    return nu * v * gsl_poly_eval(series, COUNT_OF(series), v);
}

// Equation A1 of Ramos-Buades et al., averaged over an orbit, and with the same parts of the spins.
static double angular_velocity_at(const Binary *binary, double separation) {
    const double nu = symmetric_mass_ratio(binary), v = 1 / sqrt(separation);
    double series[8] = {[0] = 1,
                        [2] = (nu - 3) / 2,
                        [3] = -aligned_spins(binary, 1, 0.75),
                        [4] = (24 + nu * (7 + 6 * nu)) / 16 + 0.75 * spin_spin(binary),
                        [6] = 167 * M_PI * M_PI / 128 * nu -
                              (120 + nu * (2024 + nu * (153 - 30 * nu))) / 96};
    for (int hole = 0; hole < 2; hole++) {
        const double m = binary_mass_fraction(binary, hole), q = (1 - m) / m;
        const double chi = binary->spins[hole][2], other = binary->spins[1 - hole][2];
        const double m4 = gsl_pow_4(m);
        series[5] += 3 * m4 * chi * (16 + q * (30 + q * (34 + 13 * q))) / 16;
        series[6] -=
            (m4 * chi * chi * (2 + 5 * q) * (14 + 27 * q) + chi * other * nu * (96 - 65 * nu)) / 32;
        series[7] -=
            m4 * m * m * chi * gsl_poly_eval((double[]){168, 387, 377, 363, 385, 135}, 6, q) / 32 +
            m4 * chi * chi * (0.375 * (4 + q) * chi + 2.25 * q * (1 + q) * other);
    }
    return v * v * v * gsl_poly_eval(series, COUNT_OF(series), v);
}

double pn_angular_velocity(const Binary *binary) {
    return angular_velocity_at(binary, binary->separation);
}

// To order 3.5 without spins, 3 in the spin-orbit and 2 in the spin-spin coupling.
double pn_angular_acceleration(const Binary *binary, double omega) {
    const double nu = symmetric_mass_ratio(binary), v = cbrt(omega), pi2 = M_PI * M_PI;
    const double series[] = {
        [0] = 1,
        [2] = -743. / 336 - 11 * nu / 4,
        [3] = 4 * M_PI - aligned_spins(binary, 113. / 12, 25. / 4),
        [4] = 34103. / 18144 + nu * (13661. / 2016 + 59 * nu / 18) + 5 * spin_spin(binary),
        [5] = -(4159. / 672 + 189 * nu / 8) * M_PI -
              aligned_spins(binary, 31319. / 1008 - 1159 * nu / 24, 809. / 84 - 281 * nu / 8),
        [6] = 16447322263. / 139708800 + 16 * pi2 / 3 - 1712. / 105 * (M_EULER + log(4 * v)) +
              nu * (451 * pi2 / 48 - 56198689. / 217728 + nu * (541. / 896 - 5605 * nu / 2592)) -
              M_PI * aligned_spins(binary, 37.5, 151. / 6),
        [7] = (-4415. / 4032 + nu * (358675. / 6048 + 91495 * nu / 1512)) * M_PI};
    // Close to the merger of holes with fast aligned spins, the series alone would stall.
    return 19.2 * nu * gsl_pow_int(v, 11) * fmax(gsl_poly_eval(series, COUNT_OF(series), v), 0.2);
}

// The rate at which the separation shrinks, times the inertia of radial motion. That is a test
// mass's in Schwarzschild's isotropic coordinates, with the first correction for the mass ratio.
double pn_radial_momentum(const Binary *binary) {
    const double nu = symmetric_mass_ratio(binary), d = binary->separation, step = 1e-4 * d;
    const double slope =
        (angular_velocity_at(binary, d + step) - angular_velocity_at(binary, d - step)) /
        (2 * step);
    const double psi = 1 + 0.5 / d, lapse = (2 - psi) / psi;
    const double inertia =
        square(psi) * hypot(square(psi), pn_tangential_momentum(binary) / nu) / lapse +
        nu / (2 * d);
    const double speed = pn_angular_acceleration(binary, pn_angular_velocity(binary)) / fabs(slope);
    return -fmin(nu * inertia * speed, steepest_inspiral * pn_tangential_momentum(binary));
}

double pn_radial_swing(const Binary *binary) {
    return -pn_tangential_momentum(binary) * cimag(plane_spin_squared(binary)) /
           (2 * square(binary->separation));
}
