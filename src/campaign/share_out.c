#include "campaign/share_out.h"

#include "base/log.h"
#include "base/machine.h"
#include "base/ranks.h"
#include "base/threads.h"
#include "campaign/catalogue.h"
#include "campaign/price.h"
#include "campaign/work.h"

#include <math.h>

// As much as a run allows itself.
static const double SHARE_OF_MEMORY = 0.7;

// No cores are better used than by a member each, so only the memory keeps members apart.
static int members_that_fit(const Scan *scan, const Prices *prices, double bytes) {
    double largest = 1;
    for (int m = 0; m < scan->members.count; m++)
        for (int step = 0; step < MAX_STEPS; step++)
            largest = fmax(largest, prices->of[m][step].bytes_per_rank);
    return (int)fmin(MAX_SCAN_MEMBERS, fmax(1, SHARE_OF_MEMORY * bytes / largest));
}

// The longest member first, each to the group that has least to do.
static void assign_groups(const Scan *scan, const Prices *prices, int groups, int *group_of) {
    double *seconds = NEW(double, scan->members.count), *loads = NEW(double, groups);
    for (int m = 0; m < scan->members.count; m++) {
        group_of[m] = -1;
        for (int step = 0; step < MAX_STEPS; step++)
            if (scan->members.at[m].is_due[step])
                seconds[m] += 1 + (prices->of ? prices->of[m][step].seconds : 0);
    }
    for (int left = scan_members_due(scan); left > 0; left--) {
        int longest = 0, idlest = 0;
        for (int m = 0; m < scan->members.count; m++)
            longest = seconds[m] > seconds[longest] ? m : longest;
        for (int g = 0; g < groups; g++)
            idlest = loads[g] < loads[idlest] ? g : idlest;
        group_of[longest] = idlest;
        loads[idlest] += seconds[longest];
        seconds[longest] = 0;
    }
    free(loads);
    free(seconds);
}

static bool conclude(const Scan *scan, Tally tally) {
    if (tally.stopped > 0)
        return error_raise(EXIT_STOPPED, "The scan has stopped early; the same command%s goes on.",
                           scan->overwrites ? ", without output.overwrite," : "");
    return tally.failed == 0 ||
           error_raise(tally.failure,
                       "%d of the scan's members failed, and %s/" CATALOGUE_FILE
                       " says why; the same command tries them again",
                       tally.failed, scan->directory);
}

// Returns how many members are to run at a time, and sets the prices if they bear on that.
static int prepare(Scan *scan, const ScanRequest *request, int jobs, int places, double bytes,
                   Prices *prices) {
    if (!scan_plan(scan, request))
        return 0;
    const int due = scan_members_due(scan);
    int at_once = (int)fmax(1, fmin(due, jobs > 0 ? jobs : places));
    if (jobs == 0 && at_once > 1) {
        const bool is_priced = prices_forecast(prices, scan, (Allowance){1, 1, 1});
        // A member that cannot be forecast will fail by itself.
        error_clear();
        at_once = is_priced ? (int)fmin(at_once, members_that_fit(scan, prices, bytes)) : 1;
    }
    if (scan_prepare(scan, request))
        log_info("%d of %d members are to run, %d at a time, with their logs in %s/logs", due,
                 scan->members.count, (int)fmin(due, at_once), scan->directory);
    return at_once;
}

bool scan_run(MPI_Comm comm, const ScanRequest *request, int jobs) {
    int ranks = 1, at_once = 0;
    MPI_Comm_size(comm, &ranks);
    const bool on_ranks = ranks_have_launcher();
    const double bytes = ranks * machine_bytes_per_rank(comm);
    Scan scan = {0};
    Prices prices = {0};
    if (is_first_rank(comm))
        at_once = prepare(&scan, request, on_ranks ? (int)fmin(jobs, ranks) : jobs,
                          on_ranks ? ranks : threads_count(), bytes, &prices);
    if (error_agree(comm)) {
        scan_share(comm, &scan, request);
        ranks_agree(comm, &at_once, sizeof at_once);
        int *group_of = NEW(int, scan.members.count);
        if (is_first_rank(comm))
            assign_groups(&scan, &prices, at_once, group_of);
        ranks_agree(comm, group_of, (size_t)scan.members.count * sizeof *group_of);
        const Tally tally = on_ranks ? scan_run_on_ranks(comm, &scan, at_once, group_of)
                                     : scan_run_in_processes(&scan, at_once);
        if (is_first_rank(comm) && catalogue_update(scan.directory))
            catalogue_print_tally(scan.directory);
        if (error_agree(comm))
            conclude(&scan, tally);
        free(group_of);
    }
    free(prices.of);
    scan_release(&scan);
    return error_agree(comm);
}
