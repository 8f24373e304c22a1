#include "initial_data/multi_scri/slice.h"

void add_tidal_tensor(Real tensor[6], double strength, const Real x[3], const double centre[3]) {
    const Real apart[3] = {x[0] - centre[0], x[1] - centre[1], x[2] - centre[2]};
    const Real r2 = inner(apart, apart), scale = strength / (r2 * real_sqrt(r2));
    FOR_SYM (a, b)
        tensor[SYM(a, b)] += scale * (3 * apart[a] * apart[b] / r2 - (double)(a == b));
}

void multi_scri_add_shear(const MultiScri *slice, const Real x[3], Real A[6]) {
    for (int i = 1; i < slice->data.scri_count; i++)
        add_tidal_tensor(A, slice->shear[i], x, slice->data.scris[i].centre);
}

Smooth multi_scri_hyperboloid(const MultiScri *slice, int sphere, const Real x[3]) {
    const ScriCut *scri = &slice->data.scris[sphere];
    const double scale = (sphere == 0 ? 1 : -1) * slice->K / (6 * scri->radius);
    return smooth_affine(scale * square(scri->radius), -scale,
                         smooth_distance_squared(x, scri->centre));
}

Smooth multi_scri_nearest(const MultiScri *slice, const Real x[3], Real *sphere) {
    Smooth lowest = multi_scri_hyperboloid(slice, 0, x);
    *sphere = real_of(0);
    for (int i = 1; i < slice->data.scri_count; i++) {
        const Smooth Omega = multi_scri_hyperboloid(slice, i, x);
        const Mask is_lower = Omega.value < lowest.value;
        lowest = smooth_select(is_lower, &Omega, &lowest);
        *sphere = real_select(is_lower, real_of(i), *sphere);
    }
    return lowest;
}

int multi_scri_image(const MultiScri *slice, int sphere, unsigned reversed) {
    const ScriCut *scri = &slice->data.scris[sphere];
    for (int i = 0; i < slice->data.scri_count; i++) {
        const ScriCut *other = &slice->data.scris[i];
        bool same = other->radius == scri->radius && slice->shear[i] == slice->shear[sphere];
        FOR_AXES (d)
            same &= other->centre[d] == (reversed >> d & 1 ? -scri->centre[d] : scri->centre[d]);
        if (same)
            return i;
    }
    return -1;
}

static bool is_symmetric(const InitialData *data, unsigned reversed) {
    for (int i = 0; i < data->scri_count; i++)
        if (multi_scri_image((const MultiScri *)data, i, reversed) < 0)
            return false;
    return true;
}

void multi_scri_begin(MultiScri *slice, Parameters *parameters) {
    slice->K = parameter_real(parameters, "scris.mean_curvature");
    slice->data = (InitialData){
        .system = "friedrich",
        .scri_count = 1,
        .scris = {{SCRI_OUTER_SPHERE,
                   .radius = parameters_settle(parameters, "data.scri_radius", 60)}},
        .is_symmetric = is_symmetric,
    };
}

void multi_scri_add_ball(MultiScri *slice, const double centre[3], double radius, double shear) {
    const int sphere = slice->data.scri_count++;
    slice->data.scris[sphere] =
        (ScriCut){SCRI_INNER_SPHERE, {centre[0], centre[1], centre[2]}, radius};
    slice->shear[sphere] = shear;
}
