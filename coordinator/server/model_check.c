#include "coordinator/server/model_check.h"

#include "common/memory.h"
#include "protocol/model_listing.h"
#include "waveform/runtime/runner.h"

#include <inttypes.h>

struct ws_model_check {
    const ws_model_t *const *models;
    ws_answers_t *answers; // for each model; computed once a worker's differ
};

ws_model_check_t *ws_model_check_new(const ws_model_t *const *models) {
    size_t count = 0;
    while (models[count])
        count++;
    ws_model_check_t *check = ws_alloc(1, sizeof *check);
    *check = (ws_model_check_t){models, ws_alloc(count, sizeof(ws_answers_t))};
    return check;
}

void ws_model_check_destroy(ws_model_check_t *check) {
    if (check)
        free(check->answers);
    free(check);
}

// One side may have added probes since the other's version. The shorter list's answer is then on
// the way to the longer one's.
static bool has_right_answers(ws_model_check_t *check, size_t index,
                              const ws_listed_model_t *listed) {
    const ws_model_t *model = check->models[index];
    if (ws_listed_model_passes_through(listed, model->known_answer))
        return true;
    ws_answers_t *own = &check->answers[index];
    ws_error_t ignored;
    if (own->count == 0) // a few milliseconds for each probe, once
        ws_runner_answers(model, own, &ignored);
    for (size_t i = 0; streq(own->last.text, model->known_answer) && i < own->count; i++)
        if (ws_listed_model_gives(listed, own->after_probe[i].text))
            return true;
    return false;
}

static ws_lacking_model_t *add(ws_lacking_models_t *lacking, const ws_model_t *model) {
    lacking->models = ws_grow(lacking->models, lacking->count, sizeof *lacking->models);
    lacking->models[lacking->count].model = model;
    return &lacking->models[lacking->count++];
}

bool ws_model_check_worker(ws_model_check_t *check, const char *listing,
                           ws_lacking_models_t *lacking, ws_error_t *error) {
    *lacking = (ws_lacking_models_t){0};
    for (size_t i = 0; check->models[i]; i++) {
        const ws_model_t *model = check->models[i];
        ws_listed_model_t listed;
        if (!ws_model_listing_find(listing, model->name, &listed)) {
            snprintf(add(lacking, model)->why, sizeof lacking->models->why,
                     "the worker lacks model %s", model->name);
        } else if (listed.revision != model->revision) {
            snprintf(add(lacking, model)->why, sizeof lacking->models->why,
                     "the model revision differs: the worker has %s %" PRIu64
                     " and the coordinator %" PRIu32,
                     model->name, listed.revision, model->revision);
        } else if (!has_right_answers(check, i, &listed)) {
            free(lacking->models);
            *lacking = (ws_lacking_models_t){0};
            return ws_fail(error,
                           "the worker gets the known answers of model %s wrong; its machine or "
                           "its build is faulty",
                           model->name);
        }
    }
    return true;
}
