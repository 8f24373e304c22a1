#include "driver/cost.h"

#include "base/log.h"
#include "base/memory.h"
#include "base/numeric.h"
#include "driver/progress.h"
#include "io/files.h"
#include "mesh/exchange.h"

#include <time.h>

static double cpu_now(void) {
    return (double)clock() / CLOCKS_PER_SEC;
}

CostMeter cost_start(void) {
    timer_switch(TASK_OTHER);
    timer_reset();
    return (CostMeter){.wall_start = timer_now(),
                       .cpu_start = cpu_now(),
                       .bytes_sent_before = exchange_bytes_sent(),
                       .shared_before = threads_shared_work()};
}

Cost cost_measure(const CostMeter *meter, MPI_Comm comm, const Evolution *evolution) {
    Work work = evolution ? evolution_work(evolution) : (Work){0};
    Cost cost = {.cpu_seconds = cpu_now() - meter->cpu_start,
                 .zone_cycles = work.leaf_cycles,
                 .stepped_zone_cycles = work.stepped_cycles,
                 .bytes_exchanged = exchange_bytes_sent() - meter->bytes_sent_before,
                 .peak_bytes = (double)memory_peak_bytes()};
    double largest[2] = {timer_now() - meter->wall_start, cost.peak_bytes};
    if (is_first_rank(comm)) {
        const SharedWork shared = threads_shared_work();
        cost.serial_seconds = largest[0] - (shared.seconds - meter->shared_before.seconds);
        cost.shared_loops = shared.loops - meter->shared_before.loops;
    }
    for (int task = 0; task < TASK_COUNT; task++)
        cost.task_seconds[task] = threads_count() * timer_seconds(task);
    for (int level = 0; level < MAX_LEVELS; level++)
        cost.level_seconds[level] = threads_count() * work.seconds[level];
    MPI_Allreduce(MPI_IN_PLACE, &cost, sizeof cost / sizeof(double), MPI_DOUBLE, MPI_SUM, comm);
    MPI_Allreduce(MPI_IN_PLACE, largest, 2, MPI_DOUBLE, MPI_MAX, comm);

    const Cost *earlier = &meter->earlier;
    cost.wall_seconds = earlier->wall_seconds + largest[0];
    cost.cpu_seconds += earlier->cpu_seconds;
    cost.zone_cycles += earlier->zone_cycles;
    cost.stepped_zone_cycles += earlier->stepped_zone_cycles;
    cost.serial_seconds += earlier->serial_seconds;
    cost.shared_loops += earlier->shared_loops;
    cost.bytes_exchanged += earlier->bytes_exchanged;
    cost.peak_bytes = larger(cost.peak_bytes, earlier->peak_bytes);
    cost.peak_bytes_per_rank = larger(largest[1], earlier->peak_bytes_per_rank);
    for (int task = 0; task < TASK_COUNT; task++)
        cost.task_seconds[task] += earlier->task_seconds[task];
    for (int level = 0; level < MAX_LEVELS; level++)
        cost.level_seconds[level] += earlier->level_seconds[level];
    return cost;
}

void cost_save(const Cost *cost, Archive *archive) {
    archive_put_number(archive, "cost/wall_seconds", cost->wall_seconds);
    archive_put_number(archive, "cost/cpu_seconds", cost->cpu_seconds);
    archive_put_number(archive, "cost/zone_cycles", cost->zone_cycles);
    archive_put_number(archive, "cost/stepped_zone_cycles", cost->stepped_zone_cycles);
    archive_put_number(archive, "cost/serial_seconds", cost->serial_seconds);
    archive_put_number(archive, "cost/shared_loops", cost->shared_loops);
    archive_put_number(archive, "cost/bytes_exchanged", cost->bytes_exchanged);
    archive_put_number(archive, "cost/peak_bytes", cost->peak_bytes);
    archive_put_number(archive, "cost/peak_bytes_per_rank", cost->peak_bytes_per_rank);
    archive_put(archive, "cost/tasks", cost->task_seconds, TASK_COUNT);
    archive_put(archive, "cost/levels", cost->level_seconds, MAX_LEVELS);
}

static void restore_array(const Archive *archive, const char *name, double *to, size_t room) {
    size_t count = 0;
    const double *values = archive_get(archive, name, &count);
    for (size_t i = 0; i < count && i < room; i++)
        to[i] = values[i];
}

Cost cost_restore(const Archive *archive) {
    Cost cost = {.wall_seconds = archive_get_number(archive, "cost/wall_seconds", 0),
                 .cpu_seconds = archive_get_number(archive, "cost/cpu_seconds", 0),
                 .zone_cycles = archive_get_number(archive, "cost/zone_cycles", 0),
                 .stepped_zone_cycles = archive_get_number(archive, "cost/stepped_zone_cycles", 0),
                 .serial_seconds = archive_get_number(archive, "cost/serial_seconds", 0),
                 .shared_loops = archive_get_number(archive, "cost/shared_loops", 0),
                 .bytes_exchanged = archive_get_number(archive, "cost/bytes_exchanged", 0),
                 .peak_bytes = archive_get_number(archive, "cost/peak_bytes", 0),
                 .peak_bytes_per_rank = archive_get_number(archive, "cost/peak_bytes_per_rank", 0)};
    restore_array(archive, "cost/tasks", cost.task_seconds, TASK_COUNT);
    restore_array(archive, "cost/levels", cost.level_seconds, MAX_LEVELS);
    return cost;
}

json_t *cost_summarise(const Cost *cost) {
    json_t *tasks = json_object(), *levels = json_array();
    for (int task = 0; task < TASK_COUNT; task++)
        json_object_set_new(tasks, timer_name(task), json_real(cost->task_seconds[task]));
    int level_count = MAX_LEVELS;
    while (level_count > 0 && cost->level_seconds[level_count - 1] == 0)
        level_count--;
    for (int level = 0; level < level_count; level++)
        json_array_append_new(levels, json_real(cost->level_seconds[level]));
    return json_pack("{sf sf sf sf sf sf sf sf sf so so}", "wall_seconds", cost->wall_seconds,
                     "cpu_seconds", cost->cpu_seconds, "zone_cycles", cost->zone_cycles,
                     "stepped_zone_cycles", cost->stepped_zone_cycles, "serial_seconds",
                     cost->serial_seconds, "shared_loops", cost->shared_loops, "bytes_exchanged",
                     cost->bytes_exchanged, "peak_memory_bytes", cost->peak_bytes,
                     "peak_memory_bytes_per_rank", cost->peak_bytes_per_rank, "seconds_by_task",
                     tasks, "seconds_by_level", levels);
}

void cost_print(const Cost *cost) {
    double total = 0;
    for (int task = 0; task < TASK_COUNT; task++)
        total += cost->task_seconds[task];
    log_info("Took %s (%s of CPU) and %.0f MB; %.3g zone-cycles, %.3g per core-second.",
             duration_text(cost->wall_seconds).text, duration_text(cost->cpu_seconds).text,
             cost->peak_bytes / 1e6, cost->zone_cycles, cost->zone_cycles / total);
    for (int i = 1; i <= TASK_COUNT; i++) {
        Task task = i % TASK_COUNT; // "other" comes last
        log_info("  %-13s %9.1f core-s %5.1f%%", timer_name(task), cost->task_seconds[task],
                 100 * cost->task_seconds[task] / total);
    }
}
