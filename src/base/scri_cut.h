// One connected piece of Scri on the first slice.
#pragma once

enum { MAX_SCRIS = 9 };

typedef struct {
    enum {
        SCRI_OUTER_SPHERE, // the physical region is inside
        SCRI_INNER_SPHERE, // the physical region is outside
        SCRI_PLANE,        // z = centre[2]; the physical region is towards z = 0
    } shape;
    double centre[3];
    double radius; // of a plane: its distance from z = 0
} ScriCut;
