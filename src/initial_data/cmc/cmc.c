#include "initial_data/cmc/cmc.h"

#include "base/memory.h"
#include "initial_data/cmc/fill.h"

static void destroy(InitialData *base) {
    CmcData *data = (CmcData *)base;
    for (int i = 0; i < data->part_count; i++)
        series_release(&data->parts[i].series);
    free(data);
}

void cmc_describe(CmcData *data, Parameters *parameters, double L, int usual_degree) {
    data->base = (InitialData){.system = "damped",
                               .mass_scale = L / USUAL_SCRI_RADIUS,
                               .half_width = 1.6 * L,
                               .Omega_on = 0,
                               .Omega_off = -1.2,
                               .treatment = "relax",
                               .scri_count = 1,
                               .scris = {{.shape = SCRI_OUTER_SPHERE, .radius = L}},
                               .solve = cmc_solve,
                               .save = cmc_save,
                               .restore = cmc_restore,
                               .fill = cmc_fill_damped,
                               .destroy = destroy};
    data->scri_radius = L;
    data->max_degree = (int)parameters_settle(parameters, "data.max_l", usual_degree);
    data->shells_per_decade = parameter_real(parameters, "data.shells_per_decade");
    data->overhang = 0.7;
}

void cmc_place_parts(CmcData *data) {
    for (int i = 0; i < data->base.puncture_count; i++) {
        data->parts[i].mass = data->base.punctures[i].mass / data->scri_radius;
        FOR_AXES (d)
            data->parts[i].centre[d] = data->base.punctures[i].position[d] / data->scri_radius;
    }
}

// One shell lies across Scri and one wholly beyond it, from where nothing can act back inside.
void cmc_create_series(const CmcData *data, CmcPart *part, ShellWidth *width, double core) {
    const double usual = 1 - pow(10, -1 / data->shells_per_decade);
    LIST(double) inward = {0};
    LIST_PUSH(inward, 1 + data->overhang);
    const double across = fmin(0.25 * data->overhang, 0.3 * usual * width(data, part, 1));
    double edge = 1 + across;
    LIST_PUSH(inward, edge);
    edge -= usual * width(data, part, 1);
    while (edge > core) {
        LIST_PUSH(inward, edge);
        edge -= usual * width(data, part, edge);
    }
    LIST_PUSH(inward, fmax(edge, 0.5 * core));
    double *edges = NEW(double, inward.count + 1);
    for (int i = 0; i < inward.count; i++)
        edges[inward.count - i] = inward.at[i];
    part->series = series_create(data->max_degree, part->symmetry, edges, inward.count);
    free(edges);
    free(inward.at);
}
