// The first steps of the program, after which it sees the same world on every system.
#pragma once

#include "common/error.h"

// Makes the arguments UTF-8, and makes the standard streams exist and pass bytes as they are. Call
// it before all else.
bool ws_startup_prepare(int *argc, char ***argv, ws_error_t *error);
