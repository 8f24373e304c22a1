#include "refinement/indicator.h"

#include "base/memory.h"
#include "base/threads.h"

Indicator indicator_measure(const Evolution *evolution) {
    const Layout *layout = evolution_layout(evolution);
    Indicator indicator = {{NULL}};
    for (int l = 0; l < layout->level_count; l++) {
        const OwnBlocks own = evolution_own_blocks(evolution, l);
        const int count = layout->levels[l].count;
        indicator.blocks[l] = NEW(double, count);
        SHARE_EVENLY
        for (int block = own.first; block < own.end; block++)
            indicator.blocks[l][block] = domain_block_width(&layout->domain, l) *
                                         evolution_steepest_gradient(evolution, l, block);
        MPI_Allreduce(MPI_IN_PLACE, indicator.blocks[l], count, MPI_DOUBLE, MPI_SUM,
                      evolution_comm(evolution));
    }
    return indicator;
}

void indicator_release(Indicator *indicator) {
    for (int l = 0; l < MAX_LEVELS; l++)
        free(indicator->blocks[l]);
}
