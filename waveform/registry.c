#include "waveform/registry.h"

extern ws_model_t ws_link_model; // it completes its description when the program starts
extern const ws_model_t ws_is95_model, ws_wifi_model, ws_nr_model, ws_cell_model;

const ws_model_t *const ws_models[] = {&ws_link_model, &ws_is95_model, &ws_wifi_model,
                                       &ws_cell_model, &ws_nr_model,   NULL};
