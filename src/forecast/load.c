// A model of a run's time and memory on any number of cores. Levels are stepped one after the
// other, and each takes as long as its slowest rank.
#include "forecast/forecast.h"

#include "base/numeric.h"
#include "evolve/work_estimate.h"

// Assumed: a core's share of a common interconnect, the most that the one thread which calls MPI
// can move, and the waits for neighbours in one step of a level.
static const double BYTES_PER_SECOND = 2e9, MOST_BYTES_PER_SECOND = 1e10, SECONDS_OF_LATENCY = 1e-4;
// Assumed: to start and join the threads of one loop.
static const double SECONDS_PER_LOOP = 2e-6, SECONDS_PER_LOOP_AND_THREAD = 1.5e-7;
// Counted in an inspiral: the shared loops in a level's step, and the threaded part of regridding,
// analysis and output over stepping.
static const double LOOPS_PER_STEP = 17, OVERHEAD = 1.02;
// The same for their serial part in each interval, in steps of one cell. It is charged in full both
// to a search for horizons and to a rank's cells, and the larger counts.
static const double SERIAL_STEPS_WITH_HOLES = 16000, SERIAL_STEPS_PER_CELL = 0.07;
// Planning costs time for each cell, so a large mesh is judged from some of its ranks.
static const double CELLS_TO_PLAN = 2e6;

static double cells_per_rank(const Layout *layout, int ranks) {
    double blocks = 0;
    for (int l = 0; l < layout->level_count; l++)
        blocks += ceil((double)layout->levels[l].count / ranks);
    return blocks * domain_cells_per_block(&layout->domain);
}

// One rank's step of one level.
typedef struct {
    double work;    // the seconds that one thread would compute
    double seconds; // that its threads take, with their waits
    double bytes;
} StepTime;

static StepTime step_time(const RankForecast *share, const Phase *phase, int level,
                          CellCosts costs) {
    const double stages = costs.stepped * share->stepped_cells[level] * (1 - phase->frozen[level]);
    const double buffers = costs.buffer * share->buffer_cells[level];
    const double bytes = forecast_bytes_per_step(share, phase->layout, &phase->steps, level);
    const double tiles = share->tiles[level];
    const int threads = costs.threads;
    // Threads take whole tiles, and join once more after those that other ranks read.
    const double turns = fmin(tiles, ceil(tiles / threads) + (bytes > 0 && threads > 1));
    double seconds = stages * turns / fmax(tiles, 1) + buffers / threads;
    if (threads > 1)
        seconds += LOOPS_PER_STEP * (SECONDS_PER_LOOP + threads * SECONDS_PER_LOOP_AND_THREAD);
    if (bytes > 0)
        seconds +=
            SECONDS_OF_LATENCY + bytes / fmin(threads * BYTES_PER_SECOND, MOST_BYTES_PER_SECOND);
    return (StepTime){stages + buffers, seconds, bytes};
}

static double serial_seconds(const Problem *problem, double cells, CellCosts costs) {
    const double search = problem->data->puncture_count > 0 ? SERIAL_STEPS_WITH_HOLES : 0;
    return costs.stepped * fmax(search, SERIAL_STEPS_PER_CELL * cells);
}

// Sums over the ranks that were looked at.
typedef struct {
    double blocks, work, seconds, bytes_exchanged, slowest;
} LevelSample;

// For one interval.
static Load phase_load(const Problem *problem, const Phase *phase, CellCosts costs, int ranks,
                       int most_samples) {
    const Layout *layout = phase->layout;
    int samples = (int)fmin(fmin(ranks, most_samples),
                            fmax(2, CELLS_TO_PLAN / cells_per_rank(layout, ranks)));
    LevelSample levels[MAX_LEVELS] = {{0}};
    Load load = {0};
    for (long sample = 0; sample < samples; sample++) {
        // The first rank has a block of every level.
        int rank = (int)(sample * ranks / samples);
        RankForecast share = forecast_rank(&problem->options, layout, rank, ranks);
        load.mesh_bytes = larger(load.mesh_bytes, share.bytes);
        for (int l = 0; l < layout->level_count; l++) {
            const StepTime step = step_time(&share, phase, l, costs);
            levels[l].blocks += layout_first_block(layout, l, rank + 1, ranks) -
                                layout_first_block(layout, l, rank, ranks);
            levels[l].work += step.work;
            levels[l].seconds += step.seconds;
            levels[l].bytes_exchanged += step.bytes;
            levels[l].slowest = larger(levels[l].slowest, step.seconds);
        }
    }
    double busy = 0;
    for (int l = 0; l < layout->level_count; l++) {
        double steps = phase->steps.steps[l], scale = layout->levels[l].count / levels[l].blocks;
        load.level_seconds[l] = steps * levels[l].slowest;
        load.seconds += load.level_seconds[l];
        load.bytes_exchanged += steps * scale * levels[l].bytes_exchanged;
        load.work += steps * scale * levels[l].work;
        busy += steps * scale * levels[l].seconds;
    }
    load.balance = busy / (ranks * load.seconds);
    const double serial = serial_seconds(problem, cells_per_rank(layout, ranks), costs);
    load.seconds = OVERHEAD * load.seconds + serial;
    load.work = OVERHEAD * load.work + serial_seconds(problem, cells_per_rank(layout, 1), costs);
    return load;
}

Load load_forecast(const Outlook *outlook, CellCosts costs, int ranks) {
    Load run = {0};
    double busy = 0;
    for (const Phase *phase = outlook->phases; phase < outlook->phases + outlook->phase_count;
         phase++) {
        Load load = phase_load(outlook->problem, phase, costs, ranks, 64);
        double intervals = phase->duration / outlook->problem->interval;
        run.mesh_bytes = larger(run.mesh_bytes, load.mesh_bytes);
        run.bytes_exchanged += intervals * load.bytes_exchanged;
        run.seconds += intervals * load.seconds;
        run.work += intervals * load.work;
        busy += intervals * load.seconds * load.balance;
        run.balance = run.seconds > 0 ? busy / run.seconds : load.balance;
        for (int l = 0; l < MAX_LEVELS && phase == outlook->phases; l++)
            run.level_seconds[l] = load.level_seconds[l];
    }
    return run;
}

RankLimits load_rank_limits(const Outlook *outlook, CellCosts costs) {
    const Phase *longest = outlook->phases;
    for (int p = 1; p < outlook->phase_count; p++)
        if (outlook->phases[p].duration > longest->duration)
            longest = &outlook->phases[p];
    RankLimits limits = {1, 1};
    for (int l = 0; l < longest->layout->level_count; l++)
        limits.useful = (int)fmax(limits.useful, longest->layout->levels[l].count);

    double least_cost = INFINITY;
    for (int ranks = 1; ranks <= limits.useful; ranks *= 2) {
        // So large a share loses next to nothing.
        if (cells_per_rank(longest->layout, ranks) < CELLS_TO_PLAN / 4) {
            double cost = ranks * phase_load(outlook->problem, longest, costs, ranks, 4).seconds;
            least_cost = fmin(least_cost, cost);
            if (cost > 2 * least_cost)
                break;
        }
        limits.efficient = ranks;
    }
    return limits;
}
