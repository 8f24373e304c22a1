// The fitted frequency is Kepler's, about a mean that rises as in a post-Newtonian inspiral:
//     omega = mean (1 + e cos v)^2 / (1 - e^2)^(3/2),    dv = d(orbital phase) / K,
// where K is the periastron advance. The anomaly v follows the measured phase and not the time, so
// it does not matter how the slices lag at the holes while the gauge settles. There are four
// unknowns: the first mean, a factor on its rate of rise, and the first e cos v and e sin v.
#include "analysis/eccentricity.h"

#include "base/memory.h"
#include "base/numeric.h"
#include "initial_data/binary/post_newtonian.h"

#include <gsl/gsl_blas.h>
#include <gsl/gsl_multifit_nlinear.h>
#include <string.h>

static const double SETTLING_TIME = 50, PLUNGE_FREQUENCY = 0.065;
static const double FEWEST_PERIODS = 1, PLANNED_PERIODS = 1.3, MOST_PERIODS = 2;
static const double LEAST_PHASE = 1e-3, LARGEST_RESIDUAL = 0.01, LARGEST_ECCENTRICITY = 0.3;
// The gain of the waves is of first order.
static const double LARGEST_WAVE_ECCENTRICITY = 0.05;

// The mean frequency stops rising here, so that no trial of the fit runs into a merger.
static const double LARGEST_X = 0.2;

// The rise of x = (M omega)^(2/3).
static double inspiral_rate(const Binary *binary, double x) {
    return 2 / (3 * sqrt(x)) * pn_angular_acceleration(binary, x * sqrt(x));
}

// The orbital over the radial frequency: third post-Newtonian order, with two spin-orbit terms.
static double periastron_advance(const Binary *binary, double x) {
    const double nu = binary_mass_fraction(binary, 0) * binary_mass_fraction(binary, 1);
    double K = 1 + 3 * x + (13.5 - 7 * nu) * x * x +
               (67.5 - (162.25 - 123. / 32 * M_PI * M_PI) * nu + 7 * nu * nu) * x * x * x;
    for (int i = 0; i < 2; i++) {
        double m = binary_mass_fraction(binary, i);
        K -= binary->spins[i][2] * x * sqrt(x) *
             (4 * m - nu + (34 * m - (16 + 8.5 * m - nu) * nu) * x);
    }
    return K;
}

static double x_of(double frequency) {
    return fmin(cbrt(square(frequency)), LARGEST_X);
}

// One midpoint step.
static double x_after(const Binary *binary, double x, double time) {
    double halfway = fmin(x + time / 2 * inspiral_rate(binary, x), LARGEST_X);
    return fmin(x + time * inspiral_rate(binary, halfway), LARGEST_X);
}

// How much more the frequency of Psi4 swings than the orbit's, good to a tenth. As for a test mass,
// the radius swings by rho e. Then the quadrupole r^2 exp(-2i phase) has sidebands of e (2K - rho)
// and -e (2K + rho), at 1 + 1/2K and 1 - 1/2K times its frequency; Psi4 is its fourth derivative.
static double gain_of_waves(double x, double K) {
    const double rho = (1 - 2 * x) / (1 - 3 * x);
    return ((2 * K - rho) * pow(1 + 0.5 / K, 4) + (2 * K + rho) * pow(1 - 0.5 / K, 4)) / (4 * K);
}

enum { LOG_FREQUENCY, LOG_RATE, E_COS, E_SIN, UNKNOWNS };

typedef struct {
    const Binary *binary;
    const FrequencySample *samples; // from the first slice on
    int first, end;                 // of those that are fitted
    double advance_factor;          // on K
    bool of_waves;
} Model;

// The eccentricity decays as by Peters, Phys. Rev. 136, B1224 (1964): as frequency^(-19/18).
static int misfits(const gsl_vector *unknowns, void *context, gsl_vector *misfit) {
    const Model *model = context;
    const double first_x = x_of(exp(gsl_vector_get(unknowns, LOG_FREQUENCY)));
    const double rate = exp(gsl_vector_get(unknowns, LOG_RATE));
    const double e_cos = gsl_vector_get(unknowns, E_COS), e_sin = gsl_vector_get(unknowns, E_SIN);
    double x = first_x, v = 0;
    FrequencySample before = {0};
    for (int i = 0; i < model->end; before = model->samples[i++]) {
        const FrequencySample *sample = &model->samples[i];
        double next = x_after(model->binary, x, rate * (sample->time - before.time));
        double K = model->advance_factor * periastron_advance(model->binary, (x + next) / 2);
        v += (sample->phase - before.phase) / K;
        x = next;
        if (i < model->first)
            continue;
        double scale = pow(first_x / x, 19. / 12) * (model->of_waves ? gain_of_waves(x, K) : 1);
        double e = fmin(scale * hypot(e_cos, e_sin), 0.9);
        double frequency =
            square(1 + scale * (e_cos * cos(v) - e_sin * sin(v))) * pow(x / (1 - e * e), 1.5);
        gsl_vector_set(misfit, (size_t)(i - model->first), frequency / sample->frequency - 1);
    }
    return GSL_SUCCESS;
}

// Improves the unknowns, and returns the rms misfit.
static double solve(Model model, double unknowns[UNKNOWNS]) {
    enum { MOST_ITERATIONS = 100 };
    const size_t count = (size_t)(model.end - model.first);
    gsl_multifit_nlinear_fdf equations = {
        .f = misfits, .n = count, .p = UNKNOWNS, .params = &model};
    gsl_multifit_nlinear_parameters settings = gsl_multifit_nlinear_default_parameters();
    gsl_multifit_nlinear_workspace *work =
        gsl_multifit_nlinear_alloc(gsl_multifit_nlinear_trust, &settings, count, UNKNOWNS);
    gsl_vector_view view = gsl_vector_view_array(unknowns, UNKNOWNS);
    int reason = 0;
    gsl_multifit_nlinear_init(&view.vector, &equations, work);
    gsl_multifit_nlinear_driver(MOST_ITERATIONS, 1e-8, 1e-12, 0, NULL, NULL, &reason, work);
    gsl_vector_memcpy(&view.vector, gsl_multifit_nlinear_position(work));
    double residual = gsl_blas_dnrm2(gsl_multifit_nlinear_residual(work)) / sqrt((double)count);
    gsl_multifit_nlinear_free(work);
    return residual;
}

// Sets the model's stretch, and the fit's account of it.
static FitOutcome choose_stretch(const FrequencySamples *samples, Model *model,
                                 EccentricityFit *fit) {
    enum { FEWEST_SAMPLES = 3 * UNKNOWNS };
    const FrequencySample *at = samples->at;
    while (model->first < samples->count && at[model->first].time < SETTLING_TIME)
        model->first++;
    if (model->first == samples->count)
        return FIT_RUN_TOO_SHORT;
    fit->begin = fit->end = at[model->first].time;
    if (at[model->first].phase < LEAST_PHASE)
        return FIT_NO_ORBIT;
    for (model->end = model->first + 1;
         model->end < samples->count && fit->radial_periods < MOST_PERIODS; model->end++) {
        const FrequencySample *sample = &at[model->end];
        if (!(sample->frequency > 0))
            return FIT_FAILED;
        if (sample->frequency > PLUNGE_FREQUENCY)
            break;
        fit->end = sample->time;
        fit->radial_periods += (sample->phase - sample[-1].phase) / (2 * M_PI) /
                               periastron_advance(model->binary, x_of(sample->frequency));
    }
    if (fit->radial_periods < FEWEST_PERIODS)
        return model->end < samples->count ? FIT_MERGES_TOO_SOON : FIT_RUN_TOO_SHORT;
    return model->end - model->first < FEWEST_SAMPLES ? FIT_FAILED : FIT_FOUND;
}

// The misfits are smooth, not random, so their covariance would promise too much.
static double uncertainty(const Model *model, const double best[UNKNOWNS]) {
    Model variants[] = {*model, *model, *model, *model};
    variants[0].first += (model->end - model->first) / 6;
    variants[1].end -= (model->end - model->first) / 6;
    variants[2].advance_factor = 1.02;
    variants[3].advance_factor = 0.98;
    double largest = 0;
    for (int i = 0; i < COUNT_OF(variants); i++) {
        double other[UNKNOWNS];
        memcpy(other, best, sizeof other);
        solve(variants[i], other);
        largest = larger(largest,
                         fabs(hypot(other[E_COS], other[E_SIN]) - hypot(best[E_COS], best[E_SIN])));
    }
    return largest;
}

// Momenta that are off by dp_t and dp_r set a test mass about a Schwarzschild hole on an epicycle
//     e cos v = 2 K^2 (1 - 3x)^2 / (1 - 2x) dp_t / p_t,   e sin v = K (1 - 3x) / (1 - 2x)^(1/2)
//     dp_r / p_t.
// With the binary's own K this holds well for equal masses too.
static void find_changes(const Binary *binary, EccentricityFit *fit) {
    double x = x_of(fit->frequency);
    double gain = periastron_advance(binary, x) * (1 - 3 * x) / sqrt(1 - 2 * x);
    fit->tangential_change = -fit->eccentricity * cos(fit->anomaly) / (2 * square(gain));
    fit->radial_change = -fit->eccentricity * sin(fit->anomaly) / gain;
}

static FitOutcome fit_stretch(const Model *model, EccentricityFit *fit) {
    // GSL's differences step by a share of each unknown, so none starts at or near zero.
    double unknowns[UNKNOWNS] = {log(model->samples[model->first].frequency), 0.01, 0.01, 0.01};
    double residual = solve(*model, unknowns);
    double eccentricity = hypot(unknowns[E_COS], unknowns[E_SIN]);
    double largest = model->of_waves ? LARGEST_WAVE_ECCENTRICITY : LARGEST_ECCENTRICITY;
    if (!(residual < LARGEST_RESIDUAL && eccentricity < largest))
        return FIT_FAILED;
    fit->eccentricity = eccentricity;
    fit->anomaly = atan2(unknowns[E_SIN], unknowns[E_COS]);
    fit->frequency = exp(unknowns[LOG_FREQUENCY]);
    fit->uncertainty = uncertainty(model, unknowns);
    fit->residual = residual;
    find_changes(model->binary, fit);
    return FIT_FOUND;
}

// Takes over the samples.
static EccentricityFit fit_samples(const Binary *binary, FrequencySamples samples, bool of_waves) {
    EccentricityFit fit = {.begin = SETTLING_TIME, .end = SETTLING_TIME};
    fit.eccentricity = fit.anomaly = fit.frequency = fit.uncertainty = fit.residual = NAN;
    fit.tangential_change = fit.radial_change = NAN;
    Model model = {
        .binary = binary, .samples = samples.at, .advance_factor = 1, .of_waves = of_waves};
    fit.outcome = choose_stretch(&samples, &model, &fit);
    if (fit.outcome == FIT_FOUND)
        fit.outcome = fit_stretch(&model, &fit);
    free(samples.at);
    return fit;
}

EccentricityFit eccentricity_fit(const Binary *binary, int count, const OrbitPoint *track) {
    return fit_samples(binary, orbital_frequency_of_track(count, track), false);
}

EccentricityFit eccentricity_fit_waves(const Binary *binary, int count, const WavePoint *waves) {
    return fit_samples(binary, orbital_frequency_of_waves(count, waves, SETTLING_TIME), true);
}

double eccentricity_run_length(const Binary *binary) {
    double x = x_of(pn_angular_velocity(binary)), time = 0, periods = 0;
    while (periods < PLANNED_PERIODS && x < LARGEST_X) {
        if (time >= SETTLING_TIME)
            periods +=
                frequency_sample_time * pow(x, 1.5) / (2 * M_PI * periastron_advance(binary, x));
        x = x_after(binary, x, frequency_sample_time);
        time += frequency_sample_time;
    }
    return time;
}

Binary eccentricity_corrected(const Binary *binary, const EccentricityFit *fit) {
    const double tangential = binary->tangential_factor * pn_tangential_momentum(binary);
    Binary corrected = *binary;
    corrected.tangential_factor *= 1 + fit->tangential_change;
    corrected.radial_factor += fit->radial_change * tangential / pn_radial_momentum(binary);
    return corrected;
}
