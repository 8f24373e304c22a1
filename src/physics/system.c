#include "physics/system.h"

#include <stdio.h>
#include <strings.h>

static const int components[] = {[TENSOR_SCALAR] = 1,
                                 [TENSOR_VECTOR] = 3,
                                 [TENSOR_SYMMETRIC] = 6,
                                 [TENSOR_AXIAL_SYMMETRIC] = 6,
                                 [TENSOR_CONNECTION] = 18};

// The tensor that holds a variable, and the variable's indices as letters.
static const Tensor *locate(const System *system, int variable, char indices[4]) {
    static const char *const pairs[] = {"xx", "xy", "xz", "yy", "yz", "zz"};
    const Tensor *tensor = system->tensors;
    for (; variable >= components[tensor->kind]; tensor++)
        variable -= components[tensor->kind];
    if (tensor->kind == TENSOR_SCALAR)
        indices[0] = '\0';
    else if (tensor->kind == TENSOR_VECTOR)
        snprintf(indices, 4, "%c", "xyz"[variable]);
    else if (tensor->kind == TENSOR_CONNECTION)
        snprintf(indices, 4, "%c%s", "xyz"[variable / 6], pairs[variable % 6]);
    else
        snprintf(indices, 4, "%s", pairs[variable]);
    return tensor;
}

VariableName system_variable_name(const System *system, int variable) {
    char indices[4];
    const Tensor *tensor = locate(system, variable, indices);
    VariableName name;
    snprintf(name.text, sizeof name.text, "%s%s%s", tensor->name, indices[0] ? "_" : "", indices);
    return name;
}

int system_find_variable(const System *system, const char *name) {
    for (int v = 0; v < system->variables; v++)
        if (strcasecmp(system_variable_name(system, v).text, name) == 0)
            return v;
    return -1;
}

unsigned system_odd_axes(const System *system, int variable) {
    char indices[4];
    unsigned odd = locate(system, variable, indices)->kind == TENSOR_AXIAL_SYMMETRIC ? 7 : 0;
    for (const char *index = indices; *index; index++)
        odd ^= 1U << (*index - 'x');
    return odd;
}
