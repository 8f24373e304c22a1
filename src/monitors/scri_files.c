// The files of a spherical Scri: the modes as text, the table of the mass, and SXS's HDF5.
#include "base/numeric.h"
#include "io/sxs_file.h"
#include "io/table_text.h"
#include "monitors/scri_results.h"

void scri_write_modes(Output *output, int index, const Waveform *psi4, int first) {
    static const char header[] = "# One mode of r Psi4 = r d^2(h+ - i hx)/du^2 at Scri.\n"
                                 "# column 1 = bondi_time\n# column 2 = real\n"
                                 "# column 3 = imaginary\n";
    if (first == psi4->rows)
        return;
    for (int l = 2; l <= psi4->l_max; l++)
        for (int m = -l; m <= l; m++) {
            char *name = psi4_table_name(index, l, m);
            for (int row = first; row < psi4->rows; row++) {
                double complex value = waveform_row(psi4, row)[mode_index(l, m)];
                output_row(output, name, header, 3,
                           (double[]){row * psi4->spacing, creal(value), cimag(value)});
            }
            free(name);
        }
}

static void write_table(Output *output, int index, const Radiation *radiation) {
    static const char header[] =
        "# The mass on cuts of constant Bondi time, and what has been radiated until then.\n"
        "# column 1 = bondi_time\n# column 2 = bondi_mass\n# column 3 = energy\n"
        "# column 4 = momentum_x\n# column 5 = momentum_y\n# column 6 = momentum_z\n"
        "# column 7 = angular_momentum_x\n# column 8 = angular_momentum_y\n"
        "# column 9 = angular_momentum_z\n";
    int count = radiation->news.rows;
    struct Row {
        double u, mass;
        Charges radiated;
    } *rows = NEW(struct Row, count);
    for (int row = 0; row < count; row++)
        rows[row] = (struct Row){row * radiation->news.spacing,
                                 radiation_bondi_mass(radiation, row), radiation->radiated[row]};
    char *text = table_text(header, count, sizeof *rows / sizeof(double), (double *)rows);
    char *name = text_format("scri%d.asc", index + 1);
    output_replace(output, name, text);
    free(name);
    free(text);
    free(rows);
}

static void write_sxs(const Output *output, const char *name, SxsKind kind,
                      const Waveform *waveform, double mass) {
    char *path = output_path(output, name);
    sxs_write_waveform(
        path,
        &(SxsModes){kind, waveform->l_max, waveform->rows, waveform->spacing, waveform->modes},
        mass);
    free(path);
}

static void write_bearings(Output *output, const Bearings *bearings) {
    static const char header[] =
        "# The grid's time and axes in the frame of the waves.\n"
        "# Columns: time, the mean Bondi time on that slice's cut of Scri, and row by row the\n"
        "# matrix that takes a vector on the grid's axes to those of the waves.\n";
    char *text = table_text(header, bearings->count, BEARING_DOUBLES, (double *)bearings->at);
    output_replace(output, BEARINGS_FILE, text);
    free(text);
}

void scri_write_radiation(const Scene *scene, int index, const Radiation *radiation) {
    static const char *const stems[] = {
        [SXS_STRAIN] = "rhOverM", [SXS_NEWS] = "rNews", [SXS_PSI4] = "rMPsi4"};
    const Waveform *waveforms[] = {[SXS_STRAIN] = &radiation->strain,
                                   [SXS_NEWS] = &radiation->news,
                                   [SXS_PSI4] = &radiation->scri->psi4};
    if (!output_is_writer(scene->output))
        return;
    write_table(scene->output, index, radiation);
    if (index == 0)
        write_bearings(scene->output, &radiation->scri->bearings);

    // Flat space has no mass to serve as the unit.
    double mass = radiation->scri->progress.initial.energy;
    double unit = mass > 1e-9 * scene->problem->data->mass_scale ? mass : 1;
    for (SxsKind kind = SXS_STRAIN; kind <= SXS_PSI4; kind++) {
        char *name = text_format("%s_scri%d.h5", stems[kind], index + 1);
        write_sxs(scene->output, name, kind, waveforms[kind], unit);
        free(name);
    }
}

void scri_write_remnant_strain(const Scene *scene, const RemnantStrain *remnant, double mass) {
    if (output_is_writer(scene->output))
        write_sxs(scene->output, REMNANT_STRAIN_FILE, SXS_STRAIN, &remnant->strain, mass);
}
