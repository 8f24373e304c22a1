#include "analysis/eccentricity_peaks.h"

#include "base/numeric.h"

#include <lapacke.h>

// The first burst has passed by then.
static const double SETTLING_TIME = 50;
// An extremum must be one over this much orbital phase on either side, which no noise is.
static const double REACH = M_PI / 2;

// 1 for a peak, -1 for a trough, and 0 for neither.
static int extremum_at(const FrequencySamples *samples, int middle) {
    const FrequencySample *at = samples->at, *own = &at[middle];
    if (own->phase - at[0].phase < REACH / 2 ||
        at[samples->count - 1].phase - own->phase < REACH / 2)
        return 0;
    const int sign = own->frequency > own[1].frequency ? 1 : -1;
    for (int side = -1; side <= 1; side += 2)
        for (int i = middle + side;
             i >= 0 && i < samples->count && fabs(at[i].phase - own->phase) < REACH; i += side)
            if (!(sign * (own->frequency - at[i].frequency) > 0))
                return 0;
    return sign;
}

// This falls evenly in time in a Newtonian inspiral, so it suits straight lines.
static double time_left(double frequency) {
    return pow(frequency, -8. / 3);
}

static double frequency_on_line(const FrequencySample *a, const FrequencySample *b, double time) {
    const double share = (time - a->time) / (b->time - a->time);
    return pow((1 - share) * time_left(a->frequency) + share * time_left(b->frequency), -3. / 8);
}

// Their equations 4, 8 and 9, which give Kepler's eccentricity for a Newtonian orbit.
static double eccentricity_of_swing(double one, double other) {
    const double swing = fabs(sqrt(one) - sqrt(other)) / (sqrt(one) + sqrt(other));
    const double angle = atan2(1 - swing * swing, 2 * swing) / 3;
    return cos(angle) - sqrt(3) * sin(angle);
}

// The eccentricity decays as by Peters, Phys. Rev. 136, B1224 (1964): as frequency^(-19/18).
static double carried_back(const FrequencySample extrema[3], double eccentricity) {
    return eccentricity * pow(frequency_on_line(&extrema[0], &extrema[2], extrema[1].time) /
                                  frequency_on_line(&extrema[0], &extrema[2], 0),
                              19. / 18);
}

// The first cut's supertranslation adds a constant to the strain, which would swing its frequency
// once in each wave. A mean over a few waves would miss it, so the strain is fitted, with Hann's
// window, as that constant and a slowly changing multiple of its own rate.
static double complex offset_of(int count, const WavePoint *strain) {
    enum { TERMS = 3 };
    double complex products[TERMS][TERMS] = {0}, fit[TERMS] = {0};
    for (const WavePoint *at = strain + 1; at + 1 < strain + count; at++) {
        if (at->time <= SETTLING_TIME)
            continue;
        const double share = (at->time - SETTLING_TIME) / (strain[count - 1].time - SETTLING_TIME);
        const double weight = square(sin(M_PI * share));
        const double complex change = at[1].mode - at[-1].mode;
        const double complex terms[TERMS] = {1, change, change * share};
        for (int i = 0; i < TERMS; i++) {
            fit[i] += weight * conj(terms[i]) * at->mode;
            for (int j = 0; j < TERMS; j++)
                products[i][j] += weight * conj(terms[i]) * terms[j];
        }
    }
    const int fault = LAPACKE_zposv(LAPACK_ROW_MAJOR, 'U', TERMS, 1, products[0], TERMS, fit, 1);
    return fault ? 0 : fit[0]; // too few points, or no waves
}

static FrequencySamples frequency_about_offset(int count, const WavePoint *strain) {
    const double complex offset = offset_of(count, strain);
    WavePoint *centred = NEW(WavePoint, count);
    for (int i = 0; i < count; i++)
        centred[i] = (WavePoint){strain[i].time, strain[i].mode - offset};
    const FrequencySamples samples = orbital_frequency_of_waves(count, centred, SETTLING_TIME);
    free(centred);
    return samples;
}

EccentricityPeaks eccentricity_of_peaks(int count, const WavePoint *strain) {
    EccentricityPeaks result = {.first_eccentricity = NAN};
    FrequencySamples samples = frequency_about_offset(count, strain);
    FrequencySample last[3] = {0};
    for (int i = 1, found = 0, last_sign = 0; i + 1 < samples.count; i++) {
        const int sign = extremum_at(&samples, i);
        if (sign == 0)
            continue;
        found = sign == last_sign ? 1 : found + 1;
        last_sign = sign;
        result.peaks += sign > 0;
        last[0] = last[1];
        last[1] = last[2];
        last[2] = samples.at[i];
        if (found < 3)
            continue;
        const double e = eccentricity_of_swing(last[1].frequency,
                                               frequency_on_line(&last[0], &last[2], last[1].time));
        const double mean = (last[2].phase - last[0].phase) / (last[2].time - last[0].time);
        if (result.samples.count == 0)
            result.first_eccentricity = carried_back(last, e);
        LIST_PUSH(result.samples, (EccentricitySample){last[1].time, mean, e});
    }
    free(samples.at);
    return result;
}
