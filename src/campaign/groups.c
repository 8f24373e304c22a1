// Members on groups of a launcher's ranks.
#include "campaign/work.h"

#include "base/log.h"
#include "base/ranks.h"
#include "io/files.h"

static void run_with_log(MPI_Comm group, const ScanMember *member, Tally *tally) {
    char *path = member_log_path(member);
    FILE *log = is_first_rank(group) && file_make_parents(path) ? fopen(path, "ae") : NULL;
    error_clear();
    log_divert(log);
    member_run(group, member, -1);
    const ExitCode code = error_code();
    if (code)
        log_info("%s", error_message());
    error_clear();
    if (is_first_rank(group)) {
        log_divert(stdout);
        tally_add(tally, member, code);
    }
    log_divert(NULL);
    ranks_agree(group, tally, sizeof *tally);
    if (log)
        fclose(log);
    free(path);
}

Tally scan_run_on_ranks(MPI_Comm comm, const Scan *scan, int groups, const int *group_of) {
    int rank = 0, ranks = 1;
    MPI_Comm_rank(comm, &rank);
    MPI_Comm_size(comm, &ranks);
    const int mine = (int)((long)rank * groups / ranks);
    MPI_Comm group;
    MPI_Comm_split(comm, mine, rank, &group);
    Tally tally = {0};
    for (int m = 0; m < scan->members.count; m++) {
        if (group_of[m] != mine)
            continue;
        if (tally.must_end)
            tally.stopped++;
        else
            run_with_log(group, &scan->members.at[m], &tally);
    }
    int counts[] = {tally.failed, tally.stopped}, failure = tally.failure;
    if (!is_first_rank(group))
        counts[0] = counts[1] = 0;
    MPI_Comm_free(&group);
    MPI_Allreduce(MPI_IN_PLACE, counts, 2, MPI_INT, MPI_SUM, comm);
    MPI_Allreduce(MPI_IN_PLACE, &failure, 1, MPI_INT, MPI_MAX, comm);
    return (Tally){.failed = counts[0], .stopped = counts[1], .failure = (ExitCode)failure};
}
