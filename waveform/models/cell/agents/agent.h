// A user's Python file as a part of the network; docs/agents.md has its side. It keeps nothing
// itself: its state goes to it with each call, and comes back to travel with the replica.
//
//   predictor.c   CQI reports on their way to link adaptation
//   controller.c  the RAN controller
#pragma once

#include "bridge/code.h"
#include "waveform/models/cell/settings/settings.h"

typedef enum {
    WS_PREDICTS = 1,
    WS_CONTROLS = 2,
    WS_SEES_THE_END = 4, // a controller that is shown the last period too, for its reward
} ws_agent_role_t;

// Its contents are the roles, in a uint64_t.
extern const ws_file_format_t ws_agent_format;

typedef struct {
    ws_attachment_t *code; // NULL if the key names no file
    uint64_t roles;
    double timeout_s;
} ws_agent_t;

// That of a key. It keeps the code, until ws_attachment_release.
ws_agent_t ws_agent_of(const ws_params_t *params, size_t key);

// Returns the ws_agent_role_t bits of a file, or 0 if `code` is NULL.
uint64_t ws_agent_roles(ws_attachment_t *code);

// The state comes back only if the call succeeds.
bool ws_agent_call(const ws_agent_t *agent, ws_call_t call, ws_buffer_t *state, ws_error_t *error);
