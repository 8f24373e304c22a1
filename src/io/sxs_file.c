#include "io/sxs_file.h"

#include "base/memory.h"
#include "base/numeric.h"
#include "io/hdf5_image.h"
#include "numerics/spin_harmonics.h"

#include <stdio.h>
#include <string.h>

// The first format of horizons has the run's units and coordinate time, and the punctures' order.
enum { WAVEFORM_FORMAT = 1, HORIZONS_FORMAT = 2 };

// The group that scripts for sxs usually ask for, although at Scri nothing is extrapolated.
#define GROUP "Extrapolated_N2.dir"

static void put_integer(Hdf5Image *image, const char *owner, const char *name, int value) {
    hdf5_put_attribute(image, owner, name, H5T_NATIVE_INT, (Shape){0}, &value);
}

bool sxs_write_waveform(const char *path, const SxsModes *waveform, double mass) {
    const SxsKind kind = waveform->kind;
    const double factor = kind == SXS_PSI4 ? -mass : kind == SXS_STRAIN ? 1 / mass : 1;
    Hdf5Image *image = hdf5_image_create(0);
    hdf5_put_text_attribute(image, "/", "sxs_format", "waveforms.nrar");
    hdf5_put_group(image, GROUP);
    put_integer(image, GROUP, "format_version", WAVEFORM_FORMAT);
    put_integer(image, GROUP, "FrameType", 1);
    put_integer(image, GROUP, "DataType", kind);
    put_integer(image, GROUP, "RIsScaledOut", 1);
    put_integer(image, GROUP, "MIsScaledOut", 1);
    hdf5_put_attribute(image, GROUP, "mass", H5T_NATIVE_DOUBLE, (Shape){0}, &mass);
    double(*rows)[3] = memory_allocate((size_t)waveform->rows, sizeof *rows);
    for (int l = 2; l <= waveform->l_max; l++)
        for (int m = -l; m <= l; m++) {
            const double complex *mode = waveform->modes + mode_index(l, m);
            for (int row = 0; row < waveform->rows; row++) {
                double complex value = factor * mode[(size_t)row * mode_count(waveform->l_max)];
                rows[row][0] = row * waveform->spacing / mass;
                rows[row][1] = creal(value);
                rows[row][2] = cimag(value);
            }
            char name[64];
            snprintf(name, sizeof name, GROUP "/Y_l%d_m%d.dat", l, m);
            hdf5_put(image, name, H5T_NATIVE_DOUBLE, (Shape){2, {waveform->rows, 3}}, rows);
            put_integer(image, name, "ell", l);
            put_integer(image, name, "m", m);
        }
    free(rows);
    return hdf5_image_save(image, path);
}

static void put_horizon(Hdf5Image *image, const char *group, const SxsHorizon *horizon) {
    static const struct {
        const char *name;
        size_t offset;
        int components;
    } tables[] = {{"ArealMass", offsetof(SxsHorizonRow, areal_mass), 1},
                  {"ChristodoulouMass", offsetof(SxsHorizonRow, mass), 1},
                  {"CoordCenterInertial", offsetof(SxsHorizonRow, centre), 3},
                  {"DimensionfulInertialSpin", offsetof(SxsHorizonRow, spin), 3},
                  {"DimensionfulInertialSpinMag", offsetof(SxsHorizonRow, spin_size), 1},
                  {"chiInertial", offsetof(SxsHorizonRow, chi), 3},
                  {"chiMagInertial", offsetof(SxsHorizonRow, chi_size), 1}};
    double *values = NEW(double, 4 * (size_t)horizon->count);
    for (int t = 0; t < COUNT_OF(tables); t++) {
        const size_t columns = 1 + tables[t].components;
        for (int row = 0; row < horizon->count; row++) {
            values[row * columns] = horizon->at[row].time;
            memcpy(&values[row * columns + 1], (const char *)&horizon->at[row] + tables[t].offset,
                   tables[t].components * sizeof(double));
        }
        char name[64];
        snprintf(name, sizeof name, "%s/%s.dat", group, tables[t].name);
        hdf5_put(image, name, H5T_NATIVE_DOUBLE, (Shape){2, {horizon->count, columns}}, values);
    }
    free(values);
    put_integer(image, group, "number", horizon->number);
}

bool sxs_write_horizons(const char *path, const SxsHorizon horizons[3], double mass, double delay) {
    static const char *const groups[] = {"AhA.dir", "AhB.dir", "AhC.dir"};
    Hdf5Image *image = hdf5_image_create(0);
    hdf5_put_text_attribute(image, "/", "sxs_format", "horizons.spec_horizons_h5");
    put_integer(image, "/", "format_version", HORIZONS_FORMAT);
    hdf5_put_attribute(image, "/", "mass", H5T_NATIVE_DOUBLE, (Shape){0}, &mass);
    hdf5_put_attribute(image, "/", "delay", H5T_NATIVE_DOUBLE, (Shape){0}, &delay);
    for (int i = 0; i < 3; i++)
        if (horizons[i].count > 0)
            put_horizon(image, groups[i], &horizons[i]);
    return hdf5_image_save(image, path);
}
