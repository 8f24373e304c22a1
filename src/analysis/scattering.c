// Each leg is continued to 1 / r = 0 as a conic, which is exact for Kepler's hyperbola. The
// uncertainty is how far that asymptote moves with a term more, or with less of the leg.
#include "analysis/scattering.h"

#include "base/memory.h"
#include "base/numeric.h"

#include <gsl/gsl_multifit.h>

enum { CONIC_TERMS = 3, MOST_TERMS = 4, FEWEST_POINTS = 8 };

// A leg begins at this multiple of the least separation, and must reach the second.
static const double LEG_BEGINS = 2, LEG_REACHES = 4;

// From the far end inward.
typedef struct {
    int count;
    double *turn, *inverse_radius; // the angle back from the far end, and 1 / r
    double end[3], onward[3];      // unit vectors: to the far end, and in the way that it turns
} Leg;

static double length(const double a[3]) {
    return sqrt(dot(a, a));
}

static double angle_between(const double a[3], const double b[3]) {
    double sum[3], difference[3];
    FOR_AXES (d) {
        sum[d] = a[d] / length(a) + b[d] / length(b);
        difference[d] = a[d] / length(a) - b[d] / length(b);
    }
    return 2 * atan2(length(difference), length(sum));
}

// `step` leads from the far end towards the closest point.
static Leg leg_create(const double (*far)[3], int step, int room, double nearest) {
    Leg leg = {.turn = NEW(double, room), .inverse_radius = NEW(double, room)};
    const double(*point)[3] = far;
    for (; leg.count < room && length(*point) >= nearest; point += step, leg.count++) {
        leg.turn[leg.count] = angle_between(*far, *point);
        leg.inverse_radius[leg.count] = 1 / length(*point);
    }
    FOR_AXES (d)
        leg.end[d] = (*far)[d] / length(*far);
    FOR_AXES (d)
        leg.onward[d] = dot(*point, leg.end) * leg.end[d] - (*point)[d];
    const double size = length(leg.onward);
    FOR_AXES (d)
        leg.onward[d] /= size;
    return leg;
}

static void leg_release(Leg *leg) {
    free(leg->turn);
    free(leg->inverse_radius);
}

// The last lets the conic's focal term change along the leg, as relativity makes it.
static double term(int index, double turn) {
    const double terms[MOST_TERMS] = {1, sin(turn), 1 - cos(turn), turn - sin(turn)};
    return terms[index];
}

// The turn that is left beyond the far end, by the points up to 1 / r = `most`. NaN if that curve
// does not reach infinity.
static double turn_left(const Leg *leg, int terms, double most) {
    size_t count = 0;
    while (count < (size_t)leg->count && leg->inverse_radius[count] <= most)
        count++;
    if (count < FEWEST_POINTS)
        return NAN;
    gsl_matrix *design = gsl_matrix_alloc(count, terms),
               *covariance = gsl_matrix_alloc(terms, terms);
    for (size_t i = 0; i < count; i++)
        for (int t = 0; t < terms; t++)
            gsl_matrix_set(design, i, t, term(t, leg->turn[i]));
    double c[MOST_TERMS] = {0}, misfit = 0;
    gsl_vector_view coefficients = gsl_vector_view_array(c, terms),
                    values = gsl_vector_view_array(leg->inverse_radius, count);
    gsl_multifit_linear_workspace *work = gsl_multifit_linear_alloc(count, terms);
    gsl_multifit_linear(design, &values.vector, &coefficients.vector, covariance, &misfit, work);
    gsl_multifit_linear_free(work);
    gsl_matrix_free(covariance);
    gsl_matrix_free(design);

    // Newton's method, which goes straight to the first zero of so nearly straight a curve.
    double turn = 0;
    for (int pass = 0; pass < 50; pass++) {
        double value = 0;
        for (int t = 0; t < terms; t++)
            value += c[t] * term(t, turn);
        const double slope = c[1] * cos(turn) + c[2] * sin(turn) + c[3] * (1 - cos(turn));
        if (!(slope > 0))
            return NAN;
        turn -= value / slope;
        if (fabs(value / slope) < 1e-13)
            return -turn;
    }
    return NAN;
}

typedef struct {
    double turn_left, uncertainty, direction[3];
} Asymptote;

static Asymptote asymptote_of(const Leg *leg, double closest) {
    const double all = 1 / (LEG_BEGINS * closest), outer = (all + leg->inverse_radius[0]) / 2;
    Asymptote asymptote = {.turn_left = turn_left(leg, MOST_TERMS, all)};
    asymptote.uncertainty = larger(fabs(turn_left(leg, CONIC_TERMS, all) - asymptote.turn_left),
                                   fabs(turn_left(leg, CONIC_TERMS, outer) - asymptote.turn_left));
    FOR_AXES (d)
        asymptote.direction[d] =
            cos(asymptote.turn_left) * leg->end[d] + sin(asymptote.turn_left) * leg->onward[d];
    return asymptote;
}

Scattering scattering_fit(int count, const double (*separations)[3]) {
    Scattering result = {.angle = NAN, .uncertainty = NAN, .closest = INFINITY};
    int nearest = 0;
    double swept = 0;
    for (int i = 0; i < count; i++) {
        nearest = length(separations[i]) < length(separations[nearest]) ? i : nearest;
        result.closest = length(separations[nearest]);
        swept += i > 0 ? angle_between(separations[i - 1], separations[i]) : 0;
    }
    if (count == 0 || !(length(separations[0]) >= LEG_REACHES * result.closest))
        result.why_not = "the holes did not come in from four times their least separation";
    else if (!(length(separations[count - 1]) >= LEG_REACHES * result.closest))
        result.why_not = "the holes have not parted to four times their least separation";
    if (result.why_not)
        return result;

    Leg legs[2] = {
        leg_create(separations, 1, nearest, LEG_BEGINS * result.closest),
        leg_create(separations + count - 1, -1, count - 1 - nearest, LEG_BEGINS * result.closest)};
    const Asymptote in = asymptote_of(&legs[0], result.closest),
                    out = asymptote_of(&legs[1], result.closest);
    leg_release(&legs[0]);
    leg_release(&legs[1]);

    // The asymptotes fix the angle up to its sign and whole turns, and the track fixes those.
    const double rough = swept + in.turn_left + out.turn_left - M_PI;
    const double between = M_PI - angle_between(in.direction, out.direction);
    const double folded = remainder(rough, 2 * M_PI);
    if (isfinite(rough + in.uncertainty + out.uncertainty)) {
        result.angle = rough - folded + copysign(between, folded);
        result.beyond_track = in.turn_left + out.turn_left;
        result.uncertainty = in.uncertainty + out.uncertainty;
    } else {
        result.why_not = "a leg of the track is too short, or is not that of a hyperbola";
    }
    return result;
}

void physical_separation(double L, const double a[3], const double b[3], double separation[3]) {
    FOR_AXES (d)
        separation[d] = a[d] / (1 - dot(a, a) / square(L)) - b[d] / (1 - dot(b, b) / square(L));
}
