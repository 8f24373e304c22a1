#include "analysis/scattering.h"
#include "base/numeric.h"
#include "support/support.h"

enum { ROOM = 20000 };
static const double DEGREE = M_PI / 180;

typedef struct {
    int count;
    double at[ROOM][3];
} Track;

// In a plane that is tilted about x.
static void add_point(Track *track, double radius, double phase) {
    cr_assert_lt(track->count, ROOM);
    double *x = track->at[track->count++];
    x[0] = radius * cos(phase);
    x[1] = radius * sin(phase) * cos(0.7);
    x[2] = radius * sin(phase) * sin(0.7);
}

static Scattering fit(const Track *track) {
    return scattering_fit(track->count, track->at);
}

// From `first` to `last` times the least separation.
static const Track *hyperbola(double eccentricity, double first, double last) {
    static Track track;
    track.count = 0;
    const double from = -acos(((1 + eccentricity) / first - 1) / eccentricity),
                 to = acos(((1 + eccentricity) / last - 1) / eccentricity);
    for (int i = 0; i <= 500; i++) {
        const double phase = from + (to - from) * i / 500;
        add_point(&track, (1 + eccentricity) / (1 + eccentricity * cos(phase)), phase + 2);
    }
    return &track;
}

Test(scattering, keplers_hyperbolae_give_their_exact_angles) {
    const double eccentricities[] = {1.02, 1.5, 3, 100};
    for (int i = 0; i < COUNT_OF(eccentricities); i++) {
        const Scattering found = fit(hyperbola(eccentricities[i], 10, 6));
        cr_assert_null(found.why_not);
        assert_close(found.angle, 2 * asin(1 / eccentricities[i]), 1e-8);
        assert_at_most(found.uncertainty, 1e-8);
        assert_close(found.closest, 1, 1e-4);
    }
}

// Binet's equation of a geodesic of Schwarzschild, u'' + u = 1 / l^2 + 3 u^2, which is that of a
// post-Newtonian track too. The track is kept inside r = 100, in isotropic coordinates, but it is
// followed from infinity to infinity for the true angle.
static double geodesic(Track *track, double momentum, double impact) {
    const double step = 1e-5, l = momentum * impact;
    double u = 0, slope = 1 / impact, phase = 0;
    track->count = 0;
    for (int i = 0; !(u < 0); i++) {
        cr_assert_lt(u, 0.5, "it plunges");
        if (u > 0.01 && i % 200 == 0)
            add_point(track, (1 / u - 1 + sqrt(1 - 2 * u) / u) / 2, phase);
        u += step * slope / 2;
        slope += step * (1 / square(l) + 3 * u * u - u);
        u += step * slope / 2;
        phase += step;
    }
    return phase - M_PI;
}

Test(scattering, the_uncertainty_covers_the_error_of_relativistic_tracks) {
    static Track track;
    const double cases[][2] = {{0.44, 11.2}, {0.44, 12}, {0.44, 14}, {0.44, 18},
                               {0.2, 22},    {0.2, 26},  {1.5, 7},   {1.5, 12}};
    double widest = 0;
    for (int i = 0; i < COUNT_OF(cases); i++) {
        const double angle = geodesic(&track, cases[i][0], cases[i][1]);
        const Scattering found = fit(&track);
        assert_close(found.angle, angle, found.uncertainty, "case %d", i);
        assert_close(found.angle, angle, DEGREE, "case %d", i);
        assert_at_most(found.uncertainty, 0.03 * angle, "case %d", i);
        widest = fmax(widest, angle);
    }
    assert_at_least(widest, M_PI, "one of them circles");
}

Test(scattering, tracks_without_two_asymptotes_give_the_reason) {
    assert_contains(fit(hyperbola(2, 3, 10)).why_not, "did not come in");
    assert_contains(fit(hyperbola(2, 10, 3)).why_not, "have not parted");
    const Scattering bound = fit(hyperbola(0.9, 10, 10));
    assert_contains(bound.why_not, "not that of a hyperbola");
    cr_assert(isnan(bound.angle));
    cr_assert_not_null(scattering_fit(0, NULL).why_not);
}
