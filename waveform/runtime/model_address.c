#include "waveform/model.h"

#include "common/text.h"
#include "waveform/runtime/user/user_model.h"

#include <strings.h>

ws_model_address_t ws_model_address(const ws_model_t *model) {
    ws_model_address_t address;
    snprintf(address.text, sizeof address.text, "%s%s", model->code ? "@" : "",
             model->code ? ws_hash_hex(ws_attachment_hash(model->code)).text : model->name);
    return address;
}

const ws_model_t *ws_model_find(const ws_model_t *const *models, const char *name,
                                ws_error_t *error) {
    ws_attachment_t *code = ws_attachment_at(name);
    if (code) {
        const ws_model_t *model = ws_attachment_contents(code, &ws_user_model_format, error);
        ws_attachment_release(code);
        return model;
    }
    for (size_t i = 0; models[i]; i++)
        if (strcasecmp(models[i]->name, name) == 0)
            return models[i];
    ws_error_set(error, "model", "there is no model '%.60s'; the models are", name);
    for (size_t i = 0; models[i]; i++)
        ws_text_append(error->text, sizeof error->text, "%s %s", i ? "," : "", models[i]->name);
    ws_text_append(error->text, sizeof error->text, ", or your own FILE.py or FILE.so");
    return NULL;
}
