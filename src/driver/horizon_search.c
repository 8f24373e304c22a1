#include "driver/horizon_search.h"

#include "base/numeric.h"
#include "base/threads.h"
#include "io/files.h"

#include <string.h>

enum { SEARCH_IS_OVER = -1 };

typedef struct {
    MPI_Comm comm;
    const Evolution *evolution;
} Ranks;

// It is followed by the points.
typedef struct {
    int count, derivatives;
} Request;

typedef struct {
    int point;
    Geometry geometry;
} Answer;

// Answers the points that this rank holds, and returns how many there are. On the first rank the
// other ranks' answers follow its own. Each point has one holder, so there is room for them.
static int gather_answers(const Ranks *ranks, Request request, const double (*x)[3],
                          Answer *answers) {
    SHARE_EVENLY
    for (int i = 0; i < request.count; i++) {
        const bool is_held =
            evolution_sample_own(ranks->evolution, x[i], request.derivatives, &answers[i].geometry);
        answers[i].point = is_held ? i : -1;
    }
    int held = 0, size = 1;
    for (int i = 0; i < request.count; i++)
        if (answers[i].point >= 0)
            answers[held++] = answers[i];

    MPI_Comm_size(ranks->comm, &size);
    int bytes = held * (int)sizeof *answers, *sizes = NEW(int, size), *starts = NEW(int, size + 1);
    MPI_Gather(&bytes, 1, MPI_INT, sizes, 1, MPI_INT, 0, ranks->comm);
    for (int rank = 0; rank < size; rank++)
        starts[rank + 1] = starts[rank] + sizes[rank];
    MPI_Gatherv(is_first_rank(ranks->comm) ? MPI_IN_PLACE : answers, bytes, MPI_BYTE, answers,
                sizes, starts, MPI_BYTE, 0, ranks->comm);
    int gathered = starts[size] / (int)sizeof *answers;
    free(starts);
    free(sizes);
    return gathered;
}

// The first rank's probe.
static void ask(const void *source, int count, const double (*x)[3], bool derivatives,
                Geometry *geometry) {
    const Ranks *ranks = source;
    Request request = {count, derivatives};
    MPI_Bcast(&request, sizeof request, MPI_BYTE, 0, ranks->comm);
    MPI_Bcast((void *)x, 3 * count, MPI_DOUBLE, 0, ranks->comm);
    Answer *answers = NEW(Answer, count);
    int answered = gather_answers(ranks, request, x, answers);
    memset(geometry, 0xFF, (size_t)count * sizeof *geometry); // NaNs, for points off the grid
    for (int i = 0; i < answered; i++)
        geometry[answers[i].point] = answers[i].geometry;
    free(answers);
}

static void serve(const Ranks *ranks) {
    for (;;) {
        Request request;
        MPI_Bcast(&request, sizeof request, MPI_BYTE, 0, ranks->comm);
        if (request.count == SEARCH_IS_OVER)
            return;
        double(*x)[3] = memory_allocate((size_t)request.count, sizeof *x);
        Answer *answers = NEW(Answer, request.count);
        MPI_Bcast(x, 3 * request.count, MPI_DOUBLE, 0, ranks->comm);
        gather_answers(ranks, request, (const double(*)[3])x, answers);
        free(answers);
        free(x);
    }
}

static void share_horizons(MPI_Comm comm, HorizonTracker *tracker) {
    int count = tracker->horizons.count;
    MPI_Bcast(&count, 1, MPI_INT, 0, comm);
    while (tracker->horizons.count < count)
        LIST_PUSH(tracker->horizons, (Horizon){0});
    MPI_Bcast(tracker->horizons.at, count * (int)sizeof(Horizon), MPI_BYTE, 0, comm);
}

bool horizons_can_be_sought(const Domain *domain) {
    FOR_AXES (d)
        if (domain->axis[d] == AXIS_PERIODIC ||
            (domain->axis[d] == AXIS_KILLING && !domain_is_axisymmetric(domain)))
            return false;
    return true;
}

void horizons_search(MPI_Comm comm, const Evolution *evolution, HorizonTracker *tracker,
                     double time) {
    const Ranks ranks = {comm, evolution};
    if (is_first_rank(comm)) {
        tracker_search(tracker, (Probe){.sample = ask, .source = &ranks}, time);
        MPI_Bcast(&(Request){.count = SEARCH_IS_OVER}, sizeof(Request), MPI_BYTE, 0, comm);
    } else {
        serve(&ranks);
        tracker->time = time;
    }
    share_horizons(comm, tracker);
}
