// Linked with the program, this makes `wavesweep_fading`, which has the models link and toy_fading.
#include "tests/support/fading_model.h"
#include "waveform/registry.h"

extern ws_model_t ws_link_model;

const ws_model_t *const ws_models[] = {&ws_link_model, &fading_model, NULL};
