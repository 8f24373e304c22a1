// Restores 2:1 balance around a few blocks, with work that does not grow with the forest.
#pragma once

#include "mesh/layout.h"

// `wanted` holds, for each level, the blocks that are to be split. The layout must be the smallest
// balanced one for a set that differs from that in the `changed` blocks alone. Returns the blocks
// to split or join, to make it so for `wanted`. Release at with free.
BlockList rebalance(const Layout *layout, const KeyMap wanted[MAX_LEVELS],
                    const BlockList *changed);
