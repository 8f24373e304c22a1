#include "convergence/strain_file.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/numeric.h"
#include "io/files.h"
#include "io/hdf5_reader.h"

static char *mode_name(int l, int m) {
    return text_format("Extrapolated_N2.dir/Y_l%d_m%d.dat", l, m);
}

static bool has_degree(const Hdf5Reader *file, int l) {
    char *name = mode_name(l, 0);
    const bool found = file->id >= 0 && H5Lexists(file->id, name, H5P_DEFAULT) > 0;
    free(name);
    return found;
}

// The first mode sets the times.
static void read_mode(const Hdf5Reader *file, int l, int m, Waveform *strain) {
    char *name = mode_name(l, m);
    size_t count = 0;
    double(*rows)[3] = hdf5_get(file, name, H5T_NATIVE_DOUBLE, &count);
    if (mode_index(l, m) == 0) {
        strain->spacing = count >= 6 ? rows[1][0] : 1;
        while (3 * (size_t)strain->rows < count)
            waveform_append(strain);
    }
    bool is_even = count == 3 * (size_t)strain->rows && strain->spacing > 0;
    for (int row = 0; is_even && row < strain->rows; row++) {
        is_even = fabs(rows[row][0] / strain->spacing - row) < 1e-6;
        waveform_row(strain, row)[mode_index(l, m)] = rows[row][1] + I * rows[row][2];
    }
    if (!is_even && !error_pending())
        error_raise(EXIT_FILE_ERROR, "%s: the times of %s are not evenly spaced from 0", file->path,
                    name);
    free(rows);
    free(name);
}

static Waveform read_strain(const char *path, int l_max) {
    Hdf5Reader file = hdf5_open(MPI_COMM_SELF, path);
    Waveform strain = {.l_max = l_max ? l_max : 2};
    while (!l_max && strain.l_max < MAX_WAVE_DEGREE && has_degree(&file, strain.l_max + 1))
        strain.l_max++;
    for (int l = 2; l <= strain.l_max; l++)
        for (int m = -l; m <= l && !error_pending(); m++)
            read_mode(&file, l, m, &strain);
    hdf5_close(&file);
    return strain;
}

static bool all_have(Compared runs, const char *name) {
    bool found = true;
    for (int run = 0; run < runs.count; run++) {
        char *path = text_format("%s/%s", runs.at[run].directory, name);
        found = found && file_length(path) >= 0;
        free(path);
    }
    return found;
}

Strains strains_read(Compared runs) {
    static const struct {
        const char *file, *mass;
    } kinds[] = {{"rhOverM_remnant_frame.h5", "strain.mass"},
                 {"rhOverM_scri1.h5", "bondi_mass_initial"}};
    Strains strains = {0};
    for (int k = 0; k < COUNT_OF(kinds) && !strains.file; k++) {
        strains.mass = member_number(&runs.at[FINEST], kinds[k].mass);
        if (strains.mass > 0 && all_have(runs, kinds[k].file))
            strains.file = kinds[k].file;
    }
    for (int run = 0; strains.file && run < runs.count && !error_pending(); run++) {
        char *path = text_format("%s/%s", runs.at[run].directory, strains.file);
        strains.waveforms[run] = read_strain(path, strains.waveforms[0].l_max);
        free(path);
    }
    if (error_pending())
        strains.file = NULL;
    return strains;
}

void strains_release(Strains *strains) {
    for (int run = 0; run < MAX_COMPARED; run++)
        waveform_release(&strains->waveforms[run]);
}
