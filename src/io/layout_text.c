#include "io/layout_text.h"

#include "base/memory.h"
#include "base/numeric.h"

#include <string.h>

static const char DIGITS[] = "0123456789abcdef";

typedef LIST(BlockId) Queue;

static void push_box(Queue *queue, BlockId corner, const int counts[3]) {
    for (int z = 0; z < counts[2]; z++)
        for (int y = 0; y < counts[1]; y++)
            for (int x = 0; x < counts[0]; x++)
                LIST_PUSH(*queue,
                          (BlockId){corner.level,
                                    {corner.at[0] + x, corner.at[1] + y, corner.at[2] + z}});
}

static void push_children(Queue *queue, const Domain *domain, BlockId parent) {
    BlockId corner = {.level = parent.level + 1};
    int counts[3];
    FOR_AXES (d) {
        corner.at[d] = 2 * parent.at[d];
        counts[d] = domain->axis[d] == AXIS_KILLING ? 1 : 2;
    }
    push_box(queue, corner, counts);
}

char *layout_to_text(const Layout *layout) {
    Queue queue = {0};
    LIST(char) text = {0};
    push_box(&queue, (BlockId){0}, layout->domain.roots);
    unsigned digit = 0;
    for (int i = 0; i < queue.count; i++) {
        BlockId block = queue.at[i];
        if (!layout->levels[block.level].is_leaf[layout_find(layout, block)]) {
            digit |= 1U << i % 4;
            push_children(&queue, &layout->domain, block);
        }
        if (i % 4 == 3 || i == queue.count - 1) {
            LIST_PUSH(text, DIGITS[digit]);
            digit = 0;
        }
    }
    LIST_PUSH(text, '\0');
    free(queue.at);
    return text.at;
}

Layout *layout_from_text(const Domain *domain, const char *text) {
    size_t length = strlen(text);
    bool valid = strspn(text, DIGITS) == length;
    Queue queue = {0};
    push_box(&queue, (BlockId){0}, domain->roots);
    for (int i = 0; valid && i < queue.count && (size_t)i / 4 < length; i++) {
        if (!((strchr(DIGITS, text[i / 4]) - DIGITS) >> i % 4 & 1))
            continue;
        valid = queue.at[i].level + 1 < MAX_LEVELS;
        push_children(&queue, domain, queue.at[i]);
    }
    valid = valid && ((size_t)queue.count + 3) / 4 == length;
    Layout *layout = valid ? layout_from_blocks(domain, queue.at, queue.count) : NULL;
    free(queue.at);
    return layout;
}
