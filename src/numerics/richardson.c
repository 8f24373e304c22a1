#include "numerics/richardson.h"

#include "base/numeric.h"
#include "numerics/root.h"

// The scheme is of fourth order in time, and of up to eighth in space. A measured order well
// outside of that is no power law: the coarsest run is too coarse, or two errors cancel.
static const double time_order = 4, space_order = 8;
static const double least_order = 1, least_regular_order = 1.5, most_regular_order = 9;
// The first is Roache's factor for a study on three grids.
static const double safety = 1.25, lawless_safety = 1.5;
static const double round_off = 1e-13;
// The cosine of the largest angle between two differences that have the same shape.
static const double least_likeness = 0.5;

// (middle - coarse) / (fine - middle) for errors of that order.
static double expected_ratio(const double cells[3], double order) {
    return (pow(cells[1] / cells[0], order) - 1) / (1 - pow(cells[1] / cells[2], order));
}

// The finest run's error over its difference from the middle one.
static double remaining(const double cells[3], double order) {
    return 1 / (pow(cells[2] / cells[1], order) - 1);
}

typedef struct {
    const double *cells;
    double ratio;
} Measured;

static double excess_ratio(double order, void *context) {
    const Measured *measured = context;
    // The formula is 0 / 0 at order 0.
    return log(expected_ratio(measured->cells, fabs(order) < 1e-6 ? 1e-6 : order) /
               measured->ratio);
}

static double order_from_ratio(const double cells[3], double ratio) {
    const double most = 60;
    return ratio >= expected_ratio(cells, most)
               ? INFINITY
               : root_between(excess_ratio, &(Measured){cells, ratio}, -most, most);
}

// The finest run's error is a d1 + b d2 for any sum of two powers of the spacing. Low orders that
// lie close together hide the most error behind small differences, when their signs are opposed.
// Noise in the finest run enters through d2 as well as itself.
static Richardson with_hidden_errors(const Triple *triple, Richardson analysis) {
    const double *cells = triple->cells, low = time_order;
    const double high = low + (analysis.verdict == VERDICT_CONVERGING ? 2 : 1);
    const double a = (remaining(cells, low) - remaining(cells, high)) /
                     (expected_ratio(cells, high) - expected_ratio(cells, low));
    const double b = -remaining(cells, low) - a * expected_ratio(cells, low);
    analysis.opposed[0] = a;
    analysis.opposed[1] = b;
    analysis.least_error = (1 + fabs(b)) * triple->accuracy;
    return analysis;
}

// An order between those of time and space is a mixture, in which the lower order has more of the
// error that remains. So the bar counts on half of the excess.
static double cautious_order(double order) {
    return fmin(order, (fmin(order, space_order) + time_order) / 2);
}

// The finer pair may agree by chance, so the coarser one sets a floor.
static Richardson by_power_law(const Triple *triple, double order) {
    const double credible = fmin(order, space_order);
    const double weight = safety * remaining(triple->cells, cautious_order(order));
    return with_hidden_errors(
        triple, (Richardson){.verdict = VERDICT_CONVERGING,
                             .order = order,
                             .gain = remaining(triple->cells, credible),
                             .coarse_weight = weight / expected_ratio(triple->cells, credible),
                             .fine_weight = weight});
}

// Differences that follow no power law tell little of the error, which is at least as large.
static Richardson without_power_law(const Triple *triple, Verdict verdict, double order) {
    const bool identical = verdict == VERDICT_IDENTICAL;
    const double cautious = identical ? time_order : cautious_order(order);
    const double weight = lawless_safety * fmax(remaining(triple->cells, cautious), 1);
    return with_hidden_errors(
        triple, (Richardson){.verdict = verdict,
                             .order = identical ? NAN : order,
                             .gain = identical ? 0 : NAN,
                             .coarse_weight = weight / expected_ratio(triple->cells, cautious),
                             .fine_weight = weight});
}

static Richardson at_round_off(void) {
    return (Richardson){VERDICT_IDENTICAL, NAN, .coarse_weight = 1, .fine_weight = 1};
}

static Richardson conclude(const Triple *triple, double order, bool has_one_shape) {
    if (!(order >= least_order))
        return (Richardson){VERDICT_NOT_CONVERGING, order, NAN, NAN, NAN, {0}, 0};
    if (triple->differs_otherwise)
        return without_power_law(triple, VERDICT_IRREGULAR, order);
    if (order > most_regular_order)
        return without_power_law(triple, VERDICT_FAST, order);
    return has_one_shape && order >= least_regular_order
               ? by_power_law(triple, order)
               : without_power_law(triple, VERDICT_IRREGULAR, order);
}

Richardson richardson_of_differences(const Triple *triple) {
    double coarse = 0, fine = 0, overlap = 0, size = 0;
    for (size_t i = 0; i < triple->count; i++) {
        double first = triple->values[1][i] - triple->values[0][i];
        double second = triple->values[2][i] - triple->values[1][i];
        coarse += first * first;
        fine += second * second;
        overlap += first * second;
        size = larger(size, fabs(triple->values[2][i]));
    }
    const double difference = sqrt(larger(coarse, fine) / (double)triple->count);
    if (difference < round_off * larger(size, 1))
        return at_round_off();
    if (difference <= 2 * triple->accuracy)
        return without_power_law(triple, VERDICT_IDENTICAL, NAN);
    return conclude(triple, order_from_ratio(triple->cells, sqrt(coarse / fine)),
                    overlap > least_likeness * sqrt(coarse * fine));
}

Richardson richardson_of_errors(const Triple *triple) {
    const double *cells = triple->cells;
    double errors[3] = {*triple->values[0], *triple->values[1], *triple->values[2]};
    if (larger(errors[0], larger(errors[1], errors[2])) < round_off)
        return at_round_off();
    double first = log(errors[0] / errors[1]) / log(cells[1] / cells[0]);
    double second = log(errors[1] / errors[2]) / log(cells[2] / cells[1]);
    if (!(first >= least_order && second >= least_order))
        return conclude(triple, -larger(-first, -second), false);
    return conclude(triple, log(errors[0] / errors[2]) / log(cells[2] / cells[0]), true);
}

double richardson_limit(const Richardson *analysis, const Triple *triple, size_t index) {
    double fine = triple->values[2][index];
    return fine + analysis->gain * (fine - triple->values[1][index]);
}

double richardson_error(const Richardson *analysis, const Triple *triple, size_t first,
                        size_t count) {
    double coarse = 0, fine = 0, opposed = 0;
    for (size_t i = first; i < first + count; i++) {
        const double d1 = triple->values[1][i] - triple->values[0][i];
        const double d2 = triple->values[2][i] - triple->values[1][i];
        coarse += square(analysis->coarse_weight * d1);
        fine += square(analysis->fine_weight * d2);
        opposed += square(analysis->opposed[0] * d1 + analysis->opposed[1] * d2);
    }
    return sqrt((double)count) * analysis->least_error +
           sqrt(larger(larger(coarse, fine), opposed));
}
