#include "base/error.h"
#include "convergence/resolutions.h"
#include "support/support.h"

#include <string.h>

static Resolutions list_of(const char *text) {
    Resolutions list;
    assert_that(resolutions_read(&list, "--resolution", text, false), "%s", text);
    return list;
}

Test(resolutions, are_read_as_users_type_them) {
    for (const char *const *text = WORDS("6,7.5,9", "9, 7.50, 6.0", " 6 ,7.5 ,9 "); *text; text++) {
        const Resolutions list = list_of(*text);
        cr_assert_str_eq(test_keep(resolutions_text(&list)), "6,7.5,9");
    }
    for (const char *const *text =
             WORDS("", "6;7;8", "6 7 8", "6,7.,8", "6,.5,8", "6,7.0001,8", "6,1e1,12", "6,0x8,10",
                   "6,nan,8", "6,-7,8", "0,1,2", "6,7,7.0", "6,7");
         *text; text++) {
        Resolutions list;
        assert_that(!resolutions_read(&list, "--resolution", *text, false), "%s", *text);
        assert_contains(error_message(), *text);
        error_clear();
    }
}

Test(resolutions, get_the_blocks_nearest_to_the_files_own) {
    const struct {
        const char *list;
        double width;
        int cells, steps;
    } cases[] = {{"6,7.5,9,10.5", 0.8, 8, 4}, {"6,7.5,9,10.5", 3, 16, 4}, {"6,7,8,9", 0.8, 12, 6},
                 {"8,10,12", 0.8, 8, 4},      {"20,25,30", 0.8, 16, 4},   {"3,4,5", 0.8, 12, 3},
                 {"6,6.5,7", 0.8, 0, 12},     {"6,6.5,7", 4, 24, 12},     {"8,10,200", 0.8, 0, 4}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        const Resolutions list = list_of(cases[i].list);
        assert_close(resolutions_coarsest_cells(&list, cases[i].width), cases[i].cells, 0, "%s",
                     cases[i].list);
        assert_close(resolutions_step_multiple(&list, 1), cases[i].steps, 0, "%s", cases[i].list);
    }
}

static void assert_whole(double number, const char *list) {
    assert_close(number, round(number), 1e-9, "%s", list);
}

static void assert_regular(const char *text) {
    const Resolutions list = list_of(text);
    const int cells = resolutions_coarsest_cells(&list, 0.8),
              steps = resolutions_step_multiple(&list, 1);
    assert_at_least(cells, 8, "%s", text);
    for (int i = 0; i < list.count; i++) {
        assert_whole(cells * list.at[i] / list.at[0] / 2, text);
        assert_whole(steps * list.at[i] / list.at[0], text);
    }
    const Resolutions more =
        resolutions_around(list.at[list.count - 1] + 0.3, list.at[0], cells, steps);
    assert_at_least(more.at[more.count - 1], list.at[list.count - 1], "%s", text);
    for (int i = 0; i < more.count; i++) {
        assert_whole(cells * more.at[i] / list.at[0] / 2, text);
        assert_whole(steps * more.at[i] / list.at[0], text);
    }
}

Test(resolutions, any_whole_list_is_regular_and_so_is_each_that_is_named) {
    Random random = {3};
    for (int trial = 0; trial < 2000; trial++) {
        const double unit = trial % 2 ? 1 : 0.1,
                     first = 4 + unit * random_below(&random, (int)(20 / unit));
        const double second = first + unit * (1 + random_below(&random, (int)(3 / unit)));
        const char *text = test_text("%g,%g,%g", first, second,
                                     second + unit * (1 + random_below(&random, (int)(3 / unit))));
        const Resolutions list = list_of(text);
        if (unit == 1 || resolutions_coarsest_cells(&list, 0.8) > 0)
            assert_regular(text);
        const Resolutions fitted = resolutions_fitted(&list, 8);
        assert_regular(test_keep(resolutions_text(&fitted)));
    }
}
