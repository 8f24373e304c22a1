#include "monitors/monitor.h"

#include "base/numeric.h"

extern const Monitor tracks_monitor;
extern const Monitor horizons_monitor;
extern const Monitor resolution_monitor;
extern const Monitor eccentricity_monitor;
extern const Monitor scri_monitor;
extern const Monitor outcome_monitor;
extern const Monitor constraints_monitor;
extern const Monitor exact_error_monitor;
extern const Monitor exact_radiation_monitor;
extern const Monitor timelike_infinity_monitor;
extern const Monitor mesh_errors_monitor;
extern const Monitor fields_monitor;

const Monitor *const monitors[] = {&tracks_monitor,
                                   &horizons_monitor,
                                   &resolution_monitor,
                                   &eccentricity_monitor,
                                   &scri_monitor,
                                   &outcome_monitor,
                                   &constraints_monitor,
                                   &exact_error_monitor,
                                   &exact_radiation_monitor,
                                   &timelike_infinity_monitor,
                                   &mesh_errors_monitor,
                                   &fields_monitor};
const int monitor_count = COUNT_OF(monitors);

json_t *summary_number(double value) {
    return isfinite(value) ? json_real(value) : json_null();
}

json_t *summary_vector(const double vector[3]) {
    return json_pack("[ooo]", summary_number(vector[0]), summary_number(vector[1]),
                     summary_number(vector[2]));
}

void summary_set(json_t *object, const char *key, double value) {
    json_object_set_new(object, key, summary_number(value));
}
