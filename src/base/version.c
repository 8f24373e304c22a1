#include "base/version.h"

#include "base/numeric.h"
#include "build_stamp.h"

#include <H5public.h>
#include <gsl/gsl_version.h>
#include <jansson.h>
#include <lapacke.h>
#include <mpi.h>
#include <p4est_config.h>
#include <stdio.h>
#include <string.h>
#include <zlib.h>

const BuildInfo *build_info(void) {
    static char mpi[MPI_MAX_LIBRARY_VERSION_STRING], hdf5[40], lapack[40];
    static Library libraries[] = {
        {"mpi", mpi},           {"hdf5", hdf5},     {"p4est", P4EST_VERSION},
        {"gsl", GSL_VERSION},   {"lapack", lapack}, {"jansson", JANSSON_VERSION},
        {"zlib", ZLIB_VERSION},
    };
    static const BuildInfo info = {BUILD_VERSION, BUILD_COMMIT, BUILD_COMPILER,
                                   BUILD_FLAGS,   libraries,    COUNT_OF(libraries)};
    int length = 0;
    MPI_Get_library_version(mpi, &length);
    mpi[strcspn(mpi, ",\n")] = '\0';

    unsigned h5[3] = {0};
    H5get_libversion(&h5[0], &h5[1], &h5[2]);
    snprintf(hdf5, sizeof hdf5, "%u.%u.%u", h5[0], h5[1], h5[2]);

    lapack_int la[3] = {0};
    LAPACKE_ilaver(&la[0], &la[1], &la[2]);
    snprintf(lapack, sizeof lapack, "%d.%d.%d", (int)la[0], (int)la[1], (int)la[2]);
    return &info;
}
