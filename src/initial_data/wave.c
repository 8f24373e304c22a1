// data.kind = wave: a packet of gravitational waves in the extrinsic curvature.
#include "base/memory.h"
#include "base/warnings.h"
#include "initial_data/cmc/fill.h"
#include "initial_data/kinds.h"
#include "initial_data/packet.h"

typedef struct {
    CmcData cmc;
    Packet packet;
} Wave;

static void packet_alone(const CmcData *data, const Real x[3], TransverseTensor *tensor) {
    *tensor = (TransverseTensor){0};
    packet_add(&((const Wave *)data)->packet, x, tensor);
}

static bool is_symmetric(const InitialData *data, unsigned reversed) {
    (void)data;
    (void)reversed;
    return true;
}

static double shell_width(const CmcData *data, const CmcPart *part, double outer_radius) {
    (void)part;
    return packet_shell_width(&((const Wave *)data)->packet, data->scri_radius, outer_radius);
}

static void scale_to_mass(InitialData *data, double mass) {
    data->mass_scale = fmax(data->mass_scale, mass);
    if (data->scris[0].radius < 20 * mass)
        warning_raise(
            "near Scri",
            "Scri is only about %.2g of the packet's masses away; if a hole forms, a long "
            "run may fail; set data.scri_radius to about %.2g",
            data->scris[0].radius / mass, 40 * mass);
}

// There Omega = (1 - p) / (1 + p), and Scri shrinks away from where the data started.
static void move_to_cylinder(CmcData *data) {
    data->base.system = "friedrich";
    data->base.fill = cmc_fill_cylinder;
    data->base.half_width = 2 * data->scri_radius;
    data->base.Omega_on = -0.15;
    data->base.Omega_off = -0.5;
    data->base.treatment = "freeze";
}

InitialData *wave_data_create(Parameters *parameters) {
    Wave *wave = NEW(Wave, 1);
    CmcData *data = &wave->cmc;
    cmc_describe(data, parameters,
                 parameters_settle(parameters, "data.scri_radius", USUAL_SCRI_RADIUS),
                 USUAL_DEGREE);
    const bool fits = packet_read(&wave->packet, parameters, data->scri_radius);
    const bool alone = parameters_count(parameters, "puncture") == 0;
    if (!alone)
        parameters_reject(parameters, "puncture1.mass",
                          "data.kind = wave takes no punctures, but punctures-and-wave does");
    if (!fits || !alone) {
        free(wave);
        return NULL;
    }
    data->tensor = packet_alone;
    data->base.is_symmetric = is_symmetric;
    data->base.axisymmetric = true;
    data->part_count = 1;
    data->parts[0].symmetry = (SeriesSymmetry){.flips = 0xff, .axial = true};
    cmc_create_series(data, &data->parts[0], shell_width,
                      0.5 * wave->packet.width / data->scri_radius);
    if (parameter_is(parameters, "system.kind", "friedrich"))
        move_to_cylinder(data);
    else
        scale_to_mass(&data->base, packet_estimated_mass(&wave->packet));
    return &data->base;
}
