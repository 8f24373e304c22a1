#include "analysis/scri/bearings.h"

#include "numerics/matrix.h"

// The orthogonal factor of the polar decomposition, by Newton's iteration (Higham 1986). Of a
// matrix whose singular values are within a factor of 100 of 1.
static void make_orthogonal(double matrix[3][3]) {
    for (int pass = 0; pass < 12; pass++) {
        double cofactors[3][3];
        FOR_AXES (a)
            cross(matrix[(a + 1) % 3], matrix[(a + 2) % 3], cofactors[a]);
        const double determinant = dot(matrix[0], cofactors[0]);
        FOR_AXES (a)
            FOR_AXES (b)
                matrix[a][b] = (matrix[a][b] + cofactors[a][b] / determinant) / 2;
    }
}

Bearing bearing_of_cut(const BondiFrame *frame, const Generators *generators, double time) {
    Bearing bearing = {.time = time};
    for (int i = 0; i < generators->count; i++) {
        const SpherePoint *point = &frame->grid.at[i];
        const Generator *generator = &generators->at[i];
        const double share = point->weight / (4 * M_PI);
        bearing.u += share * frame->first_theta[i] * generator->u;
        FOR_AXES (a)
            FOR_AXES (b)
                bearing.turn[a][b] += share * point->direction[a] * generator->x[b];
    }
    const double size = sqrt(dot(bearing.turn[0], bearing.turn[0]));
    FOR_AXES (a)
        FOR_AXES (b)
            bearing.turn[a][b] /= size;
    make_orthogonal(bearing.turn);
    return bearing;
}

Bearing bearing_at(const Bearings *bearings, double time) {
    static const Bearing start = {.turn = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
    int low = -1, high = bearings->count;
    while (high - low > 1) {
        const int middle = (low + high) / 2;
        *(bearings->at[middle].time <= time ? &low : &high) = middle;
    }
    const Bearing *before = low < 0 ? &start : &bearings->at[low];
    if (high == bearings->count) {
        Bearing later = *before;
        later.u += time - later.time;
        later.time = time;
        return later;
    }
    const Bearing *after = &bearings->at[high];
    const double part = (time - before->time) / (after->time - before->time);
    Bearing between = {.time = time, .u = before->u + part * (after->u - before->u)};
    FOR_AXES (a)
        FOR_AXES (b)
            between.turn[a][b] = (1 - part) * before->turn[a][b] + part * after->turn[a][b];
    make_orthogonal(between.turn);
    return between;
}

void bearing_turn(const Bearing *bearing, double vector[3]) {
    const double on_grid[3] = {vector[0], vector[1], vector[2]};
    FOR_AXES (d)
        vector[d] = dot(bearing->turn[d], on_grid);
}
