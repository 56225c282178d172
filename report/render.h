// A sweep's results as text.
#pragma once

#include "coordinator/store/results.h"
#include "protocol/wire.h"

// `form` is WS_VERB_TABLE, or a verb for CSV or JSON.
bool ws_render(FILE *to, ws_database_t *database, const ws_selection_t *selection, ws_verb_t form,
               ws_error_t *error);
