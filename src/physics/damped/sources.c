// The gauge of `damped`, and the profiles of its damping. The gauge follows the holes, and at Scri
// stays near the static hyperboloid of flat space. L is Scri's first radius, and p = r^2 / L^2.
//
// For L -> infinity it is the moving-puncture gauge: 1 + log slicing and the Gamma-driver shift
// (M. Alcubierre et al., Phys. Rev. D 67, 084023 (2003), gr-qc/0206072), the latter as one equation
// (J. van Meter et al., Phys. Rev. D 73, 124011 (2006)).
#include "physics/damped/damped.h"

enum {
    OMEGA = DAMPED_CURVATURE + CURVATURE_OMEGA,
    OMEGA0 = DAMPED_CURVATURE + CURVATURE_OMEGA0,
};

typedef struct {
    double per_L;
    Real p;
    Real per_lapse; // 1 / (1 + p), the hyperboloid's lapse inverted
    Real eta, centring, kappa1, sigma, sigma_weyl, sigma_gradient;
} Profiles;

// The mean of the holes' shares, each weighted by (m^2 / (m^2 + r^2))^2 at the distance r from it.
ALWAYS_INLINE Real kappa1_share(const DampedOptions *options, const Real x[3]) {
    if (options->hole_count == 0)
        return real_of(1);
    Real weights = {0}, shares = {0};
    for (const DampedHole *hole = options->holes; hole < options->holes + options->hole_count;
         hole++) {
        const double area = hole->mass * hole->mass;
        const Real weight =
            real_square(area / (area + SUM(a, real_square(x[a] - hole->position[a]))));
        weights += weight;
        shares += weight * hole->kappa1_share;
    }
    return shares / weights;
}

ALWAYS_INLINE Profiles profiles_at(const DampedOptions *options, const Real x[3], const Real *u) {
    const double per_L = 1 / options->scri_radius;
    const double width = options->eta_radius * options->eta_radius;
    const Real r_squared = inner(x, x), p = r_squared * (per_L * per_L);
    const Real near_hole = real_square(1 - u[DAMPED_CHI]);
    const Real near_centre = width / (width + r_squared);
    return (Profiles){.per_L = per_L,
                      .p = p,
                      .per_lapse = 1 / (1 + p),
                      .eta = options->eta * near_centre + 2 * per_L,
                      .centring = options->centring * options->eta * real_square(near_centre),
                      .kappa1 = options->kappa1 +
                                options->kappa1_holes * kappa1_share(options, x) * near_hole,
                      .sigma = u[OMEGA] * (options->kappa2 * near_hole + 2 * per_L),
                      .sigma_weyl = 2 * options->kappa2 * u[OMEGA] * real_square(near_hole),
                      .sigma_gradient = options->gradient_damping * near_hole};
}

// L^2 R = 12 (1 - p)(3 + p) / (1 + p)^3 - 200 (Omega - 1 + p) / (1 + 200 p^2) + 50 p^2 (chi - 1)
// The first term is the hyperboloid's; the others hold Omega at the centre and chi at Scri.
ALWAYS_INLINE RicciScalar ricci_scalar(const Profiles *at, const Jet *jet) {
    const double per_area = at->per_L * at->per_L;
    const Real p = at->p, chi = jet->u[DAMPED_CHI], excess = jet->u[OMEGA] - 1 + p;
    const Real per_cube = at->per_lapse * real_square(at->per_lapse);
    const Real flat = 12 * (1 - p) * (3 + p) * per_cube;

    // The partial derivatives of L^2 R.
    const Real by_Omega = -200 / (1 + 200 * p * p), by_chi = 50 * p * p;
    const Real by_p = -24 * (1 + p) * per_cube - 3 * flat * at->per_lapse + by_Omega +
                      p * (2 * real_square(by_Omega) * excess + 100 * (chi - 1));
    const Real by_x = 2 * per_area * by_p; // times x

    RicciScalar R;
    R.value = per_area * (flat + by_Omega * excess + by_chi * (chi - 1));
    FOR1 (a)
        R.d[a] = per_area * (by_x * jet->x[a] + by_Omega * jet->du[a][OMEGA] +
                             by_chi * jet->du[a][DAMPED_CHI]);
    R.d0 = per_area *
           (by_Omega * jet->u[DAMPED_LAPSE] * jet->u[OMEGA0] +
            by_chi * chi * damped_chi_growth(jet) - by_x * inner(jet->u + DAMPED_SHIFT, jet->x));
    return R;
}

// (1 - chi)^32: about 0.01 on a horizon, and 0.5 where chi = 0.02.
ALWAYS_INLINE Real deep_inside(Real chi) {
    const Real fourth = real_square(real_square(real_at_most(real_at_least(1 - chi, 0), 1)));
    return real_square(real_square(real_square(fourth)));
}

void damped_sources(const DampedOptions *options, const Jet *jet, DampedSources *restrict sources) {
    const Real *u = jet->u, *shift = u + DAMPED_SHIFT, N = u[DAMPED_LAPSE];
    const Profiles at = profiles_at(options, jet->x, u);
    const double per_L = at.per_L;

    // 1 + log slicing, about the hyperboloid's lapse 1 + p and its K = -6 / (L (1 + p)).
    sources->lapse_rhs = -2 * per_L * per_L * inner(shift, jet->x) -
                         2 * N * (u[DAMPED_K_HAT] + 6 * per_L * at.per_lapse) -
                         options->lapse_damping * at.p * (N - 1 - at.p);
    // Where K falls below the hyperboloid's, 1 + log slicing lets the lapse grow again. Inside a
    // collapse that forms a shock, which runs to the centre and ends the evolution.
    if (options->lapse_collapse > 0)
        sources->lapse_rhs -= options->lapse_collapse * deep_inside(u[DAMPED_CHI]) * N;
    // The Gamma-driver, about the hyperboloid's shift -2 x / L. That carries holes outwards:
    // without the last term, any offset of their centre of mass grows at about 1.2 / L.
    FOR1 (a)
        sources->shift_rhs[a] = 2 * per_L * shift[a] + 0.75 * u[DAMPED_GAMMA + a] -
                                at.eta * (shift[a] + 2 * per_L * jet->x[a]) +
                                at.centring * options->centre_of_mass[a];
    sources->R = ricci_scalar(&at, jet);

    sources->kappa1 = at.kappa1;
    sources->sigma = at.sigma;
    sources->sigma_weyl = at.sigma_weyl;
    sources->sigma_gradient = at.sigma_gradient;
    sources->sigma_null = options->null_damping * at.p * u[OMEGA0] /
                          (real_square(u[OMEGA0]) + real_square(per_L * u[OMEGA]));
}

Real damped_fastest_relaxation(const DampedOptions *options, const Real x[3], const Real *u) {
    const Profiles at = profiles_at(options, x, u);
    const Real curvature = real_larger(at.sigma * u[OMEGA], at.sigma_weyl * u[OMEGA]);
    const Real at_scri = real_larger(options->lapse_damping * at.p, options->null_damping * at.p);
    const Real gauge = real_larger(at.eta, options->lapse_collapse * deep_inside(u[DAMPED_CHI]));
    return real_larger(real_larger(curvature, at_scri),
                       real_larger(gauge, real_larger(at.sigma_gradient, 2 * at.kappa1)));
}
