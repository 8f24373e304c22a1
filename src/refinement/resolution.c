#include "refinement/resolution.h"

#include "base/memory.h"
#include "base/numeric.h"
#include "base/warnings.h"
#include "refinement/expected_waves.h"

// Schwarzschild's slowest ringdown, l = 2, in units of its mass.
static const double RINGDOWN_PERIOD = 16.81;
static const double FEWEST_PER_MASS = 8, FEWEST_ACROSS = 5;
static const double FEWEST_PER_WAVELENGTH = 10, FEWEST_PER_RADIUS = 6;

// Over points on a spiral that covers the sphere evenly.
static double widest_spacing(const Layout *layout, const double centre[3], double radius) {
    enum { POINTS = 200 };
    double widest = 0;
    for (int i = 0; i < POINTS; i++) {
        double z = (2 * i + 1.0) / POINTS - 1, angle = M_PI * (3 - sqrt(5)) * i;
        double x[3] = {sqrt(1 - z * z) * cos(angle), sqrt(1 - z * z) * sin(angle), z};
        FOR_AXES (d)
            x[d] = centre[d] + radius * x[d];
        widest = larger(widest, layout_spacing_at(layout, x));
    }
    return widest;
}

HoleCells resolution_of_puncture(const Layout *layout, const Puncture *puncture) {
    double spacing = widest_spacing(layout, puncture->position, puncture->horizon_radius);
    return (HoleCells){puncture->horizon_mass / spacing, 2 * puncture->horizon_radius / spacing};
}

// Outgoing light moves at (1 + r/L)^2, which stretches the waves.
static double cells_per_wavelength(const Layout *layout, const InitialData *data, double fraction) {
    const ScriCut *scri = &data->scris[0];
    return RINGDOWN_PERIOD * lengthening_of_waves(data) * data->mass_scale * square(1 + fraction) /
           widest_spacing(layout, scri->centre, fraction * scri->radius);
}

WaveCells resolution_of_waves(const Layout *layout, const InitialData *data) {
    enum { SHELLS = 32 };
    WaveCells cells = {cells_per_wavelength(layout, data, 1), INFINITY};
    for (int shell = 1; shell <= SHELLS; shell++)
        cells.fewest =
            -larger(-cells.fewest, -cells_per_wavelength(layout, data, (double)shell / SHELLS));
    return cells;
}

double resolution_of_scri(const Layout *layout, const ScriCut *cut) {
    return cut->radius /
           widest_spacing(layout, cut->centre, cut->shape == SCRI_PLANE ? 0 : cut->radius);
}

// What would be printed as enough is enough.
static bool too_few(double cells, double fewest) {
    return !(cells >= fewest - 0.05);
}

// Takes over the finding. The hole's cells are too wide by the factor `shortfall`.
static void warn_of_hole(int number, char *finding, double shortfall) {
    char *topic = text_format("coarse hole %d", number);
    warning_raise(topic,
                  "the mesh is too coarse at hole %d: %s; raise mesh.resolution, or add %g to "
                  "refinement.hole_levels, and see that refinement.max_level and "
                  "refinement.memory_budget allow those levels",
                  number, finding, ceil(log2(shortfall)));
    free(topic);
    free(finding);
}

static void warn_of_puncture(const Layout *layout, const Puncture *puncture, int number) {
    const HoleCells cells = resolution_of_puncture(layout, puncture);
    if (too_few(cells.per_mass, FEWEST_PER_MASS) || too_few(cells.across, FEWEST_ACROSS))
        warn_of_hole(number,
                     text_format("%.1f cells for its mass and %.1f across its first horizon, where "
                                 "waveforms need %g and %g",
                                 cells.per_mass, cells.across, FEWEST_PER_MASS, FEWEST_ACROSS),
                     fmax(FEWEST_PER_MASS / cells.per_mass, FEWEST_ACROSS / cells.across));
}

static void warn_of_scri(const Layout *layout, const ScriCut *cut, int number) {
    const double cells = resolution_of_scri(layout, cut);
    char *topic = text_format("coarse scri %d", number);
    if (too_few(cells, FEWEST_PER_RADIUS))
        warning_raise(topic,
                      "the mesh is too coarse at Scri %d: %.1f cells per radius, and it needs %g "
                      "or more; raise mesh.block_cells or set a lower refinement.%s",
                      number, cells, FEWEST_PER_RADIUS,
                      cut->shape == SCRI_INNER_SPHERE ? "inner_scri_width" : "scri_width");
    free(topic);
}

void resolution_warn_of_first_mesh(const Layout *layout, const InitialData *data) {
    for (int i = 0; i < data->puncture_count; i++)
        warn_of_puncture(layout, &data->punctures[i], i + 1);
    const double fewest =
        data->puncture_count ? resolution_of_waves(layout, data).fewest : INFINITY;
    if (too_few(fewest, FEWEST_PER_WAVELENGTH))
        warning_raise("coarse waves",
                      "the mesh is too coarse for the waves: %.1f cells per wavelength, and they "
                      "need %g or more; raise mesh.resolution or lower refinement.wave_width",
                      fewest, FEWEST_PER_WAVELENGTH);
    for (int i = 0; i < data->scri_count; i++)
        warn_of_scri(layout, &data->scris[i], i + 1);
}

void resolution_warn_of_horizon(const Layout *layout, int number, const double centre[3],
                                double radius, double time) {
    const double across = 2 * radius / widest_spacing(layout, centre, radius);
    if (too_few(across, FEWEST_ACROSS))
        warn_of_hole(
            number,
            text_format("at t = %g it has %.1f cells across its horizon, and needs %g or more",
                        time, across, FEWEST_ACROSS),
            FEWEST_ACROSS / across);
}
