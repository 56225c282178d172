// The manual page, from the same descriptions as --help.
#pragma once

#include "cli/shared/command.h"

// In roff.
void ws_manual_print(const ws_command_t *const *commands, size_t count);
