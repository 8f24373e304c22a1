// Scri in the real initial data and exact solutions, without a mesh.
#include "analysis/scri/direct.h"
#include "analysis/scri/sphere.h"
#include "base/numeric.h"
#include "driver/systems.h"
#include "support/data_probe.h"
#include "support/support.h"

MPI_SUITE(scri_data);

static const Domain whole_space = {.axis = {AXIS_OPEN, AXIS_OPEN, AXIS_OPEN}};

typedef struct {
    Parameters *parameters;
    InitialData *data;
    System *system;
    ScriSphere *scri;
    double time;
} Case;

static Case case_create(const char *text) {
    Case made = {.parameters = parameters_parse(text, "test", 1, (char *[]){"time.end=0"})};
    made.data = initial_data_create(made.parameters);
    made.system = system_create(made.parameters, made.data);
    assert_that(parameters_accepted(made.parameters));
    assert_that(!made.data->solve || made.data->solve(made.data, MPI_COMM_WORLD));
    made.scri =
        scri_sphere_create(made.data->scris, &whole_space, 4, scri_sphere_rings(4, 0), 0.125);
    return made;
}

static void case_release(Case *done) {
    scri_sphere_destroy(done->scri);
    free(done->system);
    done->data->destroy(done->data);
    parameters_destroy(done->parameters);
}

static Charges first_charges(const char *text) {
    Case first = case_create(text);
    DataSource source = {first.data, first.system, 0};
    Probe probe = data_probe(&source);
    scri_sphere_advance(first.scri, &probe, 0);
    assert_that(first.scri->psi4.rows == 1);
    assert_at_most(first.scri->progress.distortion, 1e-12);
    Charges charges = first.scri->progress.initial;
    double momentum[3];
    direct_coulomb_momentum(first.scri, 0, momentum);
    assert_at_most(distance(momentum, charges.momentum), 1e-12, "as on any later cut");
    case_release(&first);
    return charges;
}

Test(scri_data, gives_the_bondi_mass_and_spin_of_one_hole) {
    Charges charges = first_charges("[data]\nconvention = hyperboloidal\nscri_radius = "
                                    "60\n[puncture1]\nmass = 1\nspin = 0 0 0.6\n");
    assert_close(charges.energy, 1.083115, 1e-5);
    assert_at_most(distance(charges.angular_momentum, (double[]){0, 0, 0.6}), 1e-9);
}

Test(scri_data, gives_the_punctures_angular_momentum) {
    Charges charges = first_charges("[data]\nconvention = hyperboloidal\nscri_radius = 60\nmax_l = "
                                    "12\nshells_per_decade = 2\n[puncture1]\n"
                                    "mass = 1\nposition = 1 2 -1\nmomentum = 0.1 0 0.05\n"
                                    "spin = 0.2 -0.1 0.1\n");
    assert_at_most(distance(charges.angular_momentum, (double[]){0.3, -0.25, -0.1}), 1e-8);
}

// Moving a hole to L c is a boost of the centred data, with the speed 2c / (1 + c^2).
Test(scri_data, sees_the_speed_of_a_hole_off_the_centre) {
    Charges charges = first_charges("[data]\nconvention = hyperboloidal\nscri_radius = "
                                    "60\n[puncture1]\nmass = 1\nposition = 0 0 6\n");
    assert_relative(charges.momentum[2] / charges.energy, 0.2 / 1.01, 1e-5);
}

static void sample_exact(const void *source, int count, const double (*x)[3], bool derivatives,
                         Geometry *geometry) {
    const Case *exact = source;
    assert_that(!derivatives);
    double *u = NEW(double, count * exact->system->variables);
    exact->data->exact(exact->data, exact->time, count, x, u);
    for (int i = 0; i < count; i++)
        exact->system->geometry(exact->system, u + i * exact->system->variables, NULL,
                                geometry + i);
    free(u);
}

Test(scri_data, follows_flat_space_until_scri_closes) {
    Case flat = case_create("[data]\nkind = minkowski\n");
    const ScriSphere *scri = flat.scri;
    for (int step = 0; step < 200; step++) {
        flat.time = M_PI / 2 + step / 64.0;
        scri_sphere_advance(flat.scri, &(Probe){sample_exact, &flat}, flat.time);
        if (step == 64) {
            assert_relative(scri->progress.radius, tan((M_PI - flat.time) / 2), 1e-7);
            assert_relative(scri->generators.at->u, tan(1), 1e-6);
            assert_at_most(scri->progress.distortion, 1e-6);
        }
    }
    assert_that(scri->state == SCRI_CLOSING);
    assert_between(scri->progress.time, M_PI - 0.1, M_PI);
    assert_between(scri->psi4.rows, 50, 200);
    case_release(&flat);
}
