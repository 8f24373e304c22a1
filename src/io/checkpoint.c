#include "io/checkpoint.h"

#include "base/error.h"
#include "base/log.h"
#include "base/memory.h"
#include "base/numeric.h"
#include "base/retry.h"
#include "io/checkpoint_blocks.h"
#include "io/files.h"
#include "io/grid_signature.h"
#include "io/hdf5_reader.h"
#include "io/migration.h"

#include <limits.h>
#include <string.h>

enum { CHECKPOINT_FORMAT = 3, NUMBERS_PER_BLOCK = 4 };

_Static_assert(sizeof(BlockId) == NUMBERS_PER_BLOCK * sizeof(int), "a block is stored as 4 ints");

static char *variable_names(const System *system) {
    char *names = NULL;
    for (int v = 0; v < system->variables; v++)
        text_append(&names, "%s\n", system_variable_name(system, v).text);
    return names;
}

static Shape fields_shape(const Problem *problem, size_t blocks) {
    Shape shape = {5, {blocks, (hsize_t)problem->system->variables}};
    FOR_AXES (d)
        shape.size[4 - d] = (hsize_t)domain_block_cells(&problem->domain, d);
    return shape;
}

static void put_archive(Hdf5Image *image, const Archive *archive) {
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
    hdf5_put_text(image, "archive/names", names);
    hdf5_put(image, "archive/counts", H5T_NATIVE_UINT64, (Shape){1, {archive->count}}, counts);
    hdf5_put(image, "archive/values", H5T_NATIVE_DOUBLE, (Shape){1, {total}}, values);
    free(values);
    free(counts);
    free(names);
}

static void read_archive(const Hdf5Reader *file, Archive *archive) {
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

// All of the file but its fields, sealed. Also sets the fields' offset.
static Hdf5Head compose_head(const char *path, const CheckpointNotes *notes, double time,
                             StoredBlocks *stored) {
    Hdf5Image *image = hdf5_image_create(SEAL_BYTES);
    GridSignature grid = grid_signature(stored->problem);
    char *names = variable_names(stored->problem->system);
    hsize_t count = (hsize_t)stored->count;
    hdf5_put_number(image, "format_version", CHECKPOINT_FORMAT);
    hdf5_put_number(image, "time", time);
    hdf5_put(image, "grid", H5T_NATIVE_DOUBLE, (Shape){1, {GRID_NUMBERS}}, grid.numbers);
    hdf5_put_text(image, "variables", names);
    hdf5_put_text(image, "parameters", notes->record.given);
    hdf5_put_text(image, "defaults", notes->record.defaults);
    put_archive(image, &notes->archive);
    hdf5_put(image, "blocks", H5T_NATIVE_INT, (Shape){2, {count, NUMBERS_PER_BLOCK}},
             stored->blocks);
    hdf5_put(image, "checksums", H5T_NATIVE_UINT32, (Shape){1, {count}}, stored->checksums);
    stored->offset =
        hdf5_reserve(image, "fields", H5T_NATIVE_DOUBLE, fields_shape(stored->problem, count));
    free(names);
    Hdf5Head head = hdf5_image_finish(image, path);
    if (head.bytes)
        seal_write(head);
    return head;
}

bool checkpoint_write(MPI_Comm comm, const char *path, const char *hints,
                      const CheckpointNotes *notes, const Problem *problem,
                      const Evolution *evolution) {
    StoredBlocks stored = stored_blocks_of(comm, problem, evolution);
    Hdf5Head head = {0};
    if (is_first_rank(comm))
        head = compose_head(path, notes, evolution_time(evolution), &stored);
    MPI_Bcast(&stored.offset, 1, MPI_INT64_T, 0, comm);
    SharedFile *file = shared_file_create(comm, path, hints, head.file_length);
    if (head.bytes)
        shared_file_access(file, 0, head.bytes, (size_t)head.length);
    stored_blocks_write(&stored, comm, file, evolution);
    free(head.bytes);
    free(stored.blocks);
    free(stored.checksums);
    return shared_file_close(file);
}

// The failures so far of one reading.
typedef struct {
    int unread, damaged;
} Tries;

// Takes back the error of a reading that is worth another try. Those that the file's contents or
// the parameters cause are not, and the caller says so by `is_final`.
static bool try_again(Tries *tries, FileState state, bool is_final) {
    if (state == FILE_INTACT || is_final)
        return false;
    if (state == FILE_DAMAGED ? ++tries->damaged > 1 : !retry_after(++tries->unread))
        return false;
    if (state == FILE_UNUSABLE)
        log_warning("%s; trying again", error_message());
    error_clear();
    return true;
}

FileState checkpoint_verify(MPI_Comm comm, const char *path) {
    Tries tries = {0};
    FileState state;
    do
        state = seal_verify(comm, path);
    while (try_again(&tries, state, false));
    return state;
}

static void read_record(const Hdf5Reader *file, double format, Record *record) {
    record->given = hdf5_get_text(file, "parameters");
    if (format >= 3) {
        record->defaults = hdf5_get_text(file, "defaults");
        return;
    }
    size_t count = 0;
    GridSignature *grid = hdf5_get(file, "grid", H5T_NATIVE_DOUBLE, &count);
    record_migrate(record, count == GRID_NUMBERS ? grid : &(GridSignature){0});
    free(grid);
}

bool checkpoint_read_notes(MPI_Comm comm, const char *path, CheckpointNotes *notes) {
    *notes = (CheckpointNotes){0};
    Tries tries = {0};
    bool is_read, is_newer;
    do {
        checkpoint_notes_release(notes);
        Hdf5Reader file = hdf5_open(comm, path);
        double format = hdf5_get_number(&file, "format_version");
        is_newer = !error_pending() && !(format >= 1 && format <= CHECKPOINT_FORMAT);
        if (is_newer)
            error_raise(EXIT_FILE_ERROR,
                        "%s has format %g, and this release reads up to %d; use a newer one", path,
                        format, CHECKPOINT_FORMAT);
        read_record(&file, format, &notes->record);
        read_archive(&file, &notes->archive);
        is_read = hdf5_close(&file);
    } while (try_again(&tries, is_read ? FILE_INTACT : FILE_UNUSABLE, is_newer));
    return is_read;
}

void checkpoint_notes_release(CheckpointNotes *notes) {
    record_release(&notes->record);
    archive_release(&notes->archive);
}

// Equal parameters can still mean different things, if an "auto" has changed between releases.
static void check_description(const Hdf5Reader *file, const Problem *problem) {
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

// NULL after a failure. Fills `stored` in any case.
static Layout *read_layout(MPI_Comm comm, const char *path, StoredBlocks *stored, double *time) {
    const Problem *problem = stored->problem;
    Hdf5Reader file = hdf5_open(comm, path);
    check_description(&file, problem);
    *time = hdf5_get_number(&file, "time");
    size_t numbers = 0;
    stored->blocks = hdf5_get(&file, "blocks", H5T_NATIVE_INT, &numbers);
    stored->count = numbers < INT_MAX ? (int)(numbers / NUMBERS_PER_BLOCK) : 0;
    size_t checksums = (size_t)stored->count;
    const double format = hdf5_get_number(&file, "format_version");
    stored->is_plain = format < 3;
    if (format > 1)
        stored->checksums = hdf5_get(&file, "checksums", H5T_NATIVE_UINT32, &checksums);
    Shape shape, expected = fields_shape(problem, stored->count);
    stored->offset = hdf5_locate(&file, "fields", H5T_NATIVE_DOUBLE, &shape);
    if (!hdf5_close(&file))
        return NULL;
    Layout *layout = NULL;
    if (checksums == (size_t)stored->count &&
        memcmp(shape.size, expected.size, sizeof shape.size) == 0)
        layout = layout_from_blocks(&problem->domain, stored->blocks, stored->count);
    if (!layout)
        error_raise(EXIT_FILE_ERROR, "%s is damaged: its blocks do not fit the grid", path);
    return layout;
}

static FileState read_blocks(MPI_Comm comm, const char *path, const char *hints,
                             const StoredBlocks *stored, Evolution *evolution) {
    SharedFile *file = shared_file_open(comm, path, hints);
    int damaged = stored_blocks_read(stored, comm, file, evolution);
    if (!shared_file_close(file))
        return FILE_UNUSABLE;
    if (damaged < 0)
        return FILE_INTACT;
    error_raise(EXIT_FILE_ERROR, "%s is damaged: the checksum of block %d is wrong", path, damaged);
    return FILE_DAMAGED;
}

static FileState read_fields_once(MPI_Comm comm, const char *path, const char *hints,
                                  const Problem *problem, Evolution **evolution) {
    StoredBlocks stored = {.problem = problem};
    double time = 0;
    Layout *layout = read_layout(comm, path, &stored, &time);
    *evolution = layout ? evolution_create(comm, &problem->options, layout, time) : NULL;
    FileState state =
        error_agree(comm) ? read_blocks(comm, path, hints, &stored, *evolution) : FILE_UNUSABLE;
    if (state == FILE_INTACT) {
        evolution_synchronise(*evolution);
    } else if (*evolution) {
        evolution_destroy(*evolution);
        *evolution = NULL;
    }
    free(stored.blocks);
    free(stored.checksums);
    return state;
}

FileState checkpoint_read_fields(MPI_Comm comm, const char *path, const char *hints,
                                 const Problem *problem, Evolution **evolution) {
    Tries tries = {0};
    FileState state;
    do
        state = read_fields_once(comm, path, hints, problem, evolution);
    while (try_again(&tries, state, error_code() != EXIT_FILE_ERROR));
    return state;
}
