// The 3GPP conformance tests that the key `test` names.
#pragma once

#include "waveform/model.h"

// Their names, ending with NULL. Users store them, so the list may only grow at its end.
extern const char *const ws_nr_test_names[];

// Sets the unset keys as the point's test has them, if it has one.
void ws_nr_imply_test(ws_params_t *params);

// Returns the requirement of the point's test.
ws_requirement_t ws_nr_requirement(const ws_params_t *params);

// Returns whether the point's test is meant for a maximum-likelihood receiver.
bool ws_nr_test_needs_ml(const ws_params_t *params);
