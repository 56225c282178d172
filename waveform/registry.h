// The list of the built-in models. To add one, name it in registry.c and in CMakeLists.txt.
#pragma once

#include "waveform/model.h"

// The built-in models; the list ends with NULL.
extern const ws_model_t *const ws_models[];
