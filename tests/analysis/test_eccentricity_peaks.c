// Against Kepler's orbits, whose quadrupole waves are known in closed form.
#include "analysis/eccentricity_peaks.h"
#include "base/numeric.h"
#include "support/close.h"

// The second derivative of r^2 exp(-2 i phase), from the apastron on. Like a run's strain, it has
// an offset of a fifth of its size.
static EccentricityPeaks peaks_of_ellipse(double e, double periods) {
    const double a = 30, rate = pow(a, -1.5), spacing = 0.5;
    const int count = (int)(periods * 2 * M_PI / rate / spacing);
    WavePoint *strain = NEW(WavePoint, count);
    for (int i = 0; i < count; i++) {
        double E = M_PI + rate * i * spacing;
        for (int pass = 0; pass < 40; pass++)
            E = M_PI + rate * i * spacing + e * sin(E);
        const double complex place = a * (cos(E) - e - I * sqrt(1 - e * e) * sin(E));
        const double complex velocity =
            a * a * rate / cabs(place) * (-sin(E) - I * sqrt(1 - e * e) * cos(E));
        const double complex wave = velocity * velocity - place * place / pow(cabs(place), 3);
        strain[i] = (WavePoint){i * spacing, wave + (0.3 - 0.25 * I) / a};
    }
    const EccentricityPeaks peaks = eccentricity_of_peaks(count, strain);
    free(strain);
    return peaks;
}

Test(eccentricity_peaks, are_keplers_eccentricity) {
    for (int i = 0; i < 3; i++) {
        const double e = (double[]){0.02, 0.1, 0.4}[i];
        const EccentricityPeaks peaks = peaks_of_ellipse(e, 2.9);
        cr_assert_eq(peaks.peaks, 3);
        cr_assert_eq(peaks.samples.count, 3);
        assert_relative(peaks.first_eccentricity, e, 0.005);
        assert_relative(peaks.samples.at[2].eccentricity, e, 0.005);
        assert_relative(peaks.samples.at[0].frequency, pow(30, -1.5), 0.005);
        free(peaks.samples.at);
    }
}

Test(eccentricity_peaks, are_withheld_without_two_close_passes) {
    const EccentricityPeaks one = peaks_of_ellipse(0.1, 1.3), none = peaks_of_ellipse(0.1, 0);
    cr_assert(one.peaks == 1 && one.samples.count == 0 && isnan(one.first_eccentricity));
    cr_assert(none.peaks == 0 && isnan(none.first_eccentricity));
}

Test(eccentricity_peaks, are_absent_from_a_circular_inspiral_with_an_offset_wherever_it_stops) {
    enum { COUNT = 660 };
    WavePoint strain[COUNT];
    for (int i = 0; i < COUNT; i++) {
        const double time = 0.5 * i, left = (400 - time) / 20; // Newtonian, for equal masses
        strain[i] = (WavePoint){time, pow(left, -0.25) * cexp(8 * I * pow(left, 0.625)) + 0.1};
    }
    for (int count = 0; count <= COUNT; count += 4) {
        const EccentricityPeaks peaks = eccentricity_of_peaks(count, strain);
        cr_assert(peaks.peaks == 0 && peaks.samples.count == 0 && isnan(peaks.first_eccentricity),
                  "%d peaks in %d points", peaks.peaks, count);
    }
}
