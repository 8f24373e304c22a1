#include "mesh/exchange.h"

#include "base/memory.h"
#include "base/threads.h"
#include "base/timer.h"

#include <string.h>

typedef struct {
    int rank;
    MPI_Datatype slots;
} Message;

typedef LIST(Message) Messages;

typedef struct {
    int from, to;
} Copy;

struct Exchange {
    MPI_Comm comm;
    size_t variables;
    Messages sends, receives;
    LIST(Copy) copies;
    int *sent_slots, sent_count;
    MPI_Request *requests;
    int open_requests;
    bool receiving, sending;
};

static double bytes_sent;

// Slot numbers grouped by rank: those of rank r begin at starts[r].
typedef struct {
    int *counts, *starts;
} Groups;

static void find_starts(Groups *groups, int ranks) {
    groups->starts = NEW(int, ranks + 1);
    for (int r = 0; r < ranks; r++)
        groups->starts[r + 1] = groups->starts[r] + groups->counts[r];
}

static Messages make_messages(const Groups *groups, const int *slots, int ranks, int variables) {
    Messages messages = {0};
    MPI_Datatype slot;
    MPI_Type_contiguous(variables * CUBE_CELLS, MPI_DOUBLE, &slot);
    for (int r = 0; r < ranks; r++) {
        if (groups->counts[r] == 0)
            continue;
        Message message = {.rank = r};
        MPI_Type_create_indexed_block(groups->counts[r], 1, slots + groups->starts[r], slot,
                                      &message.slots);
        MPI_Type_commit(&message.slots);
        LIST_PUSH(messages, message);
    }
    MPI_Type_free(&slot);
    return messages;
}

Exchange *exchange_create(MPI_Comm comm, ExchangeDirection direction, const Move *moves, int count,
                          int variables) {
    int rank, ranks;
    MPI_Comm_rank(comm, &rank);
    MPI_Comm_size(comm, &ranks);
    Exchange *exchange = NEW(Exchange, 1);
    *exchange = (Exchange){.comm = comm, .variables = (size_t)variables};
    bool fetch = direction == EXCHANGE_FETCH;

    Groups wanted = {.counts = NEW(int, ranks)}, asked = {.counts = NEW(int, ranks)};
    for (int i = 0; i < count; i++)
        wanted.counts[moves[i].rank] += moves[i].rank != rank;
    MPI_Alltoall(wanted.counts, 1, MPI_INT, asked.counts, 1, MPI_INT, comm);
    find_starts(&wanted, ranks);
    find_starts(&asked, ranks);

    int *mine = NEW(int, count), *theirs = NEW(int, count), *placed = NEW(int, ranks);
    for (const Move *move = moves; count > 0 && move < moves + count; move++) {
        if (move->rank == rank) {
            LIST_PUSH(exchange->copies, fetch ? (Copy){move->their_slot, move->my_slot}
                                              : (Copy){move->my_slot, move->their_slot});
            continue;
        }
        int place = wanted.starts[move->rank] + placed[move->rank]++;
        mine[place] = move->my_slot;
        theirs[place] = move->their_slot;
    }
    int *served = NEW(int, asked.starts[ranks]);
    MPI_Alltoallv(theirs, wanted.counts, wanted.starts, MPI_INT, served, asked.counts, asked.starts,
                  MPI_INT, comm);
    *(fetch ? &exchange->receives : &exchange->sends) =
        make_messages(&wanted, mine, ranks, variables);
    *(fetch ? &exchange->sends : &exchange->receives) =
        make_messages(&asked, served, ranks, variables);
    exchange->requests = NEW(MPI_Request, exchange->sends.count + exchange->receives.count);
    exchange->sent_slots = fetch ? served : mine;
    exchange->sent_count = (fetch ? asked : wanted).starts[ranks];

    int *used[] = {wanted.counts, wanted.starts, asked.counts,         asked.starts,
                   theirs,        placed,        fetch ? mine : served};
    for (size_t i = 0; i < sizeof used / sizeof *used; i++)
        free(used[i]);
    return exchange;
}

static void release(Messages *messages) {
    for (int i = 0; i < messages->count; i++)
        MPI_Type_free(&messages->at[i].slots);
    free(messages->at);
}

void exchange_destroy(Exchange *exchange) {
    if (!exchange)
        return;
    release(&exchange->sends);
    release(&exchange->receives);
    free(exchange->copies.at);
    free(exchange->sent_slots);
    free(exchange->requests);
    free(exchange);
}

void exchange_mark_sent(const Exchange *exchange, bool *is_sent) {
    for (int i = 0; i < exchange->sent_count; i++)
        is_sent[exchange->sent_slots[i]] = true;
}

void exchange_receive(Exchange *exchange, Cube *to) {
    for (int i = 0; i < exchange->receives.count; i++) {
        const Message *message = &exchange->receives.at[i];
        MPI_Irecv(to, 1, message->slots, message->rank, 0, exchange->comm,
                  &exchange->requests[exchange->open_requests++]);
    }
    exchange->receiving = true;
}

void exchange_send(Exchange *exchange, const Cube *from) {
    for (int i = 0; i < exchange->sends.count; i++) {
        const Message *message = &exchange->sends.at[i];
        MPI_Isend(from, 1, message->slots, message->rank, 0, exchange->comm,
                  &exchange->requests[exchange->open_requests++]);
    }
    exchange->sending = true;
    bytes_sent += (double)exchange->sent_count * (double)(exchange->variables * sizeof(Cube));
}

double exchange_bytes_sent(void) {
    return bytes_sent;
}

void exchange_progress(Exchange *exchange) {
    if (exchange->open_requests == 0)
        return;
    Task previous = timer_switch(TASK_WAITING);
    int done;
    MPI_Testall(exchange->open_requests, exchange->requests, &done, MPI_STATUSES_IGNORE);
    if (done)
        exchange->open_requests = 0;
    timer_switch(previous);
}

void exchange_start(Exchange *exchange, const Cube *from, Cube *to) {
    if (!exchange->receiving)
        exchange_receive(exchange, to);
    if (!exchange->sending)
        exchange_send(exchange, from);
    if (exchange->copies.count == 0)
        return;
    const size_t variables = exchange->variables;
    SHARE_EVENLY
    for (int i = 0; i < exchange->copies.count; i++) {
        Copy copy = exchange->copies.at[i];
        memcpy(to + copy.to * variables, from + copy.from * variables, variables * sizeof(Cube));
    }
}

void exchange_finish(Exchange *exchange) {
    Task previous = timer_switch(TASK_WAITING);
    MPI_Waitall(exchange->open_requests, exchange->requests, MPI_STATUSES_IGNORE);
    exchange->open_requests = 0;
    exchange->receiving = exchange->sending = false;
    timer_switch(previous);
}
