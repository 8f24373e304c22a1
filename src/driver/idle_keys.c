#include "driver/idle_keys.h"

#include "base/memory.h"
#include "base/numeric.h"
#include "base/warnings.h"
#include "driver/horizon_search.h"

#include <string.h>

static bool is_kind(const Parameters *parameters, const char *kind) {
    return parameter_is(parameters, "data.kind", kind);
}

// What a key needs and this run lacks, or NULL.
static const char *unmet_use(const char *key, const Parameters *p, const Problem *problem) {
    const InitialData *data = problem->data;
    const bool punctures = data->puncture_count > 0, damped = problem->system->holds_hyperboloid;
    const bool exact = is_kind(p, "minkowski") || is_kind(p, "a3");
    const bool inner_scri = is_kind(p, "kruskal") || is_kind(p, "scris");
    const bool searches = horizons_can_be_sought(&problem->domain);
    // Each names the starts of keys. The first row that a key meets and the run does not counts.
    const struct {
        bool is_met;
        const char *use, *keys[6];
    } uses[] = {
        {is_kind(p, "wave") || is_kind(p, "punctures-and-wave"),
         "data.kind = wave or punctures-and-wave",
         {"wave."}},
        {punctures, "data.kind = punctures", {"puncture", "binary."}},
        {is_kind(p, "a3"), "data.kind = a3", {"a3."}},
        {exact, "data.kind = minkowski or a3", {"exact."}},
        {is_kind(p, "kruskal"), "data.kind = kruskal", {"kruskal."}},
        {inner_scri, "data.kind = scris or kruskal", {"scris.mean_curvature"}},
        {is_kind(p, "scris"), "data.kind = scris", {"ball", "scris.tolerance", "scris.max_modes"}},
        {punctures && parameters_count(p, "puncture") > 0,
         "holes that are given in [puncture] sections, not in [binary]",
         {"data.convention"}},
        {!exact, "another data.kind", {"data.scri_radius"}},
        {!exact && !inner_scri, "another data.kind", {"data.max_l", "data.shells_per_decade"}},
        {!damped, "system.kind = friedrich", {"gauge."}},
        {damped || strcmp(key, "system.kind") == 0, "system.kind = damped", {"system."}},
        {punctures,
         "data with punctures",
         {"mesh.resolution", "refinement.wave_width", "refinement.wide_separation",
          "system.centring"}},
        {searches && !inner_scri,
         "data that have or can form holes, without inner Scris",
         {"mesh.hole_width", "refinement.hole_", "refinement.between_width"}},
        {inner_scri, "data with inner Scris", {"refinement.inner_scri_width"}},
        {searches, "a mesh without periodic or Killing directions", {"horizons."}},
        {parameter_integer(p, "horizons.every") > 0,
         "a horizons.every above 0",
         {"horizons.max_degree"}},
        {parameter_integer(p, "refinement.box_level") > 0,
         "a refinement.box_level above 0",
         {"refinement.box_lower", "refinement.box_upper"}},
    };
    for (int u = 0; u < COUNT_OF(uses); u++)
        for (const char *const *start = uses[u].keys; *start && !uses[u].is_met; start++)
            if (strncmp(key, *start, strlen(*start)) == 0)
                return uses[u].use;
    return NULL;
}

void warn_of_idle_keys(const Parameters *parameters, const Setup *setup) {
    char *given = parameters_given_keys(parameters), *rest = given;
    for (const char *key; (key = strsep(&rest, " "));) {
        const char *use = unmet_use(key, parameters, setup->problem);
        char *topic = text_format("idle %s", key);
        if (use)
            warning_raise(
                topic,
                "%s has no effect on this run, as it is for %s; change that, or remove the key",
                key, use);
        free(topic);
    }
    free(given);
}
