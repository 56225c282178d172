#include "waveform/model.h"

#include "common/text.h"

#include <strings.h>

const ws_model_t *ws_model_find(const ws_model_t *const *models, const char *name,
                                ws_error_t *error) {
    for (size_t i = 0; models[i]; i++)
        if (strcasecmp(models[i]->name, name) == 0)
            return models[i];
    ws_error_set(error, "model", "there is no model '%.60s'; the models are", name);
    for (size_t i = 0; models[i]; i++)
        ws_text_append(error->text, sizeof error->text, "%s %s", i ? "," : "", models[i]->name);
    return NULL;
}
