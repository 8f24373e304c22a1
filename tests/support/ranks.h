// Unit tests that need MPI.
#pragma once

#include "support/close.h"

// For one rank, with all of Criterion at hand: `MPI_SUITE(name);` before the suite's tests.
#define MPI_SUITE(suite) TestSuite(suite, .init = mpi_setup, .fini = mpi_teardown)
void mpi_setup(void);
void mpi_teardown(void);

// `TestOnRanks(suite, name, 1, 2, 5) { ... }` runs its body on MPI_COMM_WORLD, once for each number
// of ranks, by launching this program again. The body checks with support/close.h, not cr_assert.
// All launches share one scratch directory, so a later one can compare with an earlier one.
#define TestOnRanks(suite, name, ...)                                                              \
    static void suite##_##name##_body(void);                                                       \
    __attribute__((constructor)) static void suite##_##name##_enter(void) {                        \
        enter_if_launched(#suite "/" #name, suite##_##name##_body);                                \
    }                                                                                              \
    Test(suite, name) {                                                                            \
        launch_on_ranks(#suite "/" #name, (const int[]){__VA_ARGS__, 0});                          \
    }                                                                                              \
    static void suite##_##name##_body(void)

void enter_if_launched(const char *test, void (*body)(void));
void launch_on_ranks(const char *test, const int *rank_counts);
bool is_launched_rank(void);
const char *test_program(void);

// A new directory under /tmp. Jobs that start together race for a shared one.
const char *private_directory(void);
// Lets Open MPI run as root, on more ranks than cores, and start quickly.
void set_mpi_environment(const char *directory);
