// One round of the search for the place where a figure crosses a target. It first widens the range
// until the target is enclosed, then places two points close around the crossing, and then gives
// those the blocks that the tolerance calls for.
#pragma once

#include "sweep/search/placing.h"

// Asks for the points and blocks that this target needs next. Returns false if it needs none,
// because it is found or cannot be.
bool ws_threshold_round(ws_round_t *round, double target);
