// The spin-orbit coupling is that of Bohe et al., arXiv:1212.5520, and the leading spin-spin
// coupling is averaged over an orbit, as by Racine, arXiv:0803.1820. The orbit's axis takes the
// opposite torque.
#include "initial_data/binary/precession.h"

#include "base/numeric.h"
#include "initial_data/binary/post_newtonian.h"
#include "numerics/matrix.h"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_odeiv2.h>
#include <string.h>

// The spins are over their masses squared. The phase counts from `mark`, a direction in the orbit's
// plane that turns no more than it must.
typedef struct {
    double spins[2][3], axis[3], mark[3], phase;
} Orbit;

enum { VARIABLES = sizeof(Orbit) / sizeof(double) };

// With the first axis at `angle` from the mark.
static void set_spins(Binary *binary, const Orbit *orbit, double angle) {
    double ahead[3];
    cross(orbit->axis, orbit->mark, ahead);
    for (int hole = 0; hole < 2; hole++) {
        const double *spin = orbit->spins[hole];
        const double x = dot(spin, orbit->mark), y = dot(spin, ahead);
        binary->spins[hole][0] = x * cos(angle) + y * sin(angle);
        binary->spins[hole][1] = y * cos(angle) - x * sin(angle);
        binary->spins[hole][2] = dot(spin, orbit->axis);
    }
}

static void turn_spin(const Binary *binary, const Orbit *orbit, int hole, double v,
                      double rate[3]) {
    const double m = binary_mass_fraction(binary, hole), other = 1 - m;
    const double nu = m * other, delta = m - other, x = v * v;
    const double *own = orbit->spins[hole], *its = orbit->spins[1 - hole];
    const double spin_orbit =
        0.75 + nu / 2 - 0.75 * delta +
        x * (9. / 16 + nu * (1.25 - nu / 24) + delta * (0.625 * nu - 9. / 16)) +
        x * x *
            (27. / 32 + nu * (3. / 16 - nu * (105. / 32 + nu / 48)) +
             delta * (nu * (39. / 8 - 5 * nu / 32) - 27. / 32));
    const double along = other * (other * dot(its, orbit->axis) + m * dot(own, orbit->axis));
    double velocity[3];
    FOR_AXES (d)
        velocity[d] =
            x * x * v *
            ((spin_orbit - 1.5 * v * along) * orbit->axis[d] + v * other * other * its[d] / 2);
    cross(velocity, own, rate);
}

static int by_frequency(double omega, const double *y, double *rates, void *context) {
    Binary binary = *(const Binary *)context;
    Orbit orbit, rate = {.phase = omega};
    memcpy(&orbit, y, sizeof orbit);
    const double v = cbrt(omega), x = v * v, first = binary_mass_fraction(&binary, 0);
    const double nu = first * (1 - first);
    const double L = nu / v * (1 + x * (1.5 + nu / 6 + x * (27. / 8 - nu * (19. / 8 - nu / 24))));
    for (int hole = 0; hole < 2; hole++) {
        turn_spin(&binary, &orbit, hole, v, rate.spins[hole]);
        FOR_AXES (d)
            rate.axis[d] -= square(binary_mass_fraction(&binary, hole)) * rate.spins[hole][d] / L;
    }
    const double stretch = dot(rate.axis, orbit.axis), tilt = dot(rate.axis, orbit.mark);
    FOR_AXES (d) {
        rate.axis[d] -= stretch * orbit.axis[d];
        rate.mark[d] = -tilt * orbit.axis[d];
    }
    set_spins(&binary, &orbit, 0);
    memcpy(rates, &rate, sizeof rate);
    const double acceleration = pn_angular_acceleration(&binary, omega);
    for (int i = 0; i < VARIABLES; i++)
        rates[i] /= acceleration;
    return GSL_SUCCESS;
}

void binary_precess(Binary *binary, double from, double to) {
    const double(*spins)[3] = binary->spins;
    if (from == to || hypot(hypot(spins[0][0], spins[0][1]), hypot(spins[1][0], spins[1][1])) == 0)
        return;
    Orbit orbit = {.axis = {0, 0, 1}, .mark = {1, 0, 0}};
    memcpy(orbit.spins, spins, sizeof orbit.spins);
    double y[VARIABLES];
    memcpy(y, &orbit, sizeof y);
    gsl_odeiv2_system system = {by_frequency, NULL, VARIABLES, binary};
    gsl_odeiv2_driver *driver = gsl_odeiv2_driver_alloc_y_new(
        &system, gsl_odeiv2_step_rk8pd, copysign(1e-4 * from, to - from), 1e-12, 1e-12);
    gsl_odeiv2_driver_apply(driver, &from, to, y);
    gsl_odeiv2_driver_free(driver);
    memcpy(&orbit, y, sizeof y);
    set_spins(binary, &orbit, orbit.phase);
}
