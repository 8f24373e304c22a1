// Which fields and views the user has asked for.
#pragma once

#include "parameters/parameters.h"
#include "physics/system.h"

enum { MAX_FIELDS = MAX_VARIABLES + MAX_CONSTRAINTS };

// A field is one of the system's variables or, after those, one of its constraints.
typedef struct {
    char text[48];
} FieldName;
FieldName field_name(const System *system, int field);

typedef struct {
    int count, fields[MAX_FIELDS];
    bool plane_normal_to[3];
} FieldChoice;

// Faults go to parameters_reject on `faults`, unless that is NULL.
FieldChoice field_choice(const Parameters *parameters, const System *system, Parameters *faults);

// By the axis normal to each.
extern const char *const plane_names[3];
