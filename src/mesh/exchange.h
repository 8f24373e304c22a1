// Copies slots between the arrays of different ranks, in one message for each pair of ranks.
#pragma once

#include "mesh/cube.h"

#include <mpi.h>
#include <stdbool.h>

typedef struct {
    int rank, their_slot, my_slot; // the rank may be this one
} Move;

typedef enum { EXCHANGE_FETCH, EXCHANGE_DELIVER } ExchangeDirection;

typedef struct Exchange Exchange;

// Collective. Each rank lists only the moves that it wants; a slot is `variables` cubes.
Exchange *exchange_create(MPI_Comm comm, ExchangeDirection direction, const Move *moves, int count,
                          int variables);
void exchange_destroy(Exchange *exchange);

// Sets the flag of each slot that goes to another rank.
void exchange_mark_sent(const Exchange *exchange, bool *is_sent);

// Collective. Until exchange_finish the slots concerned must not be written, nor the targets read.
void exchange_start(Exchange *exchange, const Cube *from, Cube *to);
void exchange_finish(Exchange *exchange);

// The receiving and the sending may each be begun ahead of exchange_start, which then leaves them
// out. exchange_progress lets what has been begun move on, and does not wait.
void exchange_receive(Exchange *exchange, Cube *to);
void exchange_send(Exchange *exchange, const Cube *from);
void exchange_progress(Exchange *exchange);

// By this rank, in all exchanges since the program began.
double exchange_bytes_sent(void);
