// Compares a joining worker's models with the coordinator's. A worker of another version computes
// each model whose revision it shares, and sits the others out.
#pragma once

#include "coordinator/queue/queue.h"

typedef struct ws_model_check ws_model_check_t;

// Creates a check for these models. The list ends with NULL, and must outlive the check.
ws_model_check_t *ws_model_check_new(const ws_model_t *const *models);

// Destroys the check. Does nothing for NULL.
void ws_model_check_destroy(ws_model_check_t *check);

typedef struct {
    ws_lacking_model_t *models; // release with free()
    size_t count;
} ws_lacking_models_t;

// Finds the models that the worker of this listing must sit out. Fails, with none found, if it has
// the revision of a model but other answers, since it then computes wrongly.
bool ws_model_check_worker(ws_model_check_t *check, const char *listing,
                           ws_lacking_models_t *lacking, ws_error_t *error);
