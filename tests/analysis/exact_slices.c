#include "exact_slices.h"

#include "base/numeric.h"

#include <string.h>

long exact_slice_samples;

static const double step = 1e-5;

// The physical 4-metric at (x, y, z, t).
typedef void Metric(const void *source, const double x[4], double g[4][4]);

static void kerr_metric(const void *source, const double x[4], double g[4][4]) {
    const KerrHole *hole = source;
    const double *n = hole->axis, v = hole->speed, gamma = 1 / sqrt(1 - v * v), a = hole->a;
    double y[3], l[4];
    FOR_AXES (d)
        y[d] = x[d] - hole->centre[d];
    y[0] = gamma * (y[0] - v * x[3]);
    double z = dot(n, y), half = (dot(y, y) - a * a) / 2, r = sqrt(half + hypot(half, a * z));
    FOR_AXES (d) {
        double twist = y[(d + 1) % 3] * n[(d + 2) % 3] - y[(d + 2) % 3] * n[(d + 1) % 3];
        l[d] = (r * (y[d] - z * n[d]) + a * twist) / (r * r + a * a) + z * n[d] / r;
    }
    l[3] = gamma * (1 - v * l[0]);
    l[0] = gamma * (l[0] - v);
    double potential = 2 * hole->mass * r * r * r / (square(r * r) + square(a * z));
    for (int i = 0; i < 4; i++)
        for (int j = 0; j < 4; j++)
            g[i][j] = potential * l[i] * l[j] + (i != j ? 0 : i == 3 ? -1 : 1);
}

static void brill_lindquist_metric(const void *source, const double x[4], double g[4][4]) {
    const InitialData *data = source;
    double psi = 1;
    for (int p = 0; p < data->puncture_count; p++)
        psi += data->punctures[p].mass / (2 * distance(x, data->punctures[p].position) + 1e-30);
    memset(g, 0, 16 * sizeof(double));
    g[0][0] = g[1][1] = g[2][2] = square(psi * psi);
    g[3][3] = -1 / g[0][0];
}

static void raise_index(const double g[4][4], const double lower[3], double upper[3]) {
    double cofactors[3][3];
    FOR_AXES (i)
        FOR_AXES (j)
            cofactors[i][j] = g[(i + 1) % 3][(j + 1) % 3] * g[(i + 2) % 3][(j + 2) % 3] -
                              g[(i + 1) % 3][(j + 2) % 3] * g[(i + 2) % 3][(j + 1) % 3];
    FOR_AXES (i)
        upper[i] = dot(cofactors[i], lower) / dot(cofactors[0], g[0]);
}

static void differentiate(Metric *metric, const void *source, const double x[3],
                          double dg[4][4][4]) {
    for (int c = 0; c < 4; c++) {
        double event[4] = {x[0], x[1], x[2], 0}, before[4][4];
        event[c] -= step;
        metric(source, event, before);
        event[c] += 2 * step;
        metric(source, event, dg[c]);
        for (int i = 0; i < 4; i++)
            for (int j = 0; j < 4; j++)
                dg[c][i][j] = (dg[c][i][j] - before[i][j]) / (2 * step);
    }
}

static Geometry slice_at(Metric *metric, const void *source, const double x[3]) {
    double g[4][4], dg[4][4][4];
    metric(source, (double[]){x[0], x[1], x[2], 0}, g);
    differentiate(metric, source, x, dg);
    Geometry slice = {.Omega = 1 - dot(x, x) / 3600, .Omega0 = -0.3 + 0.01 * x[0]};
    raise_index((const double(*)[4])g, g[3], slice.shift);
    double lapse = sqrt(dot(slice.shift, g[3]) - g[3][3]), Omega = slice.Omega;
    slice.lapse = Omega * lapse;
    FOR_AXES (c)
        slice.dOmega[c] = -x[c] / 1800;
    FOR_AXES (a)
        FOR_AXES (b) {
            double k = (dg[3][a][b] - dg[a][3][b] - dg[b][3][a]) / (2 * lapse);
            FOR_AXES (c) {
                k += slice.shift[c] * (dg[a][c][b] + dg[b][c][a] - dg[c][a][b]) / (2 * lapse);
                slice.dh[c][a][b] = Omega * (Omega * dg[c][a][b] + 2 * slice.dOmega[c] * g[a][b]);
            }
            slice.h[a][b] = Omega * Omega * g[a][b];
            slice.k[a][b] = Omega * (k + slice.Omega0 * g[a][b]);
        }
    exact_slice_samples++;
    return slice;
}

static void sample_kerr(const void *source, int count, const double (*x)[3], bool derivatives,
                        Geometry *geometry) {
    (void)derivatives;
    for (int i = 0; i < count; i++)
        geometry[i] = slice_at(kerr_metric, source, x[i]);
}

static void sample_brill_lindquist(const void *source, int count, const double (*x)[3],
                                   bool derivatives, Geometry *geometry) {
    (void)derivatives;
    for (int i = 0; i < count; i++)
        geometry[i] = slice_at(brill_lindquist_metric, source, x[i]);
}

Probe kerr_probe(const KerrHole *hole) {
    return (Probe){sample_kerr, hole};
}

Probe brill_lindquist_probe(const InitialData *data) {
    return (Probe){sample_brill_lindquist, data};
}
