// Starting MPI.
#pragma once

// MPI_Init, unless that has been done. Without a launcher it takes the quickest way to one rank.
void ranks_start(void);
