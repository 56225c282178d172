// An agent is a user's Python file that acts as a part of the network; docs/agents.md describes the
// Python side. It keeps nothing between calls. Its state is passed in and out with each call, and
// is stored with the replica.
#pragma once

#include "bridge/code.h"
#include "waveform/models/cell/settings/settings.h"

typedef enum {
    WS_PREDICTS = 1,
    WS_CONTROLS = 2,
    WS_SEES_THE_END = 4, // a controller that is shown the last period too, for its reward
} ws_agent_role_t;

// The file format of an agent. The contents that it reads are the ws_agent_role_t bits, in a
// uint64_t.
extern const ws_file_format_t ws_agent_format;

typedef struct {
    ws_attachment_t *code; // NULL if the key names no file
    uint64_t roles;
    double timeout_s;
} ws_agent_t;

// Returns the agent that a key names. Release its `code` with ws_attachment_release.
ws_agent_t ws_agent_of(const ws_params_t *params, size_t key);

// Returns the ws_agent_role_t bits of a file, or 0 if `code` is NULL.
uint64_t ws_agent_roles(ws_attachment_t *code);

// Makes a call to the agent, with `state` as its state. Replaces `state` by the one that the agent
// returns.
bool ws_agent_call(const ws_agent_t *agent, ws_call_t call, ws_buffer_t *state, ws_error_t *error);
