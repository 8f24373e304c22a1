// Centred differences of the nine values along a line of cells.
#pragma once

#include "mesh/cube.h"

enum { LINE_CUBES = 2 * REACH + 1 };
_Static_assert(REACH == 2, "the weights here and in stencil.h are those of nine points");

// Each tends to the derivative of that number, times that power of the spacing, but for `first`,
// which is the derivative itself.
typedef struct {
    Real first;
    Real second; // of order 6. Less 1/560 of the eighth difference, it is of order 8
    Real twice_seventh, eighth;
} LineDifferences;

// The order, 6 or 8, and the count should be constants; what is not used is then not computed. The
// lines go through each term together, so that they share its weight and their sums overlap.
ALWAYS_INLINE void differences_of_lines(int count, const Line *lines, int order,
                                        double inverse_spacing, LineDifferences *result) {
    // The weights of the cells 1 to 4 ahead. Those behind are the same, or opposite if odd.
    static const double first[2][4] = {{3.0 / 4, -3.0 / 20, 1.0 / 60},
                                       {4.0 / 5, -1.0 / 5, 4.0 / 105, -1.0 / 280}};
    static const double second[4] = {3.0 / 2, -3.0 / 20, 1.0 / 90}, second_centre = -49.0 / 18;
    static const double twice_seventh[4] = {-14, 14, -6, 1};
    static const double eighth[4] = {-56, 28, -8, 1}, eighth_centre = 70;

    const Real none = real_of(-0.0); // which the compiler may drop from a sum, unlike +0
    UNROLL for (int i = 0; i < count; i++) result[i] = (LineDifferences){none, none, none, none};
    UNROLL for (int k = 3; k >= 0; k--) {
        UNROLL for (int i = 0; i < count; i++) {
            const Real even = lines[i].ahead[k] + lines[i].behind[k];
            const Real odd = lines[i].ahead[k] - lines[i].behind[k];
            if (k < order / 2)
                result[i].first += first[order == 8][k] * inverse_spacing * odd;
            if (k < 3)
                result[i].second += second[k] * even;
            result[i].twice_seventh += twice_seventh[k] * odd;
            result[i].eighth += eighth[k] * even;
        }
    }
    UNROLL for (int i = 0; i < count; i++) {
        result[i].second += second_centre * lines[i].centre;
        result[i].eighth += eighth_centre * lines[i].centre;
    }
}

ALWAYS_INLINE Real first_derivative(Line line, int order, double inverse_spacing) {
    LineDifferences result;
    differences_of_lines(1, &line, order, inverse_spacing, &result);
    return result.first;
}
