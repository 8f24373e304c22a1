// nullforest with one more kind of initial data, a twisting packet of gravitational waves, and a
// refinement criterion that follows the packet outwards.
#include <math.h>
#include <nullforest/nullforest.h>
#include <stddef.h>

static double amplitude = 0.05, width = 2, levels = 1;

// A = xi W + W xi, where xi = (-y, x, 0) turns about z, and W = (-x G_z, -y G_z, 4 G + x G_x +
// y G_y). That is transverse and trace-free for any G with the axis z; this G gives l = 3.
static void twist(const double at[3], double A[3][3]) {
    const double x = at[0] / width, y = at[1] / width, z = at[2] / width;
    const double bell = amplitude / width * exp(-x * x - y * y - z * z);
    const double G = z * bell, G_z = (1 - 2 * z * z) * bell;
    const double xi[3] = {-y, x, 0}, W[3] = {-x * G_z, -y * G_z, (4 - 2 * (x * x + y * y)) * G};
    for (int a = 0; a < 3; a++)
        for (int b = 0; b < 3; b++)
            A[a][b] = xi[a] * W[b] + W[a] * xi[b];
}

// Near the centre the waves travel at about the speed 1.
static bool meets_packet(const NullforestBlock *block) {
    double lower[3], upper[3], nearest = 0, farthest = 0;
    nullforest_block_box(block, lower, upper);
    for (int d = 0; d < 3; d++) {
        nearest = hypot(nearest, fmax(0, fmax(lower[d], -upper[d])));
        farthest = hypot(farthest, fmax(upper[d], -lower[d]));
    }
    const double radius = nullforest_block_time(block);
    return nullforest_block_level(block) < levels && nearest < radius + 2 * width &&
           farthest > radius - 2 * width;
}

int main(int count, char **arguments) {
    nullforest_add_parameter("amplitude", &amplitude, -10, 10, true, "The packet's strength.");
    nullforest_add_parameter("width", &width, 1e-3, 1e3, true, "The packet's Gaussian width.");
    nullforest_add_parameter("levels", &levels, 0, 10, false, "Levels of refinement about it.");
    nullforest_add_data("twist", twist);
    nullforest_add_criterion("packet", NULL, meets_packet);
    return nullforest_main(count, arguments);
}
