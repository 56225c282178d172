// Writes the manual page from the same descriptions as --help.
#pragma once

#include "cli/shared/command.h"

// Prints the manual page on standard output, in roff.
void ws_manual_print(const ws_command_t *const *commands, size_t count);
