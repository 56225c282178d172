// Loading a plug-in, which is a shared library, from bytes in memory.
#pragma once

#include "common/buffer.h"
#include "common/error.h"

typedef struct ws_shared_library ws_shared_library_t;

// Puts the bytes where the system's loader can read them, but runs none of them. Returns NULL on
// failure, such as a library for another architecture. The library lasts as long as the process.
ws_shared_library_t *ws_shared_library_new(ws_reader_t bytes, ws_error_t *error);

// Returns the path by which the loader and debuggers know the library.
const char *ws_shared_library_path(const ws_shared_library_t *library);

// Loads the library and runs its constructors. Fails if it needs a symbol that the process lacks.
bool ws_shared_library_load(ws_shared_library_t *library, ws_error_t *error);

// Returns the address of a symbol that the loaded library exports, or NULL.
const void *ws_shared_library_symbol(const ws_shared_library_t *library, const char *name);
