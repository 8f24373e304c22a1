#include "physics/stored.h"

static void weigh(const System *system, size_t cells, double *u, bool inversely) {
    for (size_t cell = 0; system->chi_index >= 0 && cell < cells; cell++) {
        const Weight w = stored_weight(real_of(u[system->chi_index * cells + cell]));
        for (int v = system->weighted_index; v < system->weighted_index + 6; v++)
            u[v * cells + cell] *= inversely ? w.inverse[0] : w.value[0];
    }
}

void stored_from_plain(const System *system, size_t cells, double *u) {
    weigh(system, cells, u, false);
}

void stored_to_plain(const System *system, size_t cells, double *u) {
    weigh(system, cells, u, true);
}
