#include "waveform/models/cell/agents/agent.h"

#include "common/memory.h"
#include "waveform/models/cell/settings/key_indices.h"

#include <stdlib.h>

enum { MAX_STATE_MEGABYTES = 64 };

static bool take_roles(void *context, ws_bridge_t *bridge, ws_error_t *error) {
    const uint64_t *roles = ws_bridge_read_exactly(bridge, WS_NUMBERS_BLOCK, WS_UINT64, 1);
    if (roles)
        *(uint64_t *)context = *roles;
    return roles || ws_fail(error, "the agent's description is damaged");
}

static void *read_roles(const char *text, ws_error_t *error) {
    ws_attachment_t *code = ws_attachment_of_text(text, strlen(text));
    uint64_t *roles = ws_alloc(1, sizeof *roles);
    const bool ok = ws_code_call(code,
                                 &(ws_call_t){.word = WS_DESCRIBE_AGENT,
                                              .timeout_s = WS_CODE_LOAD_TIMEOUT_S,
                                              .context = roles,
                                              .take = take_roles},
                                 error);
    ws_attachment_release(code);
    if (ok)
        return roles;
    free(roles);
    return NULL;
}

const ws_file_format_t ws_agent_format = {.read = read_roles, .destroy = free, .is_code = true};

// The roles were read when the file was attached, so this cannot fail.
uint64_t ws_agent_roles(ws_attachment_t *code) {
    ws_error_t ignored;
    const uint64_t *roles = code ? ws_attachment_contents(code, &ws_agent_format, &ignored) : NULL;
    return roles ? *roles : 0;
}

ws_agent_t ws_agent_of(const ws_params_t *params, size_t key) {
    ws_attachment_t *code = ws_attachment_keep(ws_params_attachment(params, key));
    return (ws_agent_t){code, ws_agent_roles(code), ws_params_real(params, CODE_TIMEOUT_S)};
}

typedef struct {
    ws_call_t inner;
    ws_buffer_t *state;
} call_t;

static void put(void *context, ws_bridge_t *bridge) {
    const call_t *call = context;
    ws_bridge_put(bridge, WS_STATE_BLOCK, WS_UINT8, call->state->bytes, call->state->length);
    call->inner.put(call->inner.context, bridge);
}

static bool take(void *context, ws_bridge_t *bridge, ws_error_t *error) {
    const call_t *call = context;
    const ws_reader_t state = ws_bridge_bytes(bridge, WS_STATE_BLOCK);
    if (state.left > (size_t)MAX_STATE_MEGABYTES << 20)
        return ws_fail(error, "the agent's state has grown beyond %d MB", MAX_STATE_MEGABYTES);
    call->state->length = 0;
    ws_buffer_append(call->state, state.bytes, state.left);
    return call->inner.take(call->inner.context, bridge, error);
}

bool ws_agent_call(const ws_agent_t *agent, ws_call_t call, ws_buffer_t *state, ws_error_t *error) {
    return ws_code_call(agent->code,
                        &(ws_call_t){.word = call.word,
                                     .timeout_s = agent->timeout_s,
                                     .is_abandoned = call.is_abandoned,
                                     .context = &(call_t){call, state},
                                     .put = put,
                                     .take = take},
                        error);
}
