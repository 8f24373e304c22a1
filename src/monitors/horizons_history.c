#include "monitors/horizons_history.h"

#include "base/numeric.h"
#include "io/table_reader.h"

#include <stdio.h>
#include <string.h>

enum { STEP, TIME, MEASURES, AREAL_RADIUS = MEASURES + HORIZON_MEASURES, COLUMNS };

static char *table_name(int index) {
    return text_format("BH_diagnostics.ah%d.gp", index + 1);
}

// A table that a release began has no areal radius, and goes on without.
static int table_columns(const Scene *scene, const char *name) {
    char *path = text_format("%s/%s", scene->directory, name), head[2048] = "";
    FILE *file = fopen(path, "r");
    free(path);
    if (!file)
        return COLUMNS;
    const bool is_empty = fread(head, 1, sizeof head - 1, file) == 0;
    fclose(file);
    return is_empty || strstr(head, "areal radius") ? COLUMNS : AREAL_RADIUS;
}

// As the Einstein Toolkit's AHFinderDirect writes it, so that kuibit finds the columns.
static char *table_header(int index) {
    char *header = text_format(
        "# apparent horizon %d\n# column  1 = cctk_iteration\n# column  2 = cctk_time\n",
        index + 1);
    for (int i = 0; i < HORIZON_MEASURES; i++)
        text_append(&header, "# column %2d = %s\n", MEASURES + i + 1, horizon_measure_name(i));
    text_append(&header, "# column %2d = areal radius\n", AREAL_RADIUS + 1);
    return header;
}

// kuibit takes the final mass and spin only from the files of QuasiLocalMeasures, which counts from
// 0.
static void append_for_kuibit(const Scene *scene, const char *measure, int index, double value) {
    char *name = text_format("qlm/qlm_%s[%d]..asc", measure, index);
    output_row(scene->output, name, "# column format: 1:time 2:data\n", 2,
               (double[]){scene->time, value});
    free(name);
}

void horizon_history_append(const Scene *scene, int index) {
    if (!output_is_writer(scene->output))
        return;
    HorizonMeasures last = scene->horizons->horizons.at[index].last;
    position_for_user(scene->problem->data, last.centroid, last.centroid);
    char *name = table_name(index), *header = table_header(index);
    double row[COLUMNS] = {[STEP] = (double)scene->step,
                           [TIME] = scene->time,
                           [AREAL_RADIUS] = 2 * last.irreducible_mass};
    horizon_measures_pack(&last, &row[MEASURES]);
    output_row(scene->output, name, header, table_columns(scene, name), row);
    append_for_kuibit(scene, "mass", index, last.mass);
    append_for_kuibit(scene, "spin", index, sqrt(dot(last.spin, last.spin)));
    free(header);
    free(name);
}

SxsHorizon horizon_history_read(const Scene *scene, int index, const Bearings *bearings,
                                double mass, double delay) {
    output_flush(scene->output);
    char *name = table_name(index);
    TableRows rows = table_rows_read(scene->directory, name, table_columns(scene, name));
    SxsHorizon history = {NEW(SxsHorizonRow, rows.count), rows.count, index + 1};
    for (int i = 0; i < rows.count; i++) {
        const double *values = table_row(&rows, i);
        const HorizonMeasures from = horizon_measures_unpack(&values[MEASURES]);
        const Bearing bearing = bearing_at(bearings, values[TIME]);
        SxsHorizonRow *row = &history.at[i];
        *row = (SxsHorizonRow){.time = (bearing.u + delay) / mass,
                               .areal_mass = from.irreducible_mass / mass,
                               .mass = from.mass / mass,
                               .spin_size = sqrt(dot(from.spin, from.spin)) / square(mass),
                               .chi_size = from.dimensionless_spin};
        FOR_AXES (d) {
            row->centre[d] = (from.centroid[d] - scene->problem->data->origin[d]) / mass;
            row->spin[d] = from.spin[d] / square(mass);
            row->chi[d] = from.spin[d] / square(from.mass);
        }
        bearing_turn(&bearing, row->centre);
        bearing_turn(&bearing, row->spin);
        bearing_turn(&bearing, row->chi);
    }
    free(rows.values);
    free(name);
    return history;
}
