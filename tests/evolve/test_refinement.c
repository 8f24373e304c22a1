#include "base/error.h"
#include "base/numeric.h"
#include "evolve/work_estimate.h"
#include "problems.h"
#include "refinement/resolution.h"
#include "support/support.h"

MPI_SUITE(refinement);

static const char unequal[] =
    "[data]\nconvention = hyperboloidal\nscri_radius = 60\nmax_l = 12\nshells_per_decade = 2\n"
    "[puncture1]\nmass = 0.8\nposition = 0 0 -2\n"
    "[puncture2]\nmass = 0.2\nposition = 0 0 8\n"
    "[mesh]\nsymmetry = quadrant\nhole_width = 1.5\n[time]\nend = 0\n";

static double width_at(const Layout *layout, double x, double y, double z) {
    return domain_block_width(&layout->domain, layout_leaf_at(layout, (double[]){x, y, z}).level);
}

static Layout *layout_for(const Fixture *fixture, const Holes *holes, RefinementReport *report) {
    return refinement_layout(fixture->refinement, MPI_COMM_WORLD, NULL, holes, report);
}

Test(refinement, each_hole_gets_its_own_level_and_the_remnant_drops_them) {
    Fixture fixture = fixture_create(unequal, WORDS("refinement.between_width=0.15"));
    Holes holes = holes_from_data(fixture.problem->data);
    holes.at[0].radius = 0.9;
    Layout *before = layout_for(&fixture, &holes, NULL);
    const double finest = 1.5 * fixture.problem->data->punctures[1].horizon_mass;
    assert_relative(width_at(before, 0, 0, 8.15), finest, 1e-3);
    assert_relative(width_at(before, 0, 0, -2 - 0.9 - 0.2), 4 * width_at(before, 0, 0, 8.15),
                    1e-12);
    for (int z = -2; z < 8; z++)
        assert_at_most(width_at(before, 0, 0, z), 0.15 * 10, "between the holes");
    assert_relative(width_at(before, 80, 80, 80), before->domain.root_width, 1e-12, "beyond Scri");

    Layout *after = layout_for(&fixture, &(Holes){1, {{.mass = 0.97, .radius = 0.9}}}, NULL);
    assert_close(after->level_count, before->level_count - 2, 0);
    layout_destroy(before);
    layout_destroy(after);
    fixture_release(&fixture);
}

Test(refinement, the_first_mesh_lies_ahead_of_a_light_hole) {
    Fixture fixture =
        fixture_create("[binary]\nseparation = 6\nmass_ratio = 10\n[data]\nmax_l = 6\n", NULL);
    const Holes holes = holes_from_data(fixture.problem->data);
    Layout *layout = layout_for(&fixture, &holes, NULL);
    // By Kepler's law it moves by 0.37 in the first interval, which is five of its blocks.
    const double *start = holes.at[1].centre, finest = width_at(layout, start[0], start[1], 0);
    assert_at_most(finest, 0.08);
    assert_close(width_at(layout, start[0], start[1] - 0.37, 0), finest, 0);
    assert_at_least(width_at(layout, start[0], start[1] + 0.37, 0), 2 * finest, "and not behind");
    layout_destroy(layout);
    fixture_release(&fixture);
}

Test(refinement, block_cells_leaves_the_blocks_as_they_are) {
    Fixture coarse = fixture_create(unequal, NULL);
    Fixture fine = fixture_create(unequal, WORDS("mesh.block_cells=12"));
    Holes holes = holes_from_data(coarse.problem->data);
    Layout *layouts[] = {layout_for(&coarse, &holes, NULL), layout_for(&fine, &holes, NULL)};
    cr_assert(layout_equal(layouts[0], layouts[1]));
    layout_destroy(layouts[0]);
    layout_destroy(layouts[1]);
    fixture_release(&coarse);
    fixture_release(&fine);
}

Test(refinement, gradients_alone_find_a_hole_and_let_go_of_it) {
    const char *text = "[puncture1]\nmass = 1\n[mesh]\nsymmetry = octant\nblock_cells = 8\n"
                       "[refinement]\nmax_level = 6\nwave_width = 0\n[time]\nend = 0\n";
    Fixture keen = fixture_create(text, WORDS("refinement.gradient_refine=0.3"));
    const Holes none = {0};
    Evolution *evolution =
        evolution_create(MPI_COMM_WORLD, &keen.problem->options, layout_for(&keen, &none, NULL), 0);
    for (int pass = 0; pass < 7; pass++) {
        evolution_fill(evolution);
        evolution_regrid(
            evolution, refinement_layout(keen.refinement, MPI_COMM_WORLD, evolution, &none, NULL));
    }
    // chi = (1 + 1/2r)^-4 is steepest at r = 3/4, with a slope of 0.28.
    assert_at_most(width_at(evolution_layout(evolution), 0.7, 0, 0), 0.3 / 0.28);
    assert_at_least(width_at(evolution_layout(evolution), 30, 0, 0), 12);

    const char *thresholds[] = {"refinement.gradient_coarsen=0.3",
                                "refinement.gradient_coarsen=50"};
    const int levels[] = {evolution_layout(evolution)->level_count, 1};
    for (int i = 0; i < 2; i++) {
        Fixture lax = fixture_create(text, WORDS("refinement.gradient_refine=50", thresholds[i]));
        Layout *layout = refinement_layout(lax.refinement, MPI_COMM_WORLD, evolution, &none, NULL);
        assert_close(layout->level_count, levels[i], 0, "%s", thresholds[i]);
        layout_destroy(layout);
        fixture_release(&lax);
    }
    evolution_destroy(evolution);
    fixture_release(&keen);
}

Test(refinement, the_memory_budget_withholds_levels_or_refuses) {
    Fixture tight =
        fixture_create(unequal, WORDS("refinement.memory_budget=400", "refinement.wave_width=2"));
    Holes holes = holes_from_data(tight.problem->data);
    RefinementReport report;
    Layout *layout = layout_for(&tight, &holes, &report);
    assert_at_least(report.levels_withheld, 1);
    assert_between(forecast_rank(&tight.problem->options, layout, 0, 1).bytes, 200e6, 400e6);
    assert_relative(width_at(layout, 0, 0, 8), 1.5 * tight.problem->data->punctures[1].horizon_mass,
                    1e-3, "the holes keep their levels");
    layout_destroy(layout);
    fixture_release(&tight);

    Fixture starved = fixture_create(unequal, WORDS("refinement.memory_budget=200"));
    cr_assert_null(layout_for(&starved, &holes, &report));
    assert_contains(error_message(), "no mesh that resolves the holes");
    error_clear();
    fixture_release(&starved);

    Fixture hopeless = fixture_create(unequal, WORDS("refinement.memory_budget=1"));
    cr_assert_null(layout_for(&hopeless, &holes, &report));
    assert_contains(error_message(), "refinement.memory_budget");
    error_clear();
    fixture_release(&hopeless);
}

// The radii are those of evolved remnants. With 5 cells in it, the ringdown's damping is 7% off.
TestOnRanks(refinement, a_remnant_has_over_six_cells_in_its_radius_whatever_its_spin, 1) {
    const Hole remnants[] = {
        {.mass = 0.956, .dimensionless_spin = 0.68, .radius = 0.744, .punctures = 3},
        {.mass = 0.911, .dimensionless_spin = 0.907, .radius = 0.421, .punctures = 3}};
    Fixture fixture = fixture_create("[binary]\nseparation = 7\nspin1 = 0 0 0.8\nspin2 = 0 0 0.8\n",
                                     WORDS("data.max_l=12", "data.shells_per_decade=2"));
    for (int i = 0; i < COUNT_OF(remnants); i++) {
        const Holes holes = {.count = 1, .at = {remnants[i]}};
        Layout *layout = refinement_forecast(fixture.refinement, 1, 1e10, &holes, 0, NULL);
        const double spacing =
            layout_spacing_at(layout, (const double[]){remnants[i].radius, 0, 0});
        assert_between(remnants[i].radius / spacing, 6, 13, "remnant %d", i);
        layout_destroy(layout);
    }
    fixture_release(&fixture);
}

static WaveCells wave_cells(const Fixture *fixture, double separation, double elapsed) {
    Holes holes = holes_from_data(fixture->problem->data);
    for (int i = 0; i < 2; i++)
        holes.at[i].centre[0] = (0.5 - i) * separation;
    Layout *layout = refinement_forecast(fixture->refinement, 1, 1e10, &holes, elapsed, NULL);
    const InitialData *data = fixture->problem->data;
    assert_at_least(resolution_of_scri(layout, &data->scris[0]), 20);
    const WaveCells cells = resolution_of_waves(layout, data);
    layout_destroy(layout);
    return cells;
}

// The cells are counted in a wavelength of the ringdown.
TestOnRanks(refinement, the_waves_get_wider_blocks_only_between_the_first_burst_and_the_plunge, 1) {
    Fixture fixture = fixture_create("[binary]\nseparation = 12\n",
                                     WORDS("data.max_l=12", "data.shells_per_decade=2"));
    assert_at_least(wave_cells(&fixture, 12, 50).fewest, 16);
    assert_between(wave_cells(&fixture, 12, 500).fewest, 8, 12);
    assert_between(wave_cells(&fixture, 7, 1900).fewest, 8, 12);
    assert_at_least(wave_cells(&fixture, 5, 2000).fewest, 16);
    fixture_release(&fixture);
}

TestOnRanks(refinement, a_short_inspiral_keeps_the_blocks_of_the_ringdown, 1) {
    Fixture fixture = fixture_create("[binary]\nseparation = 8\n",
                                     WORDS("data.max_l=12", "data.shells_per_decade=2"));
    assert_at_least(wave_cells(&fixture, 9, 200).fewest, 16);
    fixture_release(&fixture);
}

// The widest block at that many masses beyond a horizon, wherever the hole lies within its own.
static double widest_near_hole(const char *file, double margin) {
    Fixture fixture = fixture_create(file, WORDS("data.max_l=12", "data.shells_per_decade=2"));
    Holes holes = holes_from_data(fixture.problem->data);
    double widest = 0;
    for (int shift = 0; shift < 8; shift++) {
        const double centre = 4 + 0.05 * shift, radius = 0.45;
        for (int i = 0; i < 2; i++) {
            holes.at[i].centre[0] = i ? -centre : centre;
            holes.at[i].radius = radius;
        }
        Layout *layout = refinement_forecast(fixture.refinement, 1, 1e10, &holes, 200, NULL);
        widest = fmax(widest, width_at(layout, centre + radius + margin * 0.5, 0.01, 0.01));
        layout_destroy(layout);
    }
    fixture_release(&fixture);
    return widest;
}

TestOnRanks(refinement, a_long_inspiral_keeps_the_finest_edge_half_a_mass_from_its_horizons, 1) {
    assert_relative(widest_near_hole("[binary]\nseparation = 12\n", 0.49), 0.4, 1e-3);
    assert_relative(widest_near_hole("[binary]\nseparation = 8\n", 0.14), 0.4, 1e-3);
    assert_relative(widest_near_hole("[binary]\nseparation = 8\n", 0.49), 0.8, 1e-3);
}
