#include "io/layout_text.h"

#include "mesh/lattice.h"

#include <string.h>

static const char DIGITS[] = "0123456789abcdef";

static BlockList root_blocks(const Domain *domain) {
    BlockList roots = {0};
    FOR_BOX (at, domain->roots)
        LIST_PUSH(roots, (BlockId){0, {at[0], at[1], at[2]}});
    return roots;
}

static void push_children(BlockList *queue, const Domain *domain, BlockId parent) {
    for (int c = 0; c < block_child_count(domain); c++)
        LIST_PUSH(*queue, block_child(domain, parent, c));
}

char *layout_to_text(const Layout *layout) {
    BlockList queue = root_blocks(&layout->domain);
    LIST(char) text = {0};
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
    BlockList queue = root_blocks(domain);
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
