// What a finer level's buffer zone holds at each of its RK4 stages, from its parent's step (P.
// McCorquodale and P. Colella, Commun. Appl. Math. Comput. Sci. 6, 1 (2011), equations (39) to
// (49); B. Mongwane, arXiv:1504.07609).
#pragma once

// The weights of the parent's five arrays, for stage `stage` of a step that starts at the fraction
// `start` of the parent's and is `length` of it long. Stage 0 is the solution itself.
// A step that straddles the start of the parent's has a negative `start`.
void dense_output_weights(double start, double length, int stage, double weights[5]);
