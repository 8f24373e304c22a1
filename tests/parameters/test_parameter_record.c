#include "base/error.h"
#include "parameters/record.h"
#include "support/support.h"

static Parameters *parse(const char *text) {
    return parameters_parse(test_text("[time]\nend = 1\n%s", text), "a.par", 0, NULL);
}

Test(record, a_later_job_gets_what_each_auto_came_to) {
    Parameters *first = parse("");
    parameters_settle(first, "system.kappa1", 0.1 / 3);
    parameters_settle_text(first, "beyond_scri.treatment", "freeze");
    parameters_settle(first, "checkpoint.wall_minutes", INFINITY);
    Parameters *later = parse("[system]\nkappa1 = auto");
    Record record = record_of(first);
    parameters_inherit(later, &record, NULL);
    assert_close(parameters_settle(later, "system.kappa1", 7), 0.1 / 3, 0);
    cr_assert_str_eq(parameters_settle_text(later, "beyond_scri.treatment", "relax"), "freeze");
    assert_close(parameter_real_or(later, "checkpoint.wall_minutes", 7), 7, 0);
    cr_assert(!parameter_given(later, "system.kappa1"));
    record_release(&record);
    parameters_destroy(later);
    parameters_destroy(first);
}

Test(record, old_defaults_hold_unless_the_key_is_given_and_comments_count_for_nothing) {
    Parameters *later = parse("[mesh]\ndissipation = 0.25");
    const Record record = {"[mesh]\n; order = 6\n",
                           "[mesh]\ndissipation = 0.125\nshift_dissipation = 0.75\n"};
    parameters_inherit(later, &record, NULL);
    assert_close(parameter_real(later, "mesh.dissipation"), 0.25, 0);
    assert_close(parameter_real(later, "mesh.shift_dissipation"), 0.75, 0);
    assert_close(parameter_real_or(later, "mesh.order", 8), 8, 0);
    parameters_destroy(later);
}

Test(record, a_restart_may_spell_out_a_resolved_value_but_not_change_it) {
    Parameters *first = parse("");
    parameters_settle(first, "system.eta", 0.5);
    Parameters *same = parse("[system]\neta = 0.5"), *other = parse("[system]\neta = 0.25");
    parameters_reject_changes(same, first);
    cr_assert(parameters_accepted(same), "%s", error_message());
    parameters_reject_changes(other, first);
    cr_assert(!parameters_accepted(other));
    assert_contains(error_message(), "this run began with 0.5,");
    parameters_destroy(other);
    parameters_destroy(same);
    parameters_destroy(first);
}

Test(record, reading_changes_nothing) {
    Parameters *parameters = parse("[system]\neta = 1\nkappa2 = auto\n[horizons]\nevery = 1");
    const char *before = test_keep(parameters_format(parameters));
    assert_close(parameter_real_or(parameters, "system.kappa2", 3), 3, 0);
    assert_close(parameter_real(parameters, "system.eta"), 1, 0);
    cr_assert_str_eq(test_keep(parameters_format(parameters)), before);
    cr_assert_str_eq(test_keep(parameters_given_keys(parameters)), "time.end system.eta");
    parameters_destroy(parameters);
}
