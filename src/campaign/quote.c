#include "campaign/quote.h"

#include "base/log.h"
#include "campaign/state.h"
#include "driver/progress.h"

#include <math.h>

enum { MOST_ROWS = 60 };

typedef struct {
    int runs, most_ranks;
    double core_hours, disk_bytes, most_seconds, most_bytes, most_bytes_per_rank;
} Total;

static void add(Total *total, Price price, int threads) {
    total->runs++;
    total->most_ranks = (int)fmax(total->most_ranks, price.ranks);
    total->core_hours += price.ranks * threads * price.seconds / 3600;
    total->disk_bytes += price.disk_bytes;
    total->most_seconds = fmax(total->most_seconds, price.seconds);
    total->most_bytes = fmax(total->most_bytes, price.ranks * price.bytes_per_rank);
    total->most_bytes_per_rank = fmax(total->most_bytes_per_rank, price.bytes_per_rank);
}

static void print_row(const ScanMember *member, int step, Price price, int threads) {
    char *path = member_directory("", member->name, member->recipe->steps.at[step]);
    log_info("  %5d %12s %10.3g %10.0f %9.0f  %s", price.ranks, duration_text(price.seconds).text,
             price.ranks * threads * price.seconds / 3600, price.bytes_per_rank / 1e6,
             price.disk_bytes / 1e6, path[0] ? path + 1 : ".");
    free(path);
}

void quote_print(const Scan *scan, const Prices *prices, int threads) {
    const int count = scan->members.count, due = scan_members_due(scan);
    log_info("%s: %d valid member%s, of which %d %s finished", scan->directory, count,
             count > 1 ? "s" : "", count - due, count - due == 1 ? "has" : "have");
    if (due == 0)
        return;
    log_info("\n  %5s %12s %10s %10s %9s  %s", "ranks", "wall time", "core-hours", "MB a rank",
             "disk, MB", "run");
    Total total = {0};
    for (int m = 0; m < count; m++)
        for (int step = 0; step < scan->members.at[m].recipe->steps.count; step++) {
            if (!scan->members.at[m].is_due[step])
                continue;
            add(&total, prices->of[m][step], threads);
            if (total.runs <= MOST_ROWS)
                print_row(&scan->members.at[m], step, prices->of[m][step], threads);
        }
    if (total.runs > MOST_ROWS)
        log_info("  and %d more, which --json lists", total.runs - MOST_ROWS);
    log_info(
        "\nForecast for %d run%s, from their start, with %d thread%s a rank on cores like this "
        "machine's",
        total.runs, total.runs > 1 ? "s" : "", threads, threads > 1 ? "s" : "");
    log_info("  core-hours        %.3g", total.core_hours);
    log_info("  disk              %.3g GB", total.disk_bytes / 1e9);
    log_info("  memory            up to %.3g GB a run, and %.3g GB a rank", total.most_bytes / 1e9,
             total.most_bytes_per_rank / 1e9);
    log_info("  ranks             up to %d a run (a model)", total.most_ranks);
    log_info("  longest run       %s", duration_text(total.most_seconds).text);
    if (prices->forecasts < due)
        log_info("Of the %d members %d %s forecast in full, and the others scaled by their meshes.",
                 due, prices->forecasts, prices->forecasts > 1 ? "were" : "was");
}

static json_t *describe_step(const ScanMember *member, int step, const Price *price) {
    char *const *names = member->recipe->steps.at;
    const int before = member_step_before(member, step);
    json_t *entry = json_pack("{ss ss? sb}", "name", names[step], "after",
                              before >= 0 && member->is_due[before] ? names[before] : NULL,
                              "running", step_is_alive(member->scan, member->name, names[step]));
    if (price)
        json_object_update_new(entry,
                               json_pack("{si sf sf sf}", "ranks", price->ranks, "seconds",
                                         price->seconds, "bytes_per_rank", price->bytes_per_rank,
                                         "disk_bytes", price->disk_bytes));
    return entry;
}

void quote_print_json(const Scan *scan, const ScanRequest *request, const Prices *prices) {
    json_t *members = json_array();
    for (int m = 0; m < scan->members.count; m++) {
        const ScanMember *member = &scan->members.at[m];
        json_t *steps = json_array();
        for (int step = 0; step < member->recipe->steps.count; step++)
            if (member->is_due[step])
                json_array_append_new(
                    steps, describe_step(member, step, prices ? &prices->of[m][step] : NULL));
        json_array_append_new(
            members,
            json_pack("{ss si sO so}", "directory", member->name, "file",
                      m / (int)variations_count(&request->variations), "settings",
                      json_object_get(json_array_get(scan->entries, (size_t)m), "settings"), "due",
                      steps));
    }
    char *text = json_dumps(members, JSON_ENSURE_ASCII);
    log_info("%s", text);
    free(text);
    json_decref(members);
}
