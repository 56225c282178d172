// The defaults that follow from other keys: those of the point's test, and then the common set-up
// of its direction's tests.
#pragma once

#include "common/params.h"

// Serves as the model's `imply`.
void ws_nr_imply(ws_params_t *params);
