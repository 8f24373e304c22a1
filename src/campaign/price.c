// A full forecast takes up to a second, so in a large scan one stands for all members whose first
// mesh is of about its size, and is scaled to the work of each.
#include "campaign/price.h"

#include "base/numeric.h"
#include "driver/run.h"
#include "forecast/forecast.h"

enum { MOST_FORECAST_ONE_BY_ONE = 8 };

// Meshes are alike if their cells differ by less than this factor.
static const double ALIKE = 1.5;
// Ranks are used well from this efficiency on, and are not worth it for a run as short as this.
static const double LEAST_EFFICIENCY = 0.7, SHORT_SECONDS = 600;
// A common node has 2 GB for each core, of which a run may fill 70% as its mesh changes.
static const double MOST_BYTES_PER_CORE = 1e9;
// Beside its mesh, a rank's program and libraries.
static const double PROGRAM_BYTES = 40e6;
// Measured: the tables and waveforms of an interval, and a cell of a field file.
static const double BYTES_PER_INTERVAL = 22e3, BYTES_PER_FIELD_CELL = 100;

// What a cell's cost depends on.
typedef struct {
    int variables, order;
    bool is_axisymmetric;
} CellKind;

// A member's first mesh, at its coarsest resolution.
typedef struct {
    CellKind kind;
    double cells, cell_steps; // the second over the whole run, and in no fixed unit
} MeshSize;

typedef struct {
    CellKind kind;
    CellCosts costs;
} Timing;

typedef struct {
    MeshSize size;
    Price prices[MAX_STEPS];
} Sample;

typedef struct {
    Allowance allowance;
    LIST(Timing) timings;
    LIST(Sample) samples;
} Market;

static CellKind kind_of(const Problem *problem) {
    return (CellKind){problem->system->variables, problem->options.order,
                      domain_is_axisymmetric(&problem->domain)};
}

static bool are_one_kind(CellKind a, CellKind b) {
    return a.variables == b.variables && a.order == b.order &&
           a.is_axisymmetric == b.is_axisymmetric;
}

static CellCosts costs_of(Market *market, const Problem *problem) {
    const CellKind kind = kind_of(problem);
    for (int t = 0; t < market->timings.count; t++)
        if (are_one_kind(market->timings.at[t].kind, kind))
            return market->timings.at[t].costs;
    const CellCosts costs = cell_costs_measure(problem, market->allowance.threads);
    LIST_PUSH(market->timings, (Timing){kind, costs});
    return costs;
}

static double cells_in(const Layout *layout) {
    double blocks = 0;
    for (int l = 0; l < layout->level_count; l++)
        blocks += layout->levels[l].count;
    return blocks * domain_cells_per_block(&layout->domain);
}

static double cells_on_one_plane(const Layout *layout) {
    double leaves = 0;
    for (int l = 0; l < layout->level_count; l++)
        for (int b = 0; b < layout->levels[l].count; b++) {
            const Box box = block_box(&layout->domain, layout->levels[l].blocks[b]);
            leaves += layout->levels[l].is_leaf[b] && (layout->domain.axis[1] == AXIS_KILLING ||
                                                       (box.lower[1] <= 0 && box.upper[1] > 0));
        }
    return leaves * square(layout->domain.block_cells);
}

// At its fullest, which is while a third checkpoint is written.
static double disk_bytes(const Outlook *outlook, const Parameters *parameters) {
    const Problem *problem = outlook->problem;
    const double intervals = problem->end / problem->interval;
    const double planes_every = parameter_real_or(parameters, "fields.planes_every", 0);
    const double volume_every = parameter_real(parameters, "fields.volume_every");
    const double frames = planes_every > 0 ? 2 + intervals / planes_every : log2(4 + intervals);
    const int planes = domain_is_axisymmetric(&problem->domain) ? 1 : 2;
    double cells = 0, field_cells = 0;
    for (int p = 0; p < outlook->phase_count; p++) {
        const Phase *phase = &outlook->phases[p];
        const double share = problem->end > 0 ? phase->duration / problem->end : 1;
        cells = fmax(cells, cells_in(phase->layout));
        field_cells += share * frames * planes * cells_on_one_plane(phase->layout);
        if (volume_every > 0)
            field_cells += share * (2 + intervals / volume_every) * cells_in(phase->layout);
    }
    return 3 * cells * problem->system->variables * sizeof(double) +
           BYTES_PER_FIELD_CELL * field_cells + BYTES_PER_INTERVAL * intervals;
}

// The whole run on the mesh that it has longest, which is several times quicker to judge.
static Outlook simplified(const Outlook *outlook) {
    Outlook simple = *outlook;
    simple.phase_count = 1;
    for (int p = 1; p < outlook->phase_count; p++)
        if (outlook->phases[p].duration > simple.phases[0].duration)
            simple.phases[0] = outlook->phases[p];
    simple.phases[0].duration = outlook->problem->end;
    return simple;
}

static int suitable_ranks(const Outlook *outlook, CellCosts costs, int most) {
    const Outlook simple = simplified(outlook);
    int ranks = 1;
    Load load = most > 1 ? load_forecast(&simple, costs, 1) : (Load){0};
    while (ranks < most) {
        const int more = (int)fmin(most, 2 * ranks);
        const bool needs_memory = load.mesh_bytes > MOST_BYTES_PER_CORE * costs.threads;
        if (!needs_memory && load.seconds < SHORT_SECONDS)
            break;
        load = load_forecast(&simple, costs, more);
        if (!needs_memory && load.work < LEAST_EFFICIENCY * more * costs.threads * load.seconds)
            break;
        ranks = more;
    }
    return ranks;
}

static Price price_on_ranks(const Outlook *outlook, CellCosts costs, Allowance allowance) {
    const int ranks = allowance.ranks > 0 ? allowance.ranks
                                          : suitable_ranks(outlook, costs, allowance.most_ranks);
    const Load load = load_forecast(outlook, costs, ranks);
    return (Price){ranks, load.seconds, load.mesh_bytes + PROGRAM_BYTES, 0};
}

static Price forecast_run(Market *market, Parameters *parameters) {
    // The mesh that is asked for, and not the one that this machine could hold.
    if (!parameter_given(parameters, "refinement.memory_budget"))
        parameters_override(parameters, "refinement.memory_budget", "1e9");
    const Allowance allowance = market->allowance;
    Setup setup;
    Outlook outlook = {0};
    Price price = {0};
    InitialData *data =
        setup_create(&setup, MPI_COMM_SELF, parameters) ? setup.problem->data : NULL;
    if (data &&
        (!survey_needs_data(setup.problem) || !data->solve || data->solve(data, MPI_COMM_SELF)) &&
        outlook_create(&outlook, parameters, setup.problem, (int)fmax(1, allowance.ranks))) {
        price = price_on_ranks(&outlook, costs_of(market, setup.problem), allowance);
        price.disk_bytes = disk_bytes(&outlook, parameters);
    }
    outlook_release(&outlook);
    setup_release(&setup);
    return price;
}

// Those of a series' own coarsest run would take one more set-up.
static Parameters *read_coarsest(const ScanMember *member) {
    const ResolutionSeries *series = &member->recipe->series;
    Texts inputs = member_step_inputs(MPI_COMM_SELF, member, 0);
    Parameters *parameters =
        parameters_read(MPI_COMM_SELF, inputs.at[0], inputs.count - 1, inputs.at + 1);
    if (parameters && series->values.count > 0)
        parameters_override_number(parameters,
                                   series->by_resolution ? "mesh.resolution" : "mesh.block_cells",
                                   series->values.at[0]);
    texts_release(&inputs);
    return parameters;
}

static MeshSize measure_first_mesh(const ScanMember *member) {
    Parameters *parameters = read_coarsest(member);
    Setup setup = {0};
    MeshSize size = {0};
    if (parameters && setup_create(&setup, MPI_COMM_SELF, parameters)) {
        const Problem *problem = setup.problem;
        const Holes holes = holes_from_data(problem->data);
        RefinementReport report;
        Layout *layout = refinement_forecast(setup.refinement, 1, 1e15, &holes, 0, &report);
        size = (MeshSize){kind_of(problem), layout ? cells_in(layout) : 0, 0};
        for (int l = 0; layout && l < layout->level_count; l++)
            size.cell_steps += (double)layout->levels[l].count *
                               domain_cells_per_block(&problem->domain) *
                               fmax(problem->end, problem->interval) /
                               (problem->options.courant * domain_spacing(&problem->domain, l));
        if (layout)
            layout_destroy(layout);
    }
    setup_release(&setup);
    parameters_destroy(parameters);
    return size;
}

static const Sample *find_sample(const Market *market, MeshSize size) {
    for (const Sample *sample = market->samples.at;
         sample < market->samples.at + market->samples.count; sample++)
        if (are_one_kind(sample->size.kind, size.kind) &&
            fabs(log(sample->size.cells / size.cells)) < log(ALIKE) &&
            fabs(log(sample->size.cell_steps / size.cell_steps)) < 3 * log(ALIKE))
            return sample;
    return NULL;
}

// A reduction of the eccentricity counts as one more run of the coarsest.
static void price_member(Market *market, const ScanMember *member, bool may_scale,
                         Price prices[MAX_STEPS]) {
    const int steps = member->recipe->steps.count;
    const MeshSize size =
        may_scale ? measure_first_mesh(member) : (MeshSize){.cells = 1, .cell_steps = 1};
    if (error_pending())
        return;
    const Sample *sample = may_scale ? find_sample(market, size) : NULL;
    if (!sample) {
        Sample own = {.size = size};
        Parameters *parameters[MAX_STEPS];
        member_parameters(member, parameters);
        for (int step = 0; step < steps && !error_pending(); step++)
            own.prices[step] = forecast_run(market, parameters[step]);
        member_parameters_release(parameters);
        LIST_PUSH(market->samples, own);
        sample = &market->samples.at[market->samples.count - 1];
    }
    const double larger_by = size.cells / sample->size.cells;
    for (int step = 0; step < steps; step++) {
        const Price like = sample->prices[step];
        if (member->is_due[step])
            prices[step] =
                (Price){like.ranks, like.seconds * size.cell_steps / sample->size.cell_steps,
                        PROGRAM_BYTES + (like.bytes_per_rank - PROGRAM_BYTES) * larger_by,
                        like.disk_bytes * larger_by};
    }
}

static void blame(const ScanMember *member) {
    const ExitCode code = error_code();
    char *message = text_format("%s", error_message());
    error_clear();
    error_raise(code, "%s\nThat is the member %s.", message, member->name);
    free(message);
}

bool prices_forecast(Prices *prices, const Scan *scan, Allowance allowance) {
    Market market = {.allowance = allowance};
    const bool may_scale = scan_members_due(scan) > MOST_FORECAST_ONE_BY_ONE;
    prices->of = memory_allocate((size_t)scan->members.count, sizeof *prices->of);
    for (int m = 0; m < scan->members.count && !error_pending(); m++) {
        if (member_steps_due(&scan->members.at[m]) > 0)
            price_member(&market, &scan->members.at[m], may_scale, prices->of[m]);
        if (error_pending() && scan->members.count > 1)
            blame(&scan->members.at[m]);
    }
    prices->forecasts = market.samples.count;
    free(market.samples.at);
    free(market.timings.at);
    return !error_pending();
}
