#include "waveform/runtime/user/user_model.h"

#include "common/memory.h"
#include "waveform/runtime/user/values.h"

#include <stdlib.h>

ws_user_model_t *ws_user_model_of(const ws_params_t *params) {
    return (ws_user_model_t *)ws_params_description(params);
}

typedef struct {
    const ws_params_t *params;
    ws_call_t inner;
} call_t;

// The last parameter is the time limit, of which the code knows nothing.
static size_t own_param_count(const ws_params_t *params) {
    return ws_user_model_of(params)->description.model.param_count - 1;
}

static void put(void *context, ws_bridge_t *bridge) {
    const call_t *call = context;
    ws_values_put(bridge, WS_SETTINGS_BLOCK, call->params, own_param_count(call->params));
    if (call->inner.put)
        call->inner.put(call->inner.context, bridge);
}

static bool answer(void *context, ws_bridge_t *bridge, uint32_t question) {
    const call_t *call = context;
    return call->inner.answer && call->inner.answer(call->inner.context, bridge, question);
}

static bool take(void *context, ws_bridge_t *bridge, ws_error_t *error) {
    const call_t *call = context;
    return call->inner.take(call->inner.context, bridge, error);
}

static void take_failure(void *context, const char *key, ws_error_t *error) {
    const call_t *call = context;
    const ws_param_t *params = ws_params_description(call->params);
    const int index = ws_param_find(params, own_param_count(call->params), key);
    error->key = index < 0 ? NULL : params[index].name;
    error->is_bad_input = call->inner.word == WS_RESOLVE; // the model has refused the values
}

bool ws_user_model_call(const ws_params_t *params, ws_call_t call, ws_error_t *error) {
    return ws_code_call(
        ws_user_model_of(params)->description.model.code,
        &(ws_call_t){.word = call.word,
                     .timeout_s = call.timeout_s > 0
                                      ? call.timeout_s
                                      : ws_params_real(params, own_param_count(params)),
                     .is_abandoned = call.is_abandoned,
                     .context = &(call_t){params, call},
                     .put = put,
                     .answer = answer,
                     .take = take,
                     .take_failure = take_failure},
        error);
}

// The guest prepares a point when it first gets a block of it.
static void *prepare(const ws_params_t *params, ws_error_t *error) {
    (void)error;
    return ws_params_copy(params);
}

static void release(void *prepared) {
    ws_params_destroy(prepared);
}

static void destroy(void *contents) {
    ws_user_model_t *user =
        (ws_user_model_t *)((char *)contents - offsetof(ws_user_model_t, description.model));
    for (size_t i = 0; i < WS_MAX_CAUTIONS; i++)
        free(user->cautions[i]);
    ws_buffer_clear(&user->description.texts);
    free(user);
}

static bool take_description(void *context, ws_bridge_t *bridge, ws_error_t *error) {
    return ws_description_read(context, ws_bridge_bytes(bridge, WS_TEXT_BLOCK), error);
}

static bool complete(ws_description_t *description, ws_attachment_t *code, ws_error_t *error) {
    static const char *const NO_PROBES[] = {NULL};
    ws_model_t *model = &description->model;
    description->params[model->param_count++] = (ws_param_t)WS_CODE_TIMEOUT_PARAM;
    model->code = code;
    model->revision = 1;
    model->probes = NO_PROBES;
    model->prepare = prepare;
    model->release = release;
    if (!ws_code_is_plugin(code))
        return ws_python_model_complete(description, error);
    ws_plugin_model_complete(description);
    return true;
}

static void *read_model(const char *text, ws_error_t *error) {
    // The attachment holds the model, so the model must not keep the attachment.
    ws_attachment_t *code = ws_attachment_of_text(text, strlen(text));
    ws_user_model_t *user = ws_alloc(1, sizeof *user);
    const bool ok = ws_code_call(code,
                                 &(ws_call_t){.word = WS_DESCRIBE_MODEL,
                                              .timeout_s = WS_CODE_LOAD_TIMEOUT_S,
                                              .context = &user->description,
                                              .take = take_description},
                                 error) &&
                    complete(&user->description, code, error);
    ws_attachment_release(code);
    if (ok)
        return &user->description.model;
    destroy(&user->description.model);
    return NULL;
}

const ws_file_format_t ws_user_model_format = {
    .read = read_model, .destroy = destroy, .is_code = true};
