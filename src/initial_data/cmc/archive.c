// The solved slice in a checkpoint: the punctures as the solve left them, and each part's series.
#include "base/memory.h"
#include "initial_data/cmc/cmc.h"

#include <stdio.h>
#include <string.h>

// The bare mass, the position, the momentum and the spin.
enum { PUNCTURE_NUMBERS = 10 };

typedef struct {
    char text[40];
} Name;

static Name part_name(int part, const char *what) {
    Name name;
    snprintf(name.text, sizeof name.text, "data/part%d/%s", part + 1, what);
    return name;
}

void cmc_save(const InitialData *base, Archive *archive) {
    const CmcData *data = (const CmcData *)base;
    double punctures[MAX_HOLES][PUNCTURE_NUMBERS];
    for (int i = 0; i < base->puncture_count; i++) {
        const Puncture *hole = &base->punctures[i];
        punctures[i][0] = hole->mass;
        FOR_AXES (d) {
            punctures[i][1 + d] = hole->position[d];
            punctures[i][4 + d] = hole->momentum[d];
            punctures[i][7 + d] = hole->spin[d];
        }
    }
    archive_put(archive, "data/punctures", (const double *)punctures,
                (size_t)base->puncture_count * PUNCTURE_NUMBERS);
    archive_put_number(archive, "data/overhang", data->overhang);
    for (int i = 0; i < data->part_count; i++) {
        const Series *series = &data->parts[i].series;
        if (data->parts[i].original != i)
            continue;
        archive_put(archive, part_name(i, "edges").text, series->edges,
                    (size_t)series->shell_count + 1);
        archive_put(archive, part_name(i, "coefficients").text, series->coefficients,
                    (size_t)series->shell_count * series_shell_size(series));
    }
}

static bool holds_part(const CmcData *data, int part, const Archive *archive) {
    size_t edges = 0, coefficients = 0;
    archive_get(archive, part_name(part, "edges").text, &edges);
    archive_get(archive, part_name(part, "coefficients").text, &coefficients);
    return edges > 1 && coefficients == (edges - 1) * series_shell_size(&data->parts[part].series);
}

static void restore_part(CmcData *data, int index, const Archive *archive) {
    CmcPart *part = &data->parts[index];
    size_t count = 0;
    const double *edges = archive_get(archive, part_name(index, "edges").text, &count);
    series_release(&part->series);
    part->series = series_create(data->max_degree, part->symmetry, edges, (int)count - 1);
    const double *coefficients =
        archive_get(archive, part_name(index, "coefficients").text, &count);
    memcpy(part->series.coefficients, coefficients, count * sizeof *coefficients);
    cmc_trim(part);
}

bool cmc_restore(InitialData *base, const Archive *archive) {
    CmcData *data = (CmcData *)base;
    size_t count = 0;
    const double *numbers = archive_get(archive, "data/punctures", &count);
    bool is_whole = count == (size_t)base->puncture_count * PUNCTURE_NUMBERS;
    for (int i = 0; i < data->part_count; i++)
        is_whole = is_whole && (data->parts[i].original != i || holds_part(data, i, archive));
    if (!is_whole)
        return false;
    for (int i = 0; i < base->puncture_count; i++, numbers += PUNCTURE_NUMBERS) {
        Puncture *hole = &base->punctures[i];
        hole->mass = numbers[0];
        FOR_AXES (d) {
            hole->position[d] = numbers[1 + d];
            hole->momentum[d] = numbers[4 + d];
            hole->spin[d] = numbers[7 + d];
        }
    }
    data->overhang = archive_get_number(archive, "data/overhang", data->overhang);
    cmc_place_parts(data);
    for (int i = 0; i < data->part_count; i++)
        if (data->parts[i].original == i)
            restore_part(data, i, archive);
    return true;
}
