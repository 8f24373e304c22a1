#include "convergence/resolutions.h"

#include "base/error.h"
#include "base/memory.h"

#include <math.h>
#include <string.h>

enum { FEWEST_CELLS = 8, MOST_CELLS = 128, MOST_DECIMALS = 3 };

// Any whole resolutions fit blocks of two masses, or of 12 cells. Each level reaches at least a
// block from the hole, so wider ones cost many times what the resolutions suggest.
static const double WIDEST_BLOCK = 2, AFFORDABLE_CELLS = 12;

static bool is_whole(double number) {
    return fabs(number - round(number)) < 1e-7;
}

static int ascending(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

int resolutions_sort(Resolutions *list) {
    qsort(list->at, (size_t)list->count, sizeof *list->at, ascending);
    for (int i = 1; i < list->count; i++)
        if (list->at[i] == list->at[i - 1])
            return i;
    return -1;
}

static size_t number_length(const char *text, bool whole) {
    static const char digits[] = "0123456789";
    const size_t before = strspn(text, digits);
    const size_t after =
        before && !whole && text[before] == '.' ? strspn(text + before + 1, digits) : 0;
    return after > 0 && after <= MOST_DECIMALS ? before + 1 + after : before;
}

bool resolutions_read(Resolutions *list, const char *option, const char *text, bool whole) {
    *list = (Resolutions){0};
    for (const char *next = text;; next++) {
        next += strspn(next, " ");
        const double value = strtod(next, NULL);
        const size_t length = number_length(next, whole);
        next += length + strspn(next + length, " ");
        if (length == 0 || !(value >= 1 && value <= 1e5) || (*next && *next != ','))
            return error_raise(EXIT_BAD_INPUT, "%s %s: expected a list such as %s", option, text,
                               whole ? "12,16,20" : "8,10,12 or 6,7.5,9");
        if (list->count == MAX_MEMBERS)
            return error_raise(EXIT_BAD_INPUT, "a series has at most %d runs", MAX_MEMBERS);
        list->at[list->count++] = value;
        if (!*next)
            break;
    }
    const int twice = resolutions_sort(list);
    if (twice >= 0)
        return error_raise(EXIT_BAD_INPUT, "%s %s: %g is given twice", option, text,
                           list->at[twice]);
    return list->count >= 3 ||
           error_raise(EXIT_BAD_INPUT, "%s %s: an order needs three resolutions", option, text);
}

char *resolutions_text(const Resolutions *list) {
    char *text = NEW(char, 1);
    for (int i = 0; i < list->count; i++)
        text_append(&text, "%s%g", i ? "," : "", list->at[i]);
    return text;
}

int resolution_cells(double resolution, double own, int cells) {
    const double scaled = cells * resolution / own;
    return is_whole(scaled / 2) && scaled > FEWEST_CELLS - 1 && scaled < MOST_CELLS + 1
               ? (int)lround(scaled)
               : 0;
}

static bool fits(const Resolutions *list, int cells) {
    for (int i = 0; i < list->count; i++)
        if (!resolution_cells(list->at[i], list->at[0], cells))
            return false;
    return true;
}

int resolutions_coarsest_cells(const Resolutions *list, double width) {
    const double wanted = width * list->at[0] + 1e-7;
    const double most = fmax(fmax(AFFORDABLE_CELLS, WIDEST_BLOCK * list->at[0]), wanted);
    int best = 0;
    for (int cells = FEWEST_CELLS; cells <= most && cells <= MOST_CELLS; cells += 2)
        if (fits(list, cells) && (!best || cells <= wanted))
            best = cells;
    return best;
}

static bool can_be_typed(double resolution) {
    return is_whole(resolution * pow(10, MOST_DECIMALS));
}

Resolutions resolutions_fitted(const Resolutions *list, int cells) {
    const double first = fmax(1, round(2 * list->at[0]) / 2);
    Resolutions fitted = {list->count, {first}};
    for (int i = 1, last = cells; i < list->count; i++) {
        last = (int)fmax(last + 2, 2 * round(cells * list->at[i] / list->at[0] / 2));
        fitted.at[i] = first * last / cells;
        if (last > MOST_CELLS || !can_be_typed(fitted.at[i]))
            return (Resolutions){0};
    }
    return fitted;
}

Resolutions resolutions_around(double wanted, double own, int cells, int step_multiple) {
    enum { SHOWN = 6 };
    Resolutions near = {0};
    for (int other = FEWEST_CELLS; other <= MOST_CELLS; other += 2) {
        const double resolution = own * other / cells;
        if (!can_be_typed(resolution) || step_multiple * other % cells != 0)
            continue;
        if (near.count == SHOWN && near.at[SHOWN / 2] > wanted)
            break;
        if (near.count == SHOWN)
            memmove(near.at, near.at + 1, (size_t)--near.count * sizeof *near.at);
        near.at[near.count++] = resolution;
    }
    return near;
}

int resolutions_step_multiple(const Resolutions *list, int unit) {
    for (int steps = unit;; steps += unit) {
        bool whole = true;
        for (int i = 0; i < list->count; i++)
            whole = whole && is_whole(steps * list->at[i] / list->at[0]);
        if (whole)
            return steps;
    }
}
