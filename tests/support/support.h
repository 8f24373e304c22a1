// All of the test support, and Criterion.
#pragma once

#include "support/close.h"
#include "support/process.h"
#include "support/random.h"
#include "support/ranks.h"
#include "support/results.h"
#include "support/scratch.h"
