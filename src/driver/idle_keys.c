#include "driver/idle_keys.h"

#include "base/memory.h"
#include "base/numeric.h"
#include "base/warnings.h"
#include "driver/horizon_search.h"

#include <string.h>

// A set-up reads every key that it uses in these sections, so one that is still unread is idle. The
// other sections, and the keys of users' own code, may be read at any time. The first match counts.
static const struct {
    const char *prefix, *use;
} sections[] = {
    {"wave.", "data.kind = wave or punctures-and-wave"},
    {"puncture", "data.kind = punctures"},
    {"binary.", "data.kind = punctures"},
    {"a3.", "data.kind = a3"},
    {"exact.", "data.kind = minkowski or a3"},
    {"kruskal.", "data.kind = kruskal"},
    {"ball", "data.kind = scris"},
    {"scris.mean_curvature", "data.kind = scris or kruskal"},
    {"scris.", "data.kind = scris"},
    {"data.convention", "holes that are given in [puncture] sections, not in [binary]"},
    {"data.", "another data.kind"},
    {"gauge.", "system.kind = friedrich"},
    {"system.", "system.kind = damped"},
    {"mesh.", "data with punctures"},
};

static void warn(const char *key, const char *use) {
    char *topic = text_format("idle %s", key);
    warning_raise(topic,
                  "%s has no effect on this run, as it is for %s; change that, or remove the key",
                  key, use);
    free(topic);
}

static const char *use_of(const char *key) {
    for (int s = 0; s < COUNT_OF(sections); s++)
        if (strncmp(key, sections[s].prefix, strlen(sections[s].prefix)) == 0)
            return sections[s].use;
    return NULL;
}

// These are read in any case, so only the set-up can tell.
static void warn_of_read_keys(const Parameters *parameters, const Problem *problem) {
    const InitialData *data = problem->data;
    bool inner_scri = false;
    for (int s = 0; s < data->scri_count; s++)
        inner_scri |= data->scris[s].shape == SCRI_INNER_SPHERE;
    const bool searches = horizons_can_be_sought(&problem->domain);
    const struct {
        bool applies;
        const char *use, *keys[4];
    } groups[] = {
        {data->puncture_count > 0,
         "data with punctures",
         {"refinement.wave_width", "refinement.wide_separation", "system.centring"}},
        {searches && !inner_scri,
         "data that have or can form holes, without inner Scris",
         {"mesh.hole_width", "refinement.hole_levels", "refinement.hole_margin",
          "refinement.between_width"}},
        {inner_scri, "data with inner Scris", {"refinement.inner_scri_width"}},
        {searches,
         "a mesh without periodic or Killing directions",
         {"horizons.every", "horizons.max_degree"}},
        {parameter_integer(parameters, "horizons.every") > 0,
         "a horizons.every above 0",
         {"horizons.max_degree"}},
        {parameter_integer(parameters, "refinement.box_level") > 0,
         "a refinement.box_level above 0",
         {"refinement.box_lower", "refinement.box_upper"}},
    };
    for (int g = 0; g < COUNT_OF(groups); g++)
        for (int k = 0; k < COUNT_OF(groups[g].keys) && groups[g].keys[k]; k++)
            if (!groups[g].applies && parameter_given(parameters, groups[g].keys[k]))
                warn(groups[g].keys[k], groups[g].use);
}

void warn_of_idle_keys(const Parameters *parameters, const Setup *setup) {
    char *unread = parameters_unread_keys(parameters), *rest = unread;
    for (const char *key; (key = strsep(&rest, " "));)
        if (use_of(key))
            warn(key, use_of(key));
    free(unread);
    warn_of_read_keys(parameters, setup->problem);
}
