#include "analysis/scri/remnant_frame.h"

#include "analysis/scri/direct.h"
#include "base/numeric.h"

// In masses. The final strain is a mean over the first, which ends at most the second after the
// peak.
static const double window = 40, latest_end = 100;

double remnant_late_news(const Radiation *radiation, double mass) {
    const Waveform *news = &radiation->news;
    int peak = waveform_peak(news, 0), last = news->rows - 1;
    if (last - peak < 12 || !((last - peak) * news->spacing >= RINGDOWN_MASSES * mass))
        return NAN;
    int late = waveform_peak(news, last - (int)(window / 2 * mass / news->spacing));
    return waveform_norm(news, late) / waveform_norm(news, peak);
}

// The weight vanishes smoothly at both ends, so that what is left of the ringing cancels.
static void find_final_strain(const Waveform *strain, int end, double mass, double complex *modes) {
    int count = (int)fmax(2, window * mass / strain->spacing);
    for (int i = 1; i < count; i++)
        for (int mode = 0; mode < mode_count(strain->l_max); mode++)
            modes[mode] +=
                2 * square(sin(M_PI * i / count)) / count * waveform_row(strain, end - i)[mode];
}

// The centre of mass moves with the momentum that is left. The waves' own flux of the mass moment
// is left out: it moves the remnant by about its kick times the few masses that the merger lasts.
static void find_worldline(const Radiation *radiation, int end, BmsFrame *frame) {
    direct_first_mass_moment(radiation->scri, frame->origin);
    radiation_velocity(radiation, end, frame->velocity);
    FOR_AXES (d)
        frame->origin[d] /= radiation->scri->progress.initial.energy;
    for (int row = 0; row < end; row++) {
        double velocity[3];
        radiation_velocity(radiation, row, velocity);
        FOR_AXES (d)
            frame->origin[d] +=
                (row ? 1 : 0.5) * radiation->news.spacing * (velocity[d] - frame->velocity[d]);
    }
}

RemnantStrain remnant_strain(const Radiation *radiation, double mass) {
    const Waveform *strain = &radiation->strain;
    RemnantStrain result = {0};
    int peak = waveform_peak(&radiation->news, 0);
    int end = (int)fmin(strain->rows - 1, peak + fmax(2, latest_end * mass / strain->spacing));
    find_final_strain(strain, end, mass, result.frame.offset);
    find_worldline(radiation, end, &result.frame);
    if (isfinite(radiation->drift) && dot(result.frame.velocity, result.frame.velocity) < 1)
        result.strain = bms_transform(strain, &result.frame);
    int rows = result.strain.rows, late = rows - 1 - (strain->rows - peak) / 10;
    result.residue =
        late < 0 ? NAN : waveform_norm(&result.strain, waveform_peak(&result.strain, late));
    return result;
}
