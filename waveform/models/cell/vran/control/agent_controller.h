// The controller that is a user's Python function; docs/agents.md describes the Python side.
#pragma once

#include "waveform/models/cell/vran/control/controller.h"

// Calls `control` in the observation's agent. Its memory is the agent's state.
ws_controller_fn ws_agent_control;
