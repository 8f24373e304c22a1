#include "convergence/findings.h"

#include "base/memory.h"
#include "monitors/monitor.h"

#include <math.h>
#include <string.h>

static const char *const verdicts[] = {[VERDICT_CONVERGING] = "converging",
                                       [VERDICT_FAST] = "converging fast",
                                       [VERDICT_IDENTICAL] = "identical",
                                       [VERDICT_IRREGULAR] = "irregular",
                                       [VERDICT_NOT_CONVERGING] = "not converging"};

static void set(json_t *record, const char *name, const char *part, json_t *value) {
    char *key = text_format("%s_%s", name, part);
    json_object_set_new(record, key, value);
    free(key);
}

static const json_t *get(const json_t *record, const char *name, const char *part) {
    char *key = text_format("%s_%s", name, part);
    const json_t *value = json_object_get(record, key);
    free(key);
    return value;
}

double findings_number(const json_t *record, const char *name, const char *part) {
    const json_t *value = get(record, name, part);
    return json_is_number(value) ? json_number_value(value) : NAN;
}

const char *findings_verdict(const json_t *record, const char *name) {
    return json_string_value(get(record, name, "verdict"));
}

const char *findings_name(const json_t *record, const char *list, size_t index) {
    return json_string_value(json_array_get(json_object_get(record, list), index));
}

static void enlist(json_t *record, const char *list, const char *name) {
    json_array_append_new(json_object_get(record, list), json_string(name));
}

json_t *findings_create(Compared runs) {
    json_t *record = json_pack("{s[iii] s[] s[] s[] s[]}", "block_cells", runs.at[0].block_cells,
                               runs.at[1].block_cells, runs.at[2].block_cells, "results",
                               "converging_fast", "irregular", "not_converging");
    json_object_set_new(record, "only_spacing_differs",
                        json_boolean(!compared_triple(runs).differs_otherwise));
    if (runs.count > NEXT)
        json_object_update_new(record, json_pack("{si s[]}", "next_block_cells",
                                                 runs.at[NEXT].block_cells, "not_covered"));
    return record;
}

void findings_add(json_t *record, Compared runs, const Richardson *analysis, Finding finding) {
    const char *name = finding.name;
    enlist(record, "results", name);
    set(record, name, "verdict", json_string(verdicts[analysis->verdict]));
    set(record, name, "order", summary_number(analysis->order));
    set(record, name, "finest", summary_number(finding.finest));
    set(record, name, "extrapolated", summary_number(finding.limit));
    set(record, name, "error", summary_number(finding.error));
    if (finding.values)
        set(record, name, "values", summary_vector(finding.values));
    if (runs.count > NEXT)
        set(record, name, "to_next", summary_number(finding.to_next));
}

void findings_add_number(json_t *record, Compared runs, const char *name,
                         const double values[MAX_COMPARED], double accuracy,
                         Richardson (*analyse)(const Triple *)) {
    Triple triple = compared_triple(runs);
    triple.count = 1;
    triple.accuracy = isfinite(accuracy) ? accuracy : 0;
    for (int run = 0; run < 3; run++)
        triple.values[run] = values + run;
    const Richardson analysis = analyse(&triple);
    findings_add(record, runs, &analysis,
                 (Finding){name, values[FINEST], richardson_limit(&analysis, &triple, 0),
                           richardson_error(&analysis, &triple, 0, 1),
                           runs.count > NEXT ? fabs(values[NEXT] - values[FINEST]) : NAN, values});
}

static bool has_verdict(const json_t *record, const char *name, Verdict verdict) {
    return strcmp(findings_verdict(record, name), verdicts[verdict]) == 0;
}

void findings_fall_back(json_t *record, const char *name, double error) {
    if (!has_verdict(record, name, VERDICT_NOT_CONVERGING) || !isfinite(error))
        return;
    set(record, name, "verdict", json_string(verdicts[VERDICT_IRREGULAR]));
    set(record, name, "error", summary_number(error));
}

// If the coarser bar is true, so is this sum. A mismatch is a square, and needs twice the sum.
static void keep_coarser_bar(json_t *record, const json_t *coarser, const char *name) {
    const double error = findings_number(coarser, name, "error");
    const double step = findings_number(coarser, name, "to_next");
    const bool is_square = strcmp(name, "strain_mismatch") == 0;
    if (get(record, name, "values") && step <= error)
        findings_fall_back(record, name, (is_square ? 2 : 1) * (error + step));
}

static void test_bar(json_t *record, const char *name) {
    const double error = findings_number(record, name, "error");
    const double step = findings_number(record, name, "to_next");
    const bool at_round_off =
        step < 1e-12 * fmax(1, fabs(findings_number(record, name, "finest"))) &&
        has_verdict(record, name, VERDICT_IDENTICAL);
    set(record, name, "cover", summary_number(at_round_off ? NAN : error / step));
    if (isfinite(error) && !(step <= error) && !at_round_off)
        enlist(record, "not_covered", name);
}

void findings_finish(json_t *record, const json_t *coarser) {
    const char *name;
    for (size_t i = 0; (name = findings_name(record, "results", i)); i++) {
        if (coarser)
            keep_coarser_bar(record, coarser, name);
        if (get(record, name, "to_next"))
            test_bar(record, name);
        if (has_verdict(record, name, VERDICT_FAST))
            enlist(record, "converging_fast", name);
        if (has_verdict(record, name, VERDICT_IRREGULAR))
            enlist(record, "irregular", name);
        if (has_verdict(record, name, VERDICT_NOT_CONVERGING))
            enlist(record, "not_converging", name);
    }
}
