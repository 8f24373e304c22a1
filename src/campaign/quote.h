// What `nullforest check` prints of a scan or a series. Nothing here is collective.
#pragma once

#include "campaign/price.h"

void quote_print(const Scan *scan, const Prices *prices, int threads);
// One line, for utils/submit. The prices may be NULL.
void quote_print_json(const Scan *scan, const ScanRequest *request, const Prices *prices);
