// Where each tensor starts among a system's variables.
#pragma once

// The curvature and the conformal factor, which both systems hold in this order. E and B are the
// electric and magnetic parts of the Weyl tensor over Omega; R1 and R2 are the mixed and the
// spatial part of the trace-free Ricci tensor; Omega0 is the normal derivative of Omega.
enum {
    CURVATURE_E = 0,
    CURVATURE_B = 6,
    CURVATURE_R1 = 12,
    CURVATURE_R2 = 15,
    CURVATURE_OMEGA = 21,
    CURVATURE_OMEGA0 = 22,
    CURVATURE_D_OMEGA = 23,
    CURVATURE_BOX_OMEGA = 26, // omega, a quarter of the d'Alembertian of Omega
    CURVATURE_VARIABLES = 27,
};

// `damped` holds E, B and R2 multiplied by chi. For A, see stored.h.
enum {
    DAMPED_CHI = 0,
    DAMPED_G = 1,
    DAMPED_LAPSE = 7,
    DAMPED_SHIFT = 8,
    DAMPED_K_HAT = 11,
    DAMPED_A = 12,
    DAMPED_THETA = 18,
    DAMPED_GAMMA = 19,
    DAMPED_CURVATURE = 22,
    DAMPED_VARIABLES = 49,
};

// `friedrich` evolves 57 variables. Its five gauge sources are carried on the grid after them.
enum {
    FRIEDRICH_H = 0,
    FRIEDRICH_K = 6,
    FRIEDRICH_GAMMA = 12,
    FRIEDRICH_CURVATURE = 30,
    FRIEDRICH_EVOLVED = 57,
    FRIEDRICH_Q = 57,
    FRIEDRICH_SHIFT = 58,
    FRIEDRICH_R = 61,
    FRIEDRICH_VARIABLES = 62,
};
