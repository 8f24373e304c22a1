#include "support/support.h"

typedef struct {
    double alike[2], zeros[2], others[2];
} Constants;

static void assert_kept(Constants constants) {
    assert_close(constants.alike[1], 0.5, 0);
    assert_close(constants.zeros[0], 0, 0);
    assert_close(constants.zeros[1], 0, 0);
}

// GCC 12.2 with AVX-512 gets this wrong without the build's limit on the width of its stores.
Test(compiler, keeps_the_zeros_that_follow_equal_constants) {
    void (*volatile never_inlined)(Constants) = assert_kept;
    never_inlined((Constants){{0.5, 0.5}, {0, 0}, {12.2, 0.08}});
}
