#include "analysis/orbital_frequency.h"

#include "base/numeric.h"
#include "numerics/matrix.h"

static double angle_between(const double a[3], const double b[3]) {
    double normal[3];
    cross(a, b, normal);
    return atan2(sqrt(dot(normal, normal)), dot(a, b));
}

FrequencySamples orbital_frequency_of_track(int count, const OrbitPoint *track) {
    FrequencySamples samples = {0};
    double phase = 0;
    for (int last = 0, i = 1; i < count; i++) {
        double duration = track[i].time - track[last].time;
        if (duration < frequency_sample_time * (1 - 1e-6))
            continue;
        double angle = angle_between(track[last].separation, track[i].separation);
        LIST_PUSH(samples, (FrequencySample){track[i].time - duration / 2, phase + angle / 2,
                                             angle / duration});
        phase += angle;
        last = i;
    }
    return samples;
}

// With Hann's window over the steps within reach of the middle point.
static double averaged_frequency(const WavePoint *middle, int reach) {
    double angle = 0, duration = 0;
    for (int i = -reach; i < reach; i++) {
        const double weight = square(cos(M_PI / 2 * (i + 0.5) / reach));
        angle += weight * carg(middle[i + 1].mode * conj(middle[i].mode));
        duration += weight * (middle[i + 1].time - middle[i].time);
    }
    return fabs(angle) / (2 * duration);
}

// The first burst hides the phase before `begin`, so the first frequency stands in for it.
FrequencySamples orbital_frequency_of_waves(int count, const WavePoint *waves, double begin) {
    FrequencySamples samples = {0};
    const double spacing = count > 1 ? waves[1].time - waves[0].time : 0;
    if (!(spacing > 0 && count * spacing > 2 * wave_averaging_time))
        return samples;
    const int reach = (int)ceil(wave_averaging_time / spacing);
    const int stride = (int)ceil(frequency_sample_time / spacing * (1 - 1e-6));
    for (int i = reach; i + reach < count; i += stride) {
        if (waves[i].time < begin)
            continue;
        const double frequency = averaged_frequency(&waves[i], reach);
        const FrequencySample before =
            samples.count ? samples.at[samples.count - 1] : (FrequencySample){0, 0, frequency};
        const double turned = (before.frequency + frequency) / 2 * (waves[i].time - before.time);
        LIST_PUSH(samples, (FrequencySample){waves[i].time, before.phase + turned, frequency});
    }
    return samples;
}
