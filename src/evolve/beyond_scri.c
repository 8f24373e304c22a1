#include "evolve/beyond_scri.h"

#include "base/numeric.h"

void beyond_scri_outflow(const EvolutionOptions *options, const Real x[3], Real velocity[3]) {
    const ScriCut *outer = &options->scris[0];
    FOR_AXES (d) {
        if (outer->shape == SCRI_PLANE)
            velocity[d] = d == 2 ? x[d] / outer->radius : real_of(0);
        else
            velocity[d] = (x[d] - outer->centre[d]) / outer->radius;
    }
    // Each inner Scri takes over where it is the nearest.
    Real nearest =
        outer->radius * (1 - real_sqrt(velocity[0] * velocity[0] + velocity[1] * velocity[1] +
                                       velocity[2] * velocity[2]));
    for (const ScriCut *cut = options->scris; cut < options->scris + options->scri_count; cut++) {
        if (cut->shape != SCRI_INNER_SPHERE)
            continue;
        Real inward[3], radius_squared = {0};
        FOR_AXES (d) {
            inward[d] = cut->centre[d] - x[d];
            radius_squared += inward[d] * inward[d];
        }
        Real gap = real_sqrt(radius_squared) - cut->radius;
        FOR_AXES (d)
            velocity[d] = real_select(gap < nearest, inward[d] / cut->radius, velocity[d]);
        nearest = real_select(gap < nearest, gap, nearest);
    }
}

double beyond_scri_relaxation_rate(const EvolutionOptions *options) {
    // Waves should die before alpha has slowed and shortened them beyond what the grid resolves.
    const double rate = options->system->holds_hyperboloid ? 40 : 10;
    return options->treatment == BEYOND_RELAX ? rate / options->scris[0].radius : 0;
}

void beyond_scri_fade(const EvolutionOptions *options, const Jet *jet, Real *rhs) {
    const System *system = options->system;
    const Real alpha = beyond_scri_alpha(options, jet->u[system->Omega_index]);
    // Where alpha = 0 the fields need not be a metric at all, nor their right-hand side finite.
    for (int v = 0; v < system->evolved; v++)
        rhs[v] = real_select(alpha == 0, real_of(0), alpha * rhs[v]);
    if (beyond_scri_advects(options)) {
        Real r[3];
        beyond_scri_outflow(options, jet->x, r);
        for (int v = 0; v < system->evolved; v++)
            if (v != system->Omega_index || options->treatment == BEYOND_ADVECT)
                rhs[v] -= (1 - alpha) *
                          (r[0] * jet->du[0][v] + r[1] * jet->du[1][v] + r[2] * jet->du[2][v]);
    }
}

void beyond_scri_relax(const EvolutionOptions *options, const Cube *u, const Cube *initial,
                       Cube *rates) {
    const System *system = options->system;
    FOR_PARTS (p) {
        const Real alpha = beyond_scri_alpha(options, u[system->Omega_index].part[p]);
        const Real pull = (1 - alpha) * beyond_scri_relaxation_rate(options);
        for (int v = 0; v < system->evolved; v++)
            rates[v].part[p] -= pull * (u[v].part[p] - initial[v].part[p]);
    }
}
