// What a scan's runs will cost, and the ranks that suit them. Nothing here is collective.
#pragma once

#include "campaign/scan.h"

typedef struct {
    int threads; // of each rank
    int ranks;   // of every run; 0 to give each those that it uses well
    int most_ranks;
} Allowance;

// Of one step.
typedef struct {
    int ranks;
    double seconds, bytes_per_rank, disk_bytes;
} Price;

typedef struct {
    Price (*of)[MAX_STEPS]; // for each member; zero for a step that is not due. Release with free.
    int forecasts;          // the members that were forecast in full; the rest are scaled from them
} Prices;

// False with an error raised.
bool prices_forecast(Prices *prices, const Scan *scan, Allowance allowance);
