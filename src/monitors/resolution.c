// Warns of a mesh that is too coarse: on the first slice as `check` does, and from then on at each
// horizon that is found.
#include "refinement/resolution.h"

#include "monitors/monitor.h"

// It has no state.
static void *create(const Scene *scene) {
    return (void *)scene;
}

static void after_interval(void *state, const Scene *scene) {
    (void)state;
    const Layout *layout = evolution_layout(scene->evolution);
    const InitialData *data = scene->problem->data;
    if (scene->interval == 0)
        resolution_warn_of_first_mesh(layout, data);
    for (int i = 0; scene->horizons && i < scene->horizons->horizons.count; i++) {
        const Horizon *horizon = &scene->horizons->horizons.at[i];
        if (scene->holes.count > 0 && horizon->last_found == scene->time &&
            isinf(horizon->enclosed))
            resolution_warn_of_horizon(layout, i + 1, horizon->last.centroid,
                                       horizon->last.mean_radius, scene->time - data->start_time);
    }
}

const Monitor resolution_monitor = {.create = create, .after_interval = after_interval};
