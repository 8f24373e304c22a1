// What the rest of the code knows of an evolution system: pointwise functions on SIMD vectors.
// Any thread may call them, but for follow_holes. A System is one block, released with free.
#pragma once

#include "base/simd.h"

#include <stdbool.h>

enum { MAX_VARIABLES = 64, MAX_SECOND_DERIVATIVES = 11, MAX_CONSTRAINTS = 16 };

// Symmetric index pairs are stored as xx xy xz yy yz zz; a connection as [upper][pair].
typedef enum {
    TENSOR_SCALAR,
    TENSOR_VECTOR,
    TENSOR_SYMMETRIC,
    TENSOR_AXIAL_SYMMETRIC,
    TENSOR_CONNECTION,
} TensorKind;

typedef struct {
    const char *name;
    TensorKind kind;
} Tensor;

// A jet: the variables and their derivatives at SIMD_WIDTH events.
typedef struct {
    Real x[3];
    Real u[MAX_VARIABLES];
    Real du[3][MAX_VARIABLES];
    Real ddu[6][MAX_SECOND_DERIVATIVES]; // [pair][variable - second_begin]
    double time;
} Jet;

// What limits the time step.
typedef struct {
    Real wave;      // the largest coordinate speed, relative to the shift
    Real mean_wave; // the speed that gives the same highest frequency if all axes have it
    Real damping;   // the fastest rate of the terms without derivatives
    Real near_hole; // system_near_hole
} Speeds;

// The conformal geometry of the slice at one point, whichever system evolves it. The physical
// metric is h / Omega^2; variables.h and slice.h give the meanings and the sign of k.
typedef struct {
    double h[3][3], k[3][3];
    double dh[3][3][3]; // [c][a][b] = d_c h_ab; zero unless derivatives were asked for
    double lapse, shift[3];
    double E[3][3], B[3][3];
    double R2[3][3]; // the spatial part of the trace-free Ricci tensor
    double Omega, Omega0, dOmega[3], omega;
} Geometry;

typedef struct System System;
struct System {
    const char *name;
    const Tensor *tensors; // in the order of storage
    int tensor_count;
    int variables;
    int evolved;          // any later variables are gauge sources: no dissipation and no alpha
    int metric_variables; // the first so many make up h
    int second_begin, second_count; // the variables whose second derivatives the jet holds
    int Omega_index, shift_index;
    int chi_index;      // of the variable that falls from 1 to 0 at a puncture; -1 if there is none
    int weighted_index; // with chi: of the symmetric tensor that the grid holds times a weight
    bool second_order;  // whether waves are carried by second derivatives in space
    // Whether the gauge keeps Scri in place and the slices near flat space's static hyperboloid.
    // If not, Scri may move inward, and close at timelike infinity.
    bool holds_hyperboloid;

    // d_t u for all variables, gauge and damping included. This function and the next two work on
    // the variables as the grid holds them (stored.h), and all others on the plain ones.
    void (*right_hand_side)(const System *system, const Jet *jet, Real *rhs);
    // Optional: restores the algebraic constraints, after each step.
    void (*project)(const System *system, Real *u);
    // Optional: sets the variables that are functions of the others, before each stage.
    void (*derive)(const System *system, Real *u);
    Speeds (*speeds)(const System *system, const Real x[3], const Real *u);

    // The sum of the squared components of each constraint. Needs the jet's second derivatives.
    void (*constraints)(const System *system, const Jet *jet, Real *squares);
    const char *const *constraint_names;
    const int *constraint_dimensions; // each goes as a length to minus this power
    int constraint_count;

    // Optional: tells the gauge and the damping where the punctures and their centre of mass are,
    // between steps.
    void (*follow_holes)(System *system, const double (*punctures)[3],
                         const double centre_of_mass[3]);

    // du holds the derivatives of the metric variables, or is NULL.
    void (*geometry)(const System *system, const double *u, const double (*du)[MAX_VARIABLES],
                     Geometry *geometry);
};

// (1 - chi)^2, for chi between 0 and 1: it is 1 at a puncture, and 0 far from all.
ALWAYS_INLINE Real system_near_hole(Real chi) {
    const Real depth = 1 - real_at_most(real_at_least(chi, 0), 1);
    return depth * depth;
}

// A name such as "E_xy".
typedef struct {
    char text[24];
} VariableName;
VariableName system_variable_name(const System *system, int variable);

// The variable with that name, or -1.
int system_find_variable(const System *system, const char *name);

// Bit d is set if the variable changes sign when axis d is reversed.
unsigned system_odd_axes(const System *system, int variable);
