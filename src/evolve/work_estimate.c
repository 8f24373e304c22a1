#include "evolve/work_estimate.h"

#include "evolve/beyond_scri.h"
#include "evolve/state.h"
#include "mesh/tile.h"
#include "physics/tensor.h"

// Omega of the static hyperboloid, which puncture and wave data share. For the other system's data
// nothing is known before they are solved, and all cells count as physical.
static Real expected_Omega(const EvolutionOptions *options, const Real x[3]) {
    if (!options->system->holds_hyperboloid)
        return real_of(1);
    return 1 - inner(x, x) / square(options->scris[0].radius);
}

static void count_zones(const EvolutionOptions *options, const Slots *slots, double cubes[3]) {
    for (int local = 0; local < slots->block_count; local++) {
        FOR_BOX (within, slots->side) {
            Cube x[3], Omega;
            cube_positions(options->domain, slots->level, slots_site(slots, local, within).at, x);
            FOR_PARTS (p)
                Omega.part[p] =
                    expected_Omega(options, (Real[3]){x[0].part[p], x[1].part[p], x[2].part[p]});
            cubes[beyond_scri_zone(options, &Omega)]++;
        }
    }
}

RankForecast forecast_rank(const EvolutionOptions *options, const Layout *layout, int rank,
                           int ranks) {
    const int variables = options->system->variables;
    const double slot_bytes = (double)level_bytes(1, variables);
    Level levels[MAX_LEVELS];
    levels_plan_slots(levels, layout, rank, ranks);
    RankForecast forecast = {0};
    double slots_held = layout->level_count > 1 ? TRANSFER_WORKSPACE : 0, largest = 0;
    for (int l = 0; l < layout->level_count; l++) {
        const Slots *slots = &levels[l].slots;
        double cubes[3] = {0};
        count_zones(options, slots, cubes);
        largest = fmax(largest, slots->count);
        slots_held += slots->count + (double)STEP_ARRAYS * slots->buffer.count + slots->edge.count +
                      (options->treatment == BEYOND_RELAX ? cubes[ZONE_LAYER] : 0);
        forecast.bytes +=
            (double)sizeof(int) * slots->block_count * lattice_volume(levels[l].table_side);
        forecast.bytes_fetched[l] = slot_bytes * slots->remote.count;
        for (int i = 0; i < levels[l].restricted.count; i++)
            if (levels[l].restricted.at[i].rank != rank)
                forecast.bytes_restricted[l - 1] += slot_bytes;
        for (TilePlace place = tile_first(&levels[l]); tile_exists(&levels[l], place);
             place = tile_next(&levels[l], place))
            forecast.tiles[l]++;
        forecast.buffer_cells[l] =
            (double)CUBE_CELLS * (slots->count - slots->owned - slots->remote.count);
        forecast.stepped_cells[l] = CUBE_CELLS * (cubes[ZONE_INSIDE] + cubes[ZONE_LAYER]);
        level_release(&levels[l], variables);
    }
    forecast.bytes += slot_bytes * (slots_held + INNER_STAGES * largest);
    return forecast;
}

// Each stage's result is fetched, and the state again once a finer level has changed it. All levels
// are also synchronised after each step of the coarsest.
double forecast_bytes_per_step(const RankForecast *forecast, const Layout *layout,
                               const StepPlan *plan, int level) {
    const double synchronised = level > 0 ? (double)plan->steps[0] / plan->steps[level] : 0;
    const double fetches = INNER_STAGES + 1 + (level + 1 < layout->level_count) + synchronised;
    return fetches * forecast->bytes_fetched[level] + forecast->bytes_restricted[level];
}
