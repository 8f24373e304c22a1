// What the holes of an older record come to.
#include "base/error.h"
#include "base/memory.h"
#include "initial_data/binary/binary.h"
#include "io/migration.h"
#include "support/support.h"

// As a later job sets up the run that release 0.2 began with this file.
static InitialData *continued(const char *file) {
    Record record = {.given = text_format("%s[system]\n; scheme = 2\n", file)};
    record_migrate(&record,
                   &(GridSignature){
                       .numbers = {[GRID_WIDTH] = 50, [GRID_ROOTS + 2] = 3, [GRID_INTERVAL] = 1}});
    Parameters *parameters = parameters_parse(file, "old.par", 0, NULL);
    parameters_inherit(parameters, &record, NULL);
    InitialData *data = initial_data_create(parameters);
    assert_that(parameters_accepted(parameters), "%s", error_message());
    parameters_destroy(parameters);
    record_release(&record);
    return data;
}

// By the functions of commit 79b7e23.
Test(migration, a_binary_keeps_the_momenta_and_masses_of_its_release) {
    const struct {
        const char *keys;
        double tangential, radial, gain;
    } rows[] = {{"separation = 8", 0.112845235097096, -0.00216503886871017, 0},
                {"separation = 7\nspin1 = 0 0 0.8\nspin2 = 0 0 0.8", 0.113828901456412,
                 -0.00264996490982394, 0.00469765},
                {"separation = 9\nmass_ratio = 3\nspin1 = 0.5 0.3 -0.4\nspin2 = -0.2 0.6 0.3",
                 0.0797308817154007, -0.000880152706858846, 0.00226244}};
    for (int i = 0; i < COUNT_OF(rows); i++) {
        InitialData *data = continued(test_text("[binary]\n%s\n", rows[i].keys));
        assert_relative(binary_tangential_momentum(&data->binary), rows[i].tangential, 1e-12);
        assert_relative(binary_radial_momentum(&data->binary), rows[i].radial, 1e-10);
        assert_close(data->binary.relaxation_gains[0], rows[i].gain, 1e-7);
        data->destroy(data);
    }
}

Test(migration, holes_stay_off_the_centre_and_keep_a_net_momentum) {
    InitialData *data = continued("[data]\nconvention = flat\n[time]\nend = 200\n[puncture1]\n"
                                  "horizon_mass = 1\nposition = 0 0 8\nmomentum = 0 0 0.5\n");
    assert_close(data->origin[2], 0, 0);
    assert_close(data->punctures[0].position[2], 8, 0.5);
    data->destroy(data);
}
