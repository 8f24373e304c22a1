#include "analysis/scri/radiation.h"

#include "analysis/scri/direct.h"
#include "analysis/scri/drift.h"
#include "base/numeric.h"

// In masses. Psi4 gives the strain's changes that are faster, and Psi2 the slower. With a longer
// time the last rows would depend on those to come, and with a shorter one Psi2's noise shows.
static const double crossover = 3;

Radiation radiation_create(const ScriSphere *scri, double mass) {
    Radiation radiation = {.scri = scri, .news = waveform_integral(&scri->psi4), .drift = NAN};
    radiation.strain = waveform_integral(&radiation.news);
    if (direct_fields_are_whole(scri)) {
        Waveform steady = direct_strain_from_psi2(scri);
        radiation.drift =
            drift_remove(&radiation.strain, &radiation.news, &steady, crossover * mass);
        waveform_release(&steady);
    }
    radiation.radiated = waveform_radiated(&radiation.news, &radiation.strain);
    return radiation;
}

void radiation_release(Radiation *radiation) {
    waveform_release(&radiation->news);
    waveform_release(&radiation->strain);
    free(radiation->radiated);
}

double radiation_bondi_mass(const Radiation *radiation, int row) {
    return radiation->scri->coulomb_mass.at[row] +
           waveform_shear_mass(&radiation->news, &radiation->strain, row);
}

void radiation_bondi_momentum(const Radiation *radiation, int row, double momentum[3]) {
    double of_shear[3];
    direct_coulomb_momentum(radiation->scri, row, momentum);
    waveform_shear_momentum(&radiation->news, &radiation->strain, row, of_shear);
    FOR_AXES (d)
        momentum[d] += of_shear[d];
}

void radiation_velocity(const Radiation *radiation, int row, double velocity[3]) {
    const Charges *initial = &radiation->scri->progress.initial, *lost = &radiation->radiated[row];
    FOR_AXES (d)
        velocity[d] = (initial->momentum[d] - lost->momentum[d]) / (initial->energy - lost->energy);
}

// The relativistic difference of the two velocities.
void radiation_kick(const Radiation *radiation, int row, double kick[3]) {
    double first[3], last[3];
    radiation_velocity(radiation, 0, first);
    radiation_velocity(radiation, row, last);
    double gamma = 1 / sqrt(1 - dot(first, first)), along = dot(first, last);
    FOR_AXES (d)
        kick[d] = (last[d] / gamma - first[d] * (1 - gamma * along / (1 + gamma))) / (1 - along);
}
