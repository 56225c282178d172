// What a run says of how its coupled points have used the workers.
#pragma once

#include "coordinator/queue/queue.h"

// Nothing if no piece was computed. Time at barriers is known only of a run that has finished.
void ws_print_coupling(FILE *to, const ws_coupling_t *coupling, bool has_finished);
