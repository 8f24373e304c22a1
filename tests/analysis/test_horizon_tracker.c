#include "analysis/horizons/tracker.h"
#include "base/numeric.h"
#include "exact_slices.h"
#include "support/close.h"

#include <string.h>

enum { BITANT = 1 | 1 << 4, HALF_TURN = BITANT | 1 << 3 | 1 << 7, QUADRANT = 0x0f, OCTANT = 0xff };

static InitialData pair(int axis, double separation) {
    InitialData data = {.puncture_count = 2, .punctures = {{.mass = 1}, {.mass = 1}}};
    data.punctures[0].position[axis] = separation / 2;
    data.punctures[1].position[axis] = -separation / 2;
    return data;
}

static HorizonTracker *search(const InitialData *data, Symmetry symmetry, int degree) {
    HorizonTracker *tracker = tracker_create(data, symmetry, degree);
    tracker_search(tracker, brill_lindquist_probe(data), 0);
    return tracker;
}

static int outermost_holes(const InitialData *data, Symmetry symmetry, int degree) {
    HorizonTracker *tracker = search(data, symmetry, degree);
    int count = tracker_holes(tracker).count;
    tracker_destroy(tracker);
    return count;
}

// Two holes of unit mass have a common horizon up to the separation 1.532.
Test(horizon_tracker, finds_the_critical_separation) {
    InitialData below = pair(2, 1.529), above = pair(2, 1.535);
    cr_assert_eq(outermost_holes(&below, OCTANT, 20), 1);
    cr_assert_eq(outermost_holes(&above, OCTANT, 20), 2);
    below = pair(2, 1.52), above = pair(2, 1.545);
    cr_assert_eq(outermost_holes(&below, OCTANT, 12), 1);
    cr_assert_eq(outermost_holes(&above, OCTANT, 12), 2);
}

// With modes up to l = 4 the flow settles on a surface whose residual expansion is 0.16.
Test(horizon_tracker, refuses_a_surface_that_its_modes_cannot_hold) {
    InitialData data = pair(2, 1.52);
    cr_assert_eq(outermost_holes(&data, OCTANT, 4), 2);
    cr_assert_eq(outermost_holes(&data, OCTANT, 8), 1);
}

// Far apart, a hole's mass is that of its own asymptotic end: m (1 + m' / 2d).
Test(horizon_tracker, measures_the_masses_of_distant_holes) {
    InitialData data = pair(0, 20);
    data.punctures[1].mass = 0.1;
    HorizonTracker *tracker = search(&data, BITANT, 8);
    cr_assert_eq(tracker->horizons.count, 2);
    assert_relative(tracker->horizons.at[0].last.mass, 1 + 0.1 / 40, 1e-6);
    assert_relative(tracker->horizons.at[1].last.mass, 0.1 * (1 + 1. / 40), 1e-6);
    assert_relative(tracker_holes(tracker).at[1].mass, 0.1 * (1 + 1. / 40), 1e-6);
    tracker_destroy(tracker);
}

Test(horizon_tracker, agrees_under_every_symmetry) {
    InitialData data = pair(0, 1.3);
    HorizonTracker *whole = search(&data, NO_SYMMETRY, 10);
    const Symmetry symmetries[] = {BITANT, HALF_TURN, QUADRANT, OCTANT};
    for (int s = 0; s < COUNT_OF(symmetries); s++) {
        HorizonTracker *part = search(&data, symmetries[s], 10);
        cr_assert_eq(part->horizons.count, 3);
        for (int i = 0; i < 3; i++) {
            double expected[HORIZON_MEASURES], actual[HORIZON_MEASURES];
            horizon_measures_pack(&whole->horizons.at[i].last, expected);
            horizon_measures_pack(&part->horizons.at[i].last, actual);
            assert_at_most(largest_difference(actual, expected, HORIZON_MEASURES), 1e-7);
        }
        tracker_destroy(part);
    }
    tracker_destroy(whole);
}

Test(horizon_tracker, encloses_only_the_close_pair_of_three) {
    InitialData data = {.puncture_count = 3,
                        .punctures = {{1, {-3, 0.2, 0}, {0}, {0}},
                                      {0.7, {3, 0, 0}, {0}, {0}},
                                      {0.3, {-2.6, 0.6, 0}, {0}, {0}}}};
    HorizonTracker *tracker = search(&data, BITANT, 12);
    cr_assert_eq(tracker->horizons.count, 4);
    cr_assert_eq(tracker->horizons.at[3].punctures, 5);
    Holes holes = tracker_holes(tracker);
    cr_assert_eq(holes.count, 2);
    assert_relative(holes.at[1].mass, 1.3 * (1 + 0.7 / 12), 0.01);
    tracker_destroy(tracker);
}

Test(horizon_tracker, mirrors_common_horizons) {
    InitialData data = {.puncture_count = 4};
    const double heights[] = {4, -4, 5, -5};
    for (int p = 0; p < 4; p++)
        data.punctures[p] = (Puncture){.mass = 1, .position = {0, 0, heights[p]}};
    HorizonTracker *tracker = search(&data, OCTANT, 12);
    Holes holes = tracker_holes(tracker);
    cr_assert_eq(holes.count, 2);
    assert_close(holes.at[0].centre[2], -holes.at[1].centre[2], 0);
    assert_close(fabs(holes.at[0].centre[2]), 4.5, 0.1);
    tracker_destroy(tracker);
}

Test(horizon_tracker, encloses_a_ring_in_which_no_pair_has_a_horizon) {
    InitialData data = {.puncture_count = 8};
    for (int p = 0; p < 8; p++)
        data.punctures[p] = (Puncture){
            .mass = 1, .position = {2.4 * cos(p * M_PI / 4), 2.4 * sin(p * M_PI / 4), 0}};
    cr_assert_eq(outermost_holes(&data, OCTANT, 12), 1);
}

static void move_pair(HorizonTracker *tracker, InitialData *data, int step) {
    *data = pair(2, 3 - 0.25 * step);
    double positions[2][3];
    for (int p = 0; p < 2; p++)
        memcpy(positions[p], data->punctures[p].position, sizeof positions[p]);
    tracker_follow(tracker, (const double(*)[3])positions);
    tracker_search(tracker, brill_lindquist_probe(data), step);
}

Test(horizon_tracker, follows_a_merger_cheaply_and_alike_after_a_restart) {
    InitialData data = pair(2, 3);
    HorizonTracker *unbroken = tracker_create(&data, OCTANT, 12);
    Archive archive = {0};
    for (int step = 0; step < 10; step++) {
        HorizonTracker *restarted = tracker_create(&data, OCTANT, 12);
        tracker_restore(restarted, &archive);
        move_pair(restarted, &data, step);
        tracker_save(restarted, &archive);

        exact_slice_samples = 0;
        move_pair(unbroken, &data, step);
        assert_at_most(exact_slice_samples, 6000, "in step %d", step);
        int last = unbroken->horizons.count - 1;
        cr_assert_eq(last, step < 6 ? 1 : 2);
        cr_assert_eq(tracker_remnant(unbroken), step < 6 ? NULL : &unbroken->horizons.at[2]);
        assert_close(unbroken->horizons.at[last].last_found, step, 0);
        assert_close(restarted->horizons.at[last].last.area, unbroken->horizons.at[last].last.area,
                     0);
        tracker_destroy(restarted);
    }
    // The outer twin: its mass is just below the total.
    assert_between(unbroken->horizons.at[2].last.mass, 1.995, 2);
    archive_release(&archive);
    tracker_destroy(unbroken);
}

Test(horizon_tracker, finds_holes_that_the_data_did_not_announce) {
    InitialData empty = {.scri_count = 1, .scris = {{.shape = SCRI_OUTER_SPHERE, .radius = 60}}};
    InitialData slices[] = {
        {.puncture_count = 0}, {.puncture_count = 1, .punctures = {{.mass = 1}}}, pair(2, 14)};
    for (int count = 0; count < COUNT_OF(slices); count++) {
        HorizonTracker *tracker = tracker_create(&empty, OCTANT, 12);
        tracker_search(tracker, brill_lindquist_probe(&slices[count]), 0);
        Holes holes = tracker_holes(tracker);
        cr_assert_eq(holes.count, count);
        for (int h = 0; h < count; h++)
            assert_relative(holes.at[h].mass, count == 1 ? 1 : 1 + 1. / 28, 1e-5);
        tracker_destroy(tracker);
    }
}
