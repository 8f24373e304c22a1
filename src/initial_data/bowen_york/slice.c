#include "initial_data/bowen_york/slice.h"

#include "base/numeric.h"
#include "initial_data/moebius.h"

// A = (3 / 2r^2) [2 P n + (n n - delta) P . n] + (6 / r^3) (S x n) n, symmetrised, and its curl.
static void add_bowen_york(const Puncture *hole, const Real at[3], TransverseTensor *tensor) {
    const double *P = hole->momentum, *S = hole->spin;
    Real n[3], P_n[3], S_n[3], along[3], spin[3];
    FOR1 (a)
        n[a] = at[a] - hole->position[a];
    const Real per_r = 1 / real_sqrt(inner(n, n));
    FOR1 (a) {
        n[a] *= per_r;
        along[a] = P[a] * per_r * per_r;
        spin[a] = S[a] * per_r * per_r * per_r;
    }
    FOR1 (a) {
        P_n[a] = along[NEXT(a)] * n[LAST(a)] - along[LAST(a)] * n[NEXT(a)];
        S_n[a] = spin[NEXT(a)] * n[LAST(a)] - spin[LAST(a)] * n[NEXT(a)];
    }
    const Real radial_P = inner(along, n), radial_S = inner(spin, n);
    FOR_SYM (a, b) {
        const double delta = a == b;
        tensor->A[SYM(a, b)] +=
            1.5 * (2 * outer(along, n, a, b) + (n[a] * n[b] - delta) * radial_P) +
            6 * outer(S_n, n, a, b);
        tensor->curl[SYM(a, b)] += 3 * per_r *
                                   (2 * outer(P_n, n, a, b) - 2 * outer(spin, n, a, b) +
                                    (5 * n[a] * n[b] - delta) * radial_S);
    }
}

void bowen_york_tensor(const CmcData *data, const Real x[3], TransverseTensor *tensor) {
    *tensor = (TransverseTensor){0};
    for (int i = 0; i < data->base.puncture_count; i++)
        add_bowen_york(&data->base.punctures[i], x, tensor);
}

// The hole that is the mirror image of another, or -1. Spin is an axial vector.
static int image_of(const InitialData *data, int hole, unsigned reversed) {
    const Puncture *from = &data->punctures[hole];
    const double handedness = __builtin_parity(reversed) ? -1 : 1;
    for (int i = 0; i < data->puncture_count; i++) {
        const Puncture *to = &data->punctures[i];
        bool same = to->mass == from->mass && to->horizon_mass == from->horizon_mass;
        FOR_AXES (d) {
            const double sign = reversed >> d & 1 ? -1 : 1;
            same = same && to->position[d] == sign * from->position[d] &&
                   to->momentum[d] == sign * from->momentum[d] &&
                   to->spin[d] == handedness * sign * from->spin[d];
        }
        if (same)
            return i;
    }
    return -1;
}

static bool is_symmetric(const InitialData *data, unsigned reversed) {
    for (int i = 0; i < data->puncture_count; i++)
        if (image_of(data, i, reversed) < 0)
            return false;
    return true;
}

static bool is_axial(const InitialData *data) {
    for (const Puncture *hole = data->punctures; hole < data->punctures + data->puncture_count;
         hole++)
        for (int d = 0; d < 2; d++)
            if (hole->position[d] != 0 || hole->momentum[d] != 0 || hole->spin[d] != 0)
                return false;
    return true;
}

// The radius at which one part's map puts the centre of another.
static double mapped_distance(const CmcPart *part, const CmcPart *other) {
    Real mapped[3];
    const double *c = other->centre;
    moebius_map(part->centre, (Real[]){real_of(c[0]), real_of(c[1]), real_of(c[2])}, mapped);
    return sqrt(inner(mapped, mapped)[0]);
}

// Shells are thinner where the source passes from this hole's share to another's.
double bowen_york_shell_width(const CmcData *data, const CmcPart *part, double outer_radius) {
    for (int i = 0; i < data->part_count; i++) {
        const double apart = mapped_distance(part, &data->parts[i]);
        if (outer_radius > 0.35 * apart && outer_radius < 2 * apart)
            return 0.6 * outer_radius;
    }
    return outer_radius;
}

// The radius, over L, within which a hole's series has no structure left.
static double core_radius(const CmcData *data, int hole) {
    const Puncture *own = &data->base.punctures[hole];
    const double size = sqrt(sqrt(dot(own->spin, own->spin)) + dot(own->momentum, own->momentum));
    double core = 0.1 * data->parts[hole].mass / fmax(1, size / own->mass);
    for (int i = 0; i < data->part_count; i++)
        if (i != hole)
            core = fmin(core, 0.25 * mapped_distance(&data->parts[hole], &data->parts[i]));
    return core;
}

// Of holes that are mirror images of each other, only the first is solved for.
static void find_symmetry(const InitialData *data, int hole, CmcPart *part) {
    part->original = hole;
    part->symmetry.axial = is_axial(data);
    for (unsigned flip = 1; flip < 8; flip++) {
        if (!is_symmetric(data, flip))
            continue;
        const int image = image_of(data, hole, flip);
        if (image == hole)
            part->symmetry.flips |= 1U << flip;
        if (image < part->original) {
            part->original = image;
            part->flip = flip;
        }
    }
}

void bowen_york_create_series(CmcData *data, ShellWidth *width) {
    for (int i = 0; i < data->part_count; i++) {
        series_release(&data->parts[i].series);
        if (data->parts[i].original == i)
            cmc_create_series(data, &data->parts[i], width, core_radius(data, i));
    }
}

void bowen_york_create_parts(CmcData *data) {
    data->tensor = bowen_york_tensor;
    data->base.is_symmetric = is_symmetric;
    data->base.axisymmetric = is_axial(&data->base);
    data->part_count = data->base.puncture_count;
    cmc_place_parts(data);
    for (int i = 0; i < data->part_count; i++)
        find_symmetry(&data->base, i, &data->parts[i]);
    // The series must end well short of the other holes' images in Scri, which are singular.
    for (int i = 0; i < data->part_count; i++)
        for (int j = 0; j < i; j++)
            data->overhang =
                fmin(data->overhang, 0.5 / mapped_distance(&data->parts[i], &data->parts[j]) - 0.5);
    bowen_york_create_series(data, bowen_york_shell_width);
}
