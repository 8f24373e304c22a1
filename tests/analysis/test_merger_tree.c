#include "analysis/horizons/tracker.h"
#include "base/numeric.h"
#include "exact_slices.h"
#include "support/close.h"

#include <string.h>

enum { BITANT = 1 | 1 << 4, DEGREE = 8, HOLES = 9, STEPS = 16 };

// Unequal holes, unevenly strewn over a plane, which draw together by 15% in each step.
static InitialData cluster(int step) {
    InitialData data = {.puncture_count = HOLES};
    for (int p = 0; p < HOLES; p++) {
        const double radius = pow(0.85, step) * 5 * sqrt(1 + p), angle = 0.9 * p * p;
        data.punctures[p] = (Puncture){.mass = 0.5 + 0.25 * (p % 3),
                                       .position = {radius * cos(angle), radius * sin(angle), 0}};
    }
    return data;
}

// Tries every pair, whichever the tracker thought worth trying.
static void assert_no_pair_has_a_horizon(const HorizonTracker *tracker, Probe probe, int step) {
    const HorizonFinder finder = {probe, &tracker->basis, BITANT};
    const Holes holes = tracker_holes(tracker);
    for (const Hole *a = holes.at; a < holes.at + holes.count; a++)
        for (const Hole *b = holes.at; b < a; b++) {
            const double apart = distance(a->centre, b->centre);
            double inside[2][3], middle[3];
            FOR_AXES (d) {
                inside[0][d] = a->centre[d];
                inside[1][d] = b->centre[d];
                middle[d] = (a->centre[d] + b->centre[d]) / 2;
            }
            Surface surface = surface_sphere(middle, 0.6 * apart + fmax(a->radius, b->radius));
            cr_assert(apart > 2 * (a->mass + b->mass) ||
                          !horizon_find(&finder, 2, (const double(*)[3])inside, &surface),
                      "step %d missed the horizon of punctures %x and %x", step, a->punctures,
                      b->punctures);
        }
}

Test(merger_tree, every_common_horizon_is_found_in_its_step_and_they_form_one_tree) {
    InitialData data = cluster(0);
    HorizonTracker *tracker = tracker_create(&data, BITANT, DEGREE);
    for (int step = 0; step < STEPS; step++) {
        data = cluster(step);
        double positions[HOLES][3];
        for (int p = 0; p < HOLES; p++)
            memcpy(positions[p], data.punctures[p].position, sizeof *positions);
        tracker_follow(tracker, (const double(*)[3])positions);
        tracker_search(tracker, brill_lindquist_probe(&data), step);
        assert_no_pair_has_a_horizon(tracker, brill_lindquist_probe(&data), step);
    }
    const Horizon *horizons = tracker->horizons.at;
    const int count = tracker->horizons.count;
    cr_assert_eq(tracker_remnant(tracker), &horizons[count - 1]);
    cr_assert_eq(tracker_successor(tracker, count - 1), -1);
    assert_at_least(count - HOLES, 3, "mergers");
    for (int common = HOLES; common < count; common++) {
        uint32_t punctures = 0;
        for (int i = 0; i < count; i++)
            if (tracker_successor(tracker, i) == common) {
                cr_assert_eq(punctures & horizons[i].punctures, 0);
                punctures |= horizons[i].punctures;
                assert_close(horizons[i].enclosed, horizons[common].first_found, 0);
            }
        cr_assert_eq(punctures, horizons[common].punctures);
    }
    tracker_destroy(tracker);
}
