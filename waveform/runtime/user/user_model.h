// A user's model, from a Python file or a C plug-in. It is a ws_model_t like any other, but its
// functions are calls to a guest process, so the farm never runs the code itself.
//
//   description.c   what the code says of itself
//   python_model.c  the calls of a Python model, and its noise
//   plugin_model.c  those of a plug-in
//   plugin_guest.c  their other end, in the guest
#pragma once

#include "bridge/code.h"
#include "waveform/runtime/user/description.h"

// Its contents are a ws_model_t, which lasts as long as the attachment.
extern const ws_file_format_t ws_user_model_format;

// The rest is for the files of this folder.

enum { WS_MAX_CAUTIONS = 16 };

typedef struct {
    ws_description_t description;
    _Atomic(char *) cautions[WS_MAX_CAUTIONS]; // that its points have had
    atomic_bool has_failed_to_report, has_failed_theory;
    _Atomic uint64_t hung_reports[1024]; // fingerprints of their points
} ws_user_model_t;

// That to which the parameters belong.
ws_user_model_t *ws_user_model_of(const ws_params_t *params);

// Puts the parameters in the settings block first, and sets the time limit unless the call has one.
bool ws_user_model_call(const ws_params_t *params, ws_call_t call, ws_error_t *error);

// Both give the model its functions. The first fails if the description is not a Python model's.
bool ws_python_model_complete(ws_description_t *description, ws_error_t *error);
void ws_plugin_model_complete(ws_description_t *description);
