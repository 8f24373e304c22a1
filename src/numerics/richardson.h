// The order, the limit and an error bar of a result, from its values at three resolutions.
#pragma once

#include <stdbool.h>
#include <stddef.h>

typedef enum {
    VERDICT_CONVERGING,
    VERDICT_FAST,      // the differences shrink faster than at any order of the scheme
    VERDICT_IDENTICAL, // the runs agree to the data's own accuracy
    VERDICT_IRREGULAR, // the differences shrink, but not in one shape or at a credible order
    VERDICT_NOT_CONVERGING,
} Verdict;

// The result may be one number or a whole waveform. The coarsest run comes first.
typedef struct {
    double cells[3];
    const double *values[3];
    size_t count;
    // The error of an entry that does not come from the spacing, such as a solver's. May be 0.
    double accuracy;
    // More than the spacing differs between the runs, so a power law would be chance.
    bool differs_otherwise;
} Triple;

typedef struct {
    Verdict verdict;
    double order; // NaN if there is none
    // The limit is fine + gain (fine - middle). NaN unless the series converges or is identical.
    double gain;
    // With d1 = middle - coarse and d2 = fine - middle, the finest run's error bar is least_error
    // plus the largest of coarse_weight |d1|, fine_weight |d2| and |opposed[0] d1 + opposed[1] d2|.
    // The weights are NaN if the series does not converge.
    double coarse_weight, fine_weight, opposed[2], least_error;
} Richardson;

// From the ratio of the differences between the runs.
Richardson richardson_of_differences(const Triple *triple);
// For one positive number whose limit should be zero, such as a constraint's norm.
Richardson richardson_of_errors(const Triple *triple);

// The extrapolated value of one entry.
double richardson_limit(const Richardson *analysis, const Triple *triple, size_t index);
// The error bar of some consecutive entries in the finest run, as the root of a sum of squares.
double richardson_error(const Richardson *analysis, const Triple *triple, size_t first,
                        size_t count);
