#include "analysis/scri/bondi_cut.h"

#include "analysis/scri/frame.h"
#include "base/memory.h"
#include "base/numeric.h"
#include "numerics/matrix.h"

// The derivatives of x, y, z and u along the unit sphere's directions theta and phi.
typedef struct {
    double along[2][4];
    double complex u_hessian, theta_hessian; // second derivatives along conj m
} Tangents;

static double complex transverse_hessian(const Harmonic *f, double theta) {
    double sine = sin(theta), cotangent = cos(theta) / sine;
    return f->d_theta_theta - cotangent * f->d_theta - f->d_phi_phi / square(sine) -
           2 * I * (f->d_theta_phi - cotangent * f->d_phi) / sine;
}

BondiFrame bondi_frame_create(int rings, int degree) {
    BondiFrame frame = {.grid = sphere_grid_create(rings)};
    frame.harmonics = harmonic_count(degree);
    frame.basis = memory_allocate((size_t)frame.grid.count * frame.harmonics, sizeof *frame.basis);
    frame.hessian = NEW(double complex, frame.grid.count *frame.harmonics);
    frame.first_theta = NEW(double, frame.grid.count);
    Harmonic *harmonics = NEW(Harmonic, frame.harmonics);
    for (int i = 0; i < frame.grid.count; i++) {
        const SpherePoint *point = &frame.grid.at[i];
        harmonics_evaluate(degree, point->theta, point->phi, harmonics);
        for (int n = 0; n < frame.harmonics; n++) {
            double *basis = frame.basis[i * frame.harmonics + n];
            basis[0] = harmonics[n].value;
            basis[1] = harmonics[n].d_theta;
            basis[2] = harmonics[n].d_phi / sin(point->theta);
            frame.hessian[i * frame.harmonics + n] =
                transverse_hessian(&harmonics[n], point->theta);
        }
    }
    free(harmonics);
    return frame;
}

void bondi_frame_release(BondiFrame *frame) {
    sphere_grid_release(&frame->grid);
    free(frame->basis);
    free(frame->hessian);
    free(frame->first_theta);
}

// Spectral derivatives. Release with free.
static Tangents *find_tangents(const BondiFrame *frame, const Generator *at) {
    int harmonics = frame->harmonics;
    double(*coefficients)[5] = memory_allocate((size_t)harmonics, sizeof *coefficients);
    for (int i = 0; i < frame->grid.count; i++) {
        double first = frame->first_theta[i];
        double values[5] = {at[i].x[0], at[i].x[1], at[i].x[2], first * at[i].u,
                            first * exp(at[i].log_theta)};
        for (int n = 1; n < harmonics; n++) {
            double weight = frame->grid.at[i].weight * frame->basis[i * harmonics + n][0];
            for (int c = 0; c < 5; c++)
                coefficients[n][c] += weight * values[c];
        }
    }
    Tangents *tangents = NEW(Tangents, frame->grid.count);
    for (int i = 0; i < frame->grid.count; i++) {
        Tangents sum = {0};
        for (int n = 1; n < harmonics; n++)
            for (int c = 0; c < 4; c++) {
                sum.along[0][c] += frame->basis[i * harmonics + n][1] * coefficients[n][c];
                sum.along[1][c] += frame->basis[i * harmonics + n][2] * coefficients[n][c];
            }
        for (int n = 1; n < harmonics; n++) {
            sum.u_hessian += frame->hessian[i * harmonics + n] * coefficients[n][3];
            sum.theta_hessian += frame->hessian[i * harmonics + n] * coefficients[n][4];
        }
        tangents[i] = sum;
    }
    free(coefficients);
    return tangents;
}

static double cut_metric(const Geometry *geometry, const Tangents *tangents, int a, int b) {
    return matrix_form(geometry->h, tangents->along[a], tangents->along[b]);
}

void bondi_frame_start(BondiFrame *frame, const Generators *generators) {
    Tangents *tangents = find_tangents(frame, generators->at);
    for (int i = 0; i < frame->grid.count; i++) {
        const Geometry *geometry = &generators->geometry[i];
        double determinant =
            cut_metric(geometry, &tangents[i], 0, 0) * cut_metric(geometry, &tangents[i], 1, 1) -
            square(cut_metric(geometry, &tangents[i], 0, 1));
        frame->first_theta[i] = pow(determinant, -0.25);
    }
    free(tangents);
}

// `twist` holds the density of angular momentum as its theta and phi components.
static void add_charges(Charges *charges, const SpherePoint *point, double mass_aspect,
                        double complex twist) {
    double e_theta[3] = {cos(point->theta) * cos(point->phi), cos(point->theta) * sin(point->phi),
                         -sin(point->theta)};
    double e_phi[3] = {-sin(point->phi), cos(point->phi), 0};
    double share = point->weight / (4 * M_PI);
    charges->energy += share * mass_aspect;
    FOR_AXES (d) {
        charges->momentum[d] += share * mass_aspect * point->direction[d];
        charges->angular_momentum[d] +=
            share * (creal(twist) * e_phi[d] - cimag(twist) * e_theta[d]);
    }
}

// Scri has no shear, so that of the slice's cut along its other null normal is twice k's. The cut
// of constant u differs from it by a supertranslation. The news is the Ricci tensor of theta^2 g.
static void read_shear_and_news(const Geometry *geometry, const Tangents *tangents, double theta,
                                Reading *reading) {
    Transverse parts = scri_transverse(geometry, tangents->along[0]);
    double complex shear = -parts.curvature / (theta * geometry->Omega0);
    reading->direct[DIRECT_STRAIN] = tangents->u_hessian - shear;
    reading->direct[DIRECT_NEWS] =
        (tangents->theta_hessian + shear * geometry->omega - parts.ricci / (2 * theta)) / theta;
}

BondiCut bondi_cut_read(const BondiFrame *frame, const Generators *generators, Reading *readings) {
    BondiCut cut = {0};
    Tangents *tangents = find_tangents(frame, generators->at);
    for (int i = 0; i < frame->grid.count; i++) {
        const Geometry *geometry = &generators->geometry[i];
        double theta = frame->first_theta[i] * exp(generators->at[i].log_theta);
        double volume = 1 / (theta * theta * theta), Omega0 = geometry->Omega0;
        Weyl weyl = scri_weyl(geometry, tangents[i].along[0]);

        // A null rotation about the generator, from the slice's cut to one of constant u.
        double complex tilt = -Omega0 * (tangents[i].along[0][3] + I * tangents[i].along[1][3]);
        double complex psi2 = weyl.psi2 - 2 * tilt * weyl.psi3 + 2 * tilt * tilt * weyl.psi4;
        double complex psi4 = -4 * volume * Omega0 * Omega0 * weyl.psi4;
        double complex psi1 =
            weyl.psi1 + tilt * (3 * weyl.psi2 - tilt * (3 * weyl.psi3 - 2 * tilt * weyl.psi4));
        readings[i] =
            (Reading){frame->first_theta[i] * generators->at[i].u,
                      psi4,
                      -volume * creal(psi2) / 2,
                      {[DIRECT_PSI3] = -volume * Omega0 * (weyl.psi3 - 2 * tilt * weyl.psi4),
                       [DIRECT_PSI2] = volume * psi2 / 2,
                       [DIRECT_PSI1] = -volume * psi1 / (4 * Omega0)}};
        read_shear_and_news(geometry, &tangents[i], theta, &readings[i]);

        add_charges(&cut.charges, &frame->grid.at[i], readings[i].mass_aspect,
                    volume * weyl.psi1 / (4 * Omega0));
        for (int a = 0; a < 2; a++)
            for (int b = a; b < 2; b++) {
                double metric = theta * theta * cut_metric(geometry, &tangents[i], a, b);
                cut.distortion = larger(cut.distortion, fabs(metric - (a == b)));
            }
    }
    free(tangents);
    return cut;
}
