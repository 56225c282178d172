// A user's model, from a Python file or a C plug-in. It is a ws_model_t like any other, but each of
// its functions is a call to a guest process, so the farm never runs the code itself.
#pragma once

#include "bridge/code.h"
#include "waveform/runtime/user/description.h"

// The format of a model's file. Reading one gives a ws_model_t that lasts as long as the
// attachment.
extern const ws_file_format_t ws_user_model_format;

// The rest is for the files of this folder.

enum { WS_MAX_CAUTIONS = 16 };

typedef struct {
    ws_description_t description;
    _Atomic(char *) cautions[WS_MAX_CAUTIONS]; // that its points have had
    atomic_bool has_failed_to_report, has_failed_theory;
    _Atomic uint64_t hung_reports[1024]; // fingerprints of their points
} ws_user_model_t;

// Returns the user's model to which the parameters belong.
ws_user_model_t *ws_user_model_of(const ws_params_t *params);

// Calls the model's code, with the point's values in the settings block. A call without a time
// limit gets the point's `code_timeout_s`.
bool ws_user_model_call(const ws_params_t *params, ws_call_t call, ws_error_t *error);

// Gives a Python model its functions. Fails if the description cannot be a Python model's.
bool ws_python_model_complete(ws_description_t *description, ws_error_t *error);

// Gives a plug-in's model its functions.
void ws_plugin_model_complete(ws_description_t *description);
