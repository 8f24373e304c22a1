#include "io/checkpoint.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/numeric.h"
#include "io/files.h"
#include "io/grid_signature.h"
#include "io/hdf5_file.h"
#include "io/seal.h"

#include <limits.h>
#include <string.h>
#include <unistd.h>

enum { CHECKPOINT_FORMAT = 1, NUMBERS_PER_BLOCK = 4 };

_Static_assert(sizeof(BlockId) == NUMBERS_PER_BLOCK * sizeof(int), "a block is stored as 4 ints");

static char *variable_names(const System *system) {
    char *names = NEW(char, MAX_VARIABLES * sizeof(VariableName) + 1), *end = names;
    for (int v = 0; v < system->variables; v++) {
        end = stpcpy(end, system_variable_name(system, v).text);
        *end++ = '\n';
    }
    return names;
}

static Shape fields_shape(const Problem *problem, size_t blocks) {
    Shape shape = {5, {blocks, (hsize_t)problem->system->variables}};
    FOR_AXES (d)
        shape.size[4 - d] = (hsize_t)domain_block_cells(&problem->domain, d);
    return shape;
}

static size_t values_per_block(const Problem *problem) {
    return (size_t)problem->system->variables * (size_t)domain_cells_per_block(&problem->domain);
}

// The block's index on its level if this rank owns it, or else -1.
static int own_index(MPI_Comm comm, const Layout *layout, BlockId block) {
    int rank = 0, ranks = 1, index = layout_find(layout, block);
    MPI_Comm_rank(comm, &rank);
    MPI_Comm_size(comm, &ranks);
    return layout_owner(layout, block.level, index, ranks) == rank ? index : -1;
}

static void write_archive(const Hdf5File *file, const Archive *archive) {
    size_t total = 0, letters = 0;
    for (int i = 0; i < archive->count; i++) {
        total += archive->at[i].count;
        letters += strlen(archive->at[i].name) + 1;
    }
    char *names = NEW(char, letters + 1), *name = names;
    uint64_t *counts = NEW(uint64_t, archive->count);
    double *values = NEW(double, total), *value = values;
    for (int i = 0; i < archive->count; i++) {
        const ArchiveEntry *entry = &archive->at[i];
        name = stpcpy(stpcpy(name, entry->name), "\n");
        counts[i] = entry->count;
        value = mempcpy(value, entry->values, entry->count * sizeof *value);
    }
    hdf5_put_text(file, "archive/names", names);
    hdf5_put(file, "archive/counts", H5T_NATIVE_UINT64, (Shape){1, {archive->count}}, counts);
    hdf5_put(file, "archive/values", H5T_NATIVE_DOUBLE, (Shape){1, {total}}, values);
    free(values);
    free(counts);
    free(names);
}

static void read_archive(const Hdf5File *file, Archive *archive) {
    size_t entries = 0, total = 0, used = 0;
    char *names = hdf5_get_text(file, "archive/names"), *rest = names;
    uint64_t *counts = hdf5_get(file, "archive/counts", H5T_NATIVE_UINT64, &entries);
    double *values = hdf5_get(file, "archive/values", H5T_NATIVE_DOUBLE, &total);
    for (size_t i = 0; i < entries; i++) {
        if (!rest || counts[i] > total - used) {
            error_raise(EXIT_FILE_ERROR, "%s is damaged: its archive is cut short", file->path);
            break;
        }
        archive_put(archive, strsep(&rest, "\n"), values + used, counts[i]);
        used += counts[i];
    }
    free(values);
    free(counts);
    free(names);
}

static void write_description(const Hdf5File *file, const Problem *problem, double time) {
    GridSignature grid = grid_signature(problem);
    char *names = variable_names(problem->system);
    hdf5_put_number(file, "format_version", CHECKPOINT_FORMAT);
    hdf5_put_number(file, "time", time);
    hdf5_put(file, "grid", H5T_NATIVE_DOUBLE, (Shape){1, {GRID_NUMBERS}}, grid.numbers);
    hdf5_put_text(file, "variables", names);
    free(names);
}

static void write_blocks(const Hdf5File *file, const Problem *problem, const Evolution *evolution) {
    const Layout *layout = evolution_layout(evolution);
    LIST(BlockId) blocks = {0};
    for (int level = 0; level < layout->level_count; level++)
        for (int b = 0; b < layout->levels[level].count; b++)
            LIST_PUSH(blocks, layout->levels[level].blocks[b]);
    hdf5_put(file, "blocks", H5T_NATIVE_INT, (Shape){2, {blocks.count, NUMBERS_PER_BLOCK}},
             blocks.at);
    hid_t fields =
        hdf5_create_array(file, "fields", H5T_NATIVE_DOUBLE, fields_shape(problem, blocks.count));
    double *values = NEW(double, values_per_block(problem));
    for (int row = 0; row < blocks.count; row++) {
        int index = own_index(file->comm, layout, blocks.at[row]);
        if (index < 0)
            continue;
        evolution_read_block(evolution, blocks.at[row].level, index, values);
        hdf5_write_rows(file, fields, (Rows){row, 1}, H5T_NATIVE_DOUBLE, values);
    }
    hdf5_close_array(file, fields);
    free(values);
    free(blocks.at);
}

static double bytes_needed(const CheckpointNotes *notes, const Problem *problem,
                           const Layout *layout) {
    double bytes = (double)strlen(notes->parameters);
    for (int i = 0; i < notes->archive.count; i++)
        bytes += (double)(strlen(notes->archive.at[i].name) +
                          (notes->archive.at[i].count + 2) * sizeof(double));
    for (int level = 0; level < layout->level_count; level++)
        bytes += layout->levels[level].count *
                 (double)(values_per_block(problem) * sizeof(double) + sizeof(BlockId));
    return bytes;
}

bool checkpoint_write(MPI_Comm comm, const char *path, const CheckpointNotes *notes,
                      const Problem *problem, const Evolution *evolution) {
    Hdf5File file;
    double bytes = bytes_needed(notes, problem, evolution_layout(evolution));
    if (!hdf5_create(&file, comm, path, bytes, SEAL_BYTES))
        return false;
    write_description(&file, problem, evolution_time(evolution));
    hdf5_put_text(&file, "parameters", notes->parameters);
    write_archive(&file, &notes->archive);
    write_blocks(&file, problem, evolution);
    if (hdf5_close(&file) && seal_write(comm, path))
        return true;
    if (is_first_rank(comm))
        unlink(path);
    return false;
}

bool checkpoint_read_notes(MPI_Comm comm, const char *path, CheckpointNotes *notes) {
    *notes = (CheckpointNotes){0};
    Hdf5File file;
    if (!hdf5_open(&file, comm, path))
        return false;
    double format = hdf5_get_number(&file, "format_version");
    if (format != CHECKPOINT_FORMAT)
        error_raise(EXIT_FILE_ERROR,
                    "%s has format %g, and this release reads up to %d; use a newer one", path,
                    format, CHECKPOINT_FORMAT);
    notes->parameters = hdf5_get_text(&file, "parameters");
    read_archive(&file, &notes->archive);
    return hdf5_close(&file);
}

void checkpoint_notes_release(CheckpointNotes *notes) {
    free(notes->parameters);
    notes->parameters = NULL;
    archive_release(&notes->archive);
}

// Equal parameters can still mean different things, if an "auto" has changed between releases.
static void check_description(const Hdf5File *file, const Problem *problem) {
    size_t count = 0;
    double *grid = hdf5_get(file, "grid", H5T_NATIVE_DOUBLE, &count);
    const char *difference = count == GRID_NUMBERS ? grid_difference(problem, grid) : "grid";
    char *stored = hdf5_get_text(file, "variables"), *names = variable_names(problem->system);
    if (!difference && strcmp(stored, names) != 0)
        difference = "system.kind";
    if (difference)
        error_raise(EXIT_BAD_INPUT, "%s was written with another %s", file->path, difference);
    free(names);
    free(stored);
    free(grid);
}

static Evolution *read_blocks(const Hdf5File *file, const Problem *problem) {
    size_t numbers = 0;
    BlockId *blocks = hdf5_get(file, "blocks", H5T_NATIVE_INT, &numbers);
    int count = numbers < INT_MAX ? (int)(numbers / NUMBERS_PER_BLOCK) : 0;
    Shape shape, expected = fields_shape(problem, count);
    hid_t fields = hdf5_open_array(file, "fields", &shape);
    Layout *layout = layout_from_blocks(&problem->domain, blocks, count);
    if (!layout || memcmp(shape.size, expected.size, sizeof shape.size) != 0)
        error_raise(EXIT_FILE_ERROR, "%s is damaged: its blocks do not fit the grid", file->path);
    Evolution *evolution = NULL;
    double time = hdf5_get_number(file, "time");
    if (error_agree(file->comm))
        evolution = evolution_create(file->comm, problem, layout, time);
    else if (layout)
        layout_destroy(layout);
    double *values = NEW(double, values_per_block(problem));
    for (int row = 0; evolution && row < count; row++) {
        int index = own_index(file->comm, evolution_layout(evolution), blocks[row]);
        if (index < 0)
            continue;
        hdf5_read_rows(file, fields, (Rows){row, 1}, H5T_NATIVE_DOUBLE, values);
        evolution_write_block(evolution, blocks[row].level, index, values);
    }
    hdf5_close_array(file, fields);
    free(values);
    free(blocks);
    return evolution;
}

Evolution *checkpoint_read_fields(MPI_Comm comm, const char *path, const Problem *problem) {
    Hdf5File file;
    if (!hdf5_open(&file, comm, path))
        return NULL;
    check_description(&file, problem);
    Evolution *evolution = read_blocks(&file, problem);
    if (hdf5_close(&file)) {
        evolution_synchronise(evolution);
        return evolution;
    }
    if (evolution)
        evolution_destroy(evolution);
    return NULL;
}
