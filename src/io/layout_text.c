#include "io/layout_text.h"

#include <string.h>

static const char DIGITS[] = "0123456789abcdef";

char *layout_to_text(const Layout *layout) {
    BlockList queue = block_roots(&layout->domain);
    LIST(char) text = {0};
    unsigned digit = 0;
    for (int i = 0; i < queue.count; i++) {
        BlockId block = queue.at[i];
        if (!layout->levels[block.level].is_leaf[layout_find(layout, block)]) {
            digit |= 1U << i % 4;
            block_push_children(&layout->domain, block, &queue);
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
    BlockList queue = block_roots(domain);
    for (int i = 0; valid && i < queue.count && (size_t)i / 4 < length; i++) {
        if (!((strchr(DIGITS, text[i / 4]) - DIGITS) >> i % 4 & 1))
            continue;
        valid = queue.at[i].level + 1 < MAX_LEVELS;
        block_push_children(domain, queue.at[i], &queue);
    }
    valid = valid && ((size_t)queue.count + 3) / 4 == length;
    Layout *layout = valid ? layout_from_blocks(domain, queue.at, queue.count) : NULL;
    free(queue.at);
    return layout;
}
