// The radial component is A_rr = (amplitude / width) G(r) P_2(cos theta). G is the mean of two
// Gaussians, at r = radius and at r = -radius, and so a smooth function of rho = r^2.
#include "initial_data/packet.h"

#include "base/numeric.h"

bool packet_read(Packet *packet, Parameters *parameters, double L) {
    *packet = (Packet){.amplitude = parameter_real(parameters, "wave.amplitude"),
                       .width = parameters_settle(parameters, "wave.width", L / 4),
                       .radius = parameter_real(parameters, "wave.radius")};
    const double reach = packet->radius + 2 * packet->width;
    const bool inside = reach <= L, wide = packet->width >= 1e-4 * L;
    if (!inside)
        parameters_reject(parameters, packet->radius > 0 ? "wave.radius" : "wave.width",
                          "the packet reaches to radius + 2 width = %g, beyond Scri at %g", reach,
                          L);
    if (!wide)
        parameters_reject(parameters, "wave.width", "it must be at least %g, 1e-4 of Scri's radius",
                          1e-4 * L);
    return inside && wide;
}

// C[k] is exp(exponent) times the kth derivative of cosh(sqrt(z)).
static void scaled_cosh_root(double z, double exponent, double C[4]) {
    if (z < 4) {
        double leading = exp(exponent);
        for (int k = 0; k < 4; k++) {
            double term = leading;
            C[k] = 0;
            for (int n = 1; n <= 14 && term != 0; n++) {
                C[k] += term;
                term *= z / (2 * n * (2 * (n + k) - 1));
            }
            leading /= 2 * (2 * k + 1);
        }
        return;
    }
    const double root = sqrt(z), growing = exp(exponent + root), decaying = exp(exponent - root);
    C[0] = (growing + decaying) / 2;
    C[1] = (growing - decaying) / (4 * root);
    for (int k = 2; k < 4; k++)
        C[k] = (C[k - 2] - (4 * k - 6) * C[k - 1]) / (4 * z);
}

// G = exp(-rho - c) cosh(sqrt(4 c rho)), with c = radius^2, and three derivatives by rho.
// Lengths are in widths.
static void profile(double c, Real rho, Real G[4]) {
    for (int lane = 0; lane < SIMD_WIDTH; lane++) {
        double C[4];
        scaled_cosh_root(4 * c * rho[lane], -rho[lane] - c, C);
        for (int k = 0; k < 4; k++) {
            G[k][lane] = C[0];
            for (int i = 0; i + k < 3; i++)
                C[i] = 4 * c * C[i + 1] - C[i];
        }
    }
}

// With Q = diag(-1, -1, 2), w = Q x and q = x . w, the tensor is
//     a Q + b (x w + w x) + q (c x x + d delta),
// where a, b, c and d follow from G when the trace and the divergence vanish.
void packet_add(const Packet *packet, const Real at[3], TransverseTensor *tensor) {
    static const double Q[3] = {-1, -1, 2};
    Real x[3], w[3], x_w[3], G[4];
    FOR1 (i) {
        x[i] = at[i] / packet->width;
        w[i] = Q[i] * x[i];
    }
    FOR1 (i)
        x_w[i] = x[NEXT(i)] * w[LAST(i)] - x[LAST(i)] * w[NEXT(i)];
    const Real rho = inner(x, x), q = inner(x, w);
    profile(square(packet->radius / packet->width), rho, G);
    const Real a = 3 * G[0] + rho * (8 * G[1] + 2 * rho * G[2]), b = -6 * G[1] - 2 * rho * G[2];
    const Real c = G[2], d = 4 * G[1] + rho * G[2];
    const Real da = 11 * G[1] + rho * (12 * G[2] + 2 * rho * G[3]), db = -8 * G[2] - 2 * rho * G[3];
    const double scale = packet->amplitude / (6 * packet->width);
    FOR_SYM (i, j) {
        Real A = 2 * b * outer(x, w, i, j) + c * q * x[i] * x[j];
        Real curl = 2 * (db - c) * outer(x_w, x, i, j);
        if (i == j)
            A += a * Q[i] + d * q;
        else
            curl += (2 * da - b) * x[3 - i - j] * ((j == NEXT(i) ? 0.5 : -0.5) * (Q[i] - Q[j]));
        tensor->A[SYM(i, j)] += scale * A;
        tensor->curl[SYM(i, j)] += scale / packet->width * curl;
    }
}

double packet_shell_width(const Packet *packet, double L, double outer_radius) {
    const double from_peak = fabs(L * outer_radius - packet->radius);
    return fmin(outer_radius, (packet->width + fmax(0, from_peak - 3 * packet->width)) / L);
}

// The mass of a weak packet, the integral of A^2 / (16 pi). Three of Gauss's points in cos(theta)
// are exact for it.
static double weak_field_mass(const Packet *packet) {
    enum { SHELLS = 100 };
    const double inner_radius = fmax(0, packet->radius - 4 * packet->width);
    const double step = (packet->radius + 4 * packet->width - inner_radius) / SHELLS;
    const double cosines[] = {0, sqrt(0.6)}, weights[] = {4.0 / 9, 5.0 / 9};
    double mass = 0;
    for (int shell = 0; shell < SHELLS; shell++) {
        const double r = inner_radius + (shell + 0.5) * step;
        for (int i = 0; i < 2; i++) {
            const Real x[3] = {real_of(r * sqrt(1 - square(cosines[i]))), real_of(0),
                               real_of(r * cosines[i])};
            TransverseTensor tensor = {0};
            packet_add(packet, x, &tensor);
            FOR2 (a, b)
                mass += weights[i] * square(tensor.A[SYM(a, b)][0]) * r * r * step / 4;
        }
    }
    return mass;
}

// Roughly, with no solve: the source falls as psi^-7, and at the packet psi is about 1 + M / 2R.
double packet_estimated_mass(const Packet *packet) {
    const double weak = weak_field_mass(packet), diameter = 2 * (packet->radius + packet->width);
    double mass = weak;
    for (int newton = 0; newton < 200; newton++) {
        const double psi = 1 + mass / diameter;
        mass -= (mass - weak / pow(psi, 7)) / (1 + 7 * mass / (diameter * psi));
    }
    return mass;
}
