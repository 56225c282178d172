// Options that are given more than once. Their values add up where several make sense; otherwise
// they must be the same. Those of --legend and --overlay become the lines of one text.
#pragma once

#include "common/params.h"

// Takes a further value of an option that has been given already, or refuses it.
bool ws_option_repeat(ws_params_t *options, size_t index, const char *text, ws_error_t *error);

// Returns whether the option's values add up.
bool ws_option_adds_up(const ws_param_t *option);
