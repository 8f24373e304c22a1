#include "io/replay.h"

#include "base/memory.h"
#include "evolve/step_plan.h"
#include "initial_data/inheritance.h"
#include "io/files.h"
#include "io/grid_signature.h"
#include "io/layout_text.h"
#include "io/migration.h"
#include "io/replay_tracks.h"
#include "io/table_reader.h"
#include "io/table_text.h"

#include <errno.h>
#include <string.h>

#define RECORD "mesh.replay"
#define KEY "refinement.replay"

enum { REPLAY_FORMAT = 1, MOST_STEPS = 1 << 26 };

static const char HEADER[] =
    "# This run's blocks and steps, for " KEY ".\n"
    "# grid FORMAT BLOCK_CELLS AXES ROOTS CORNER ROOT_WIDTH TIME_INTERVAL\n"
    "# blocks INTERVAL FOREST\n"
    "# steps INTERVAL LENGTH STEPS_ON_EACH_LEVEL\n";

typedef struct {
    const char *forest;
    double length;
    StepPlan plan;
} Interval;

struct Replay {
    const Problem *problem;
    char *text; // holds the forests
    double block_cells;
    const char *first_forest;
    LIST(Interval) intervals;
    TableRows tracks;
};

static void record_numbers(Output *output, const char *word, int count, const double *numbers) {
    char *row = row_text(count, numbers), *line = text_format("%s %s", word, row);
    output_line(output, RECORD, HEADER, line);
    free(line);
    free(row);
}

void replay_record_blocks(Output *output, const Problem *problem, long interval,
                          const Layout *layout) {
    if (interval == FIRST_SLICE) {
        double numbers[2 + GRID_NUMBERS] = {REPLAY_FORMAT, problem->domain.block_cells};
        GridSignature grid = grid_signature(problem);
        memcpy(numbers + 2, grid.numbers, sizeof grid.numbers);
        record_numbers(output, "grid", 2 + GRID_NUMBERS, numbers);
    }
    char *forest = layout_to_text(layout), *line = text_format("blocks %ld %s", interval, forest);
    output_line(output, RECORD, HEADER, line);
    free(line);
    free(forest);
}

void replay_record_steps(Output *output, long interval, double length, const Layout *layout,
                         const StepPlan *plan) {
    double numbers[2 + MAX_LEVELS] = {(double)interval, length};
    for (int level = 0; level < layout->level_count; level++)
        numbers[2 + level] = plan->steps[level];
    record_numbers(output, "steps", 2 + layout->level_count, numbers);
}

// What is known at a line of the record.
typedef struct {
    Replay *replay;
    Parameters *parameters;
    const char *forest;
    int level_count;
    bool rejected;
} Reader;

static bool read_grid(Reader *reader, const char *text) {
    double numbers[2 + GRID_NUMBERS] = {0};
    int count = row_parse(text, 2 + GRID_NUMBERS, numbers);
    const char *difference = grid_difference(reader->replay->problem, numbers + 2);
    if (numbers[0] > REPLAY_FORMAT) {
        parameters_reject(reader->parameters, KEY, "its " RECORD " needs a newer release");
        reader->rejected = true;
    } else if (count != 2 + GRID_NUMBERS || !(numbers[1] >= 8 && numbers[1] <= MOST_STEPS)) {
        return false;
    } else if (difference) {
        parameters_reject(reader->parameters, KEY, "that run had another %s", difference);
        reader->rejected = true;
    }
    reader->replay->block_cells = numbers[1];
    return true;
}

static bool read_blocks(Reader *reader, const char *text) {
    Replay *replay = reader->replay;
    char *end = NULL;
    long interval = strtol(text, &end, 10);
    if (*end != ' ' || interval != (replay->first_forest ? replay->intervals.count : FIRST_SLICE))
        return false;
    reader->forest = end + 1;
    if (!replay->first_forest)
        replay->first_forest = reader->forest;
    Layout *layout = layout_from_text(&replay->problem->domain, reader->forest);
    if (!layout)
        return false;
    reader->level_count = layout->level_count;
    layout_destroy(layout);
    return true;
}

static bool read_steps(Reader *reader, const char *text) {
    Replay *replay = reader->replay;
    double numbers[2 + MAX_LEVELS] = {0};
    if (!reader->forest || row_parse(text, 2 + MAX_LEVELS, numbers) != 2 + reader->level_count ||
        numbers[0] != replay->intervals.count ||
        !(numbers[1] > 0 && numbers[1] < 1.001 * replay->problem->interval))
        return false;
    Interval interval = {.forest = reader->forest, .length = numbers[1]};
    for (int level = 0; level < reader->level_count; level++) {
        double steps = numbers[2 + level], coarser = level ? numbers[1 + level] : 1;
        if (!(steps >= coarser && steps < MOST_STEPS && fmod(steps, 1) == 0 &&
              fmod(steps, numbers[2]) == 0))
            return false;
        interval.plan.steps[level] = (int)steps;
    }
    LIST_PUSH(replay->intervals, interval);
    return true;
}

static bool read_line(Reader *reader, char *line) {
    const char *word = strsep(&line, " ");
    if (word[0] == '#')
        return true;
    if (line && strcmp(word, "grid") == 0)
        return read_grid(reader, line);
    if (reader->replay->block_cells == 0 &&
        (strcmp(word, "blocks") == 0 || strcmp(word, "steps") == 0)) {
        parameters_reject(
            reader->parameters, KEY,
            "its " RECORD
            " names no grid; the blocks of a branch at another resolution cannot be repeated");
        reader->rejected = true;
        return true;
    }
    if (line && strcmp(word, "blocks") == 0)
        return read_blocks(reader, line);
    return line && strcmp(word, "steps") == 0 && read_steps(reader, line);
}

static bool read_record(Replay *replay, Parameters *parameters) {
    Reader reader = {.replay = replay, .parameters = parameters};
    char *rest = replay->text;
    // A last line without its end is still being written.
    for (int number = 1; strchr(rest, '\n') && !reader.rejected; number++)
        if (!read_line(&reader, strsep(&rest, "\n"))) {
            parameters_reject(parameters, KEY, "line %d of its " RECORD " is damaged", number);
            return false;
        }
    return !reader.rejected;
}

double replay_duration(const Replay *replay) {
    const int count = replay->intervals.count;
    return count ? (count - 1) * replay->problem->interval + replay->intervals.at[count - 1].length
                 : 0;
}

static void check_length(const Replay *replay, Parameters *parameters) {
    const int count = replay->intervals.count;
    const double interval = replay->problem->interval, covered = replay_duration(replay);
    const double span = replay->problem->ends_after_merger ? covered : replay->problem->end;
    if (!replay->first_forest || covered < span * (1 - 1e-9) ||
        count < interval_count(span, interval))
        parameters_reject(parameters, KEY,
                          "that run has only reached t = %g, and time.end is %g; take it that far "
                          "first",
                          covered, span);
}

Record replay_recorded_parameters(MPI_Comm comm, const char *directory) {
    Record record = {.given = file_read_shared(comm, directory, GIVEN_FILE)};
    record.defaults = file_read_shared(comm, directory, DEFAULTS_FILE);
    char *text = file_read_shared(comm, directory, RECORD);
    char *rest = text ? strstr(text, "\ngrid ") : NULL;
    struct {
        double format, block_cells;
        GridSignature grid;
    } row;
    if (record.given && !record.defaults && rest && (rest += strlen("\ngrid ")) &&
        row_parse(strsep(&rest, "\n"), 2 + GRID_NUMBERS, (double *)&row) == 2 + GRID_NUMBERS)
        record_migrate(&record, &row.grid);
    free(text);
    return record;
}

void replay_inherit_grid(MPI_Comm comm, Parameters *parameters) {
    const char *directory = parameter_text(parameters, KEY);
    if (directory[0] == '\0')
        return;
    Record record = replay_recorded_parameters(comm, directory);
    const char *cells = parameter_given(parameters, "mesh.resolution") ? NULL : "mesh.block_cells";
    if (record.defaults)
        parameters_inherit(parameters, &record,
                           (const char *const[]){"data.convention", "data.scri_radius",
                                                 "time.interval", "mesh.symmetry",
                                                 "mesh.half_width", "mesh.root_width",
                                                 "mesh.hole_width", cells, NULL});
    if (record.defaults)
        initial_data_inherit(parameters, &record);
    record_release(&record);
}

Replay *replay_read(MPI_Comm comm, Parameters *parameters, const Problem *problem) {
    const char *directory = parameter_text(parameters, KEY);
    if (directory[0] == '\0')
        return NULL;
    char *text = file_read_shared(comm, directory, RECORD);
    if (!text) {
        parameters_reject(parameters, KEY, "cannot read " RECORD " in that directory: %s",
                          strerror(errno));
        return NULL;
    }
    Replay *replay = NEW(Replay, 1);
    *replay = (Replay){
        .problem = problem, .text = text, .tracks = replay_tracks_read(comm, directory, problem)};
    if (read_record(replay, parameters))
        check_length(replay, parameters);
    return replay;
}

void replay_destroy(Replay *replay) {
    if (!replay)
        return;
    free(replay->intervals.at);
    free(replay->tracks.values);
    free(replay->text);
    free(replay);
}

bool replay_holds(const Replay *replay, long interval, const Holes *holes,
                  const double (*punctures)[3]) {
    return !replay_tracks_are_left(&replay->tracks, replay->problem, interval, holes, punctures);
}

double replay_refinement(const Replay *replay) {
    return replay->problem->domain.block_cells / replay->block_cells;
}

Layout *replay_layout(const Replay *replay, long interval) {
    return layout_from_text(&replay->problem->domain, interval == FIRST_SLICE
                                                          ? replay->first_forest
                                                          : replay->intervals.at[interval].forest);
}

StepPlan replay_steps(const Replay *replay, long interval, double length) {
    const Interval *recorded = &replay->intervals.at[interval];
    return step_plan_scaled(recorded->plan, replay_refinement(replay) * length / recorded->length);
}

// The next line of blocks, or NULL.
static const char *next_blocks(char **rest) {
    for (const char *line; (line = strsep(rest, "\n"));)
        if (strncmp(line, "blocks ", strlen("blocks ")) == 0)
            return line;
    return NULL;
}

bool replay_blocks_differ(const char *directory, const char *other) {
    char *texts[2] = {file_read(directory, RECORD), file_read(other, RECORD)};
    char *rest[2] = {texts[0], texts[1]};
    bool differ = false;
    while (rest[0] && rest[1] && !differ) {
        const char *a = next_blocks(&rest[0]), *b = next_blocks(&rest[1]);
        differ = a && b ? strcmp(a, b) != 0 : a != b;
    }
    free(texts[0]);
    free(texts[1]);
    return differ;
}
