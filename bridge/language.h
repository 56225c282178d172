// The languages in which users write their own code. Each is one file in bridge/languages/ and one
// line in the table of language.c.
#pragma once

#include "bridge/guest.h"

// A user's file travels as an attachment, which is text: the language's heading, and then the file.
typedef struct {
    const char *file_ending;  // such as ".py"
    const char *default_name; // for messages about a file whose name is not known
    const char *heading;      // tells the language of an attachment; only Python's is ""

    // Returns the attachment's text for a file's bytes, or NULL on failure. Release it with free().
    // Without this function, the file is read as text and travels as it is.
    char *(*pack)(ws_reader_t file, ws_error_t *error);

    // Puts the file in WS_DATA_BLOCK, given the text that follows the heading.
    void (*unpack)(const char *text, ws_bridge_t *bridge);

    // Starts a guest that waits for WS_LOAD, as ws_guest_start does.
    ws_guest_t *(*start_guest)(const char *name, bool is_attended, ws_error_t *error);
} ws_language_t;

extern const ws_language_t ws_plugin_language, ws_python_language;

// Returns the language of a file by the ending of its name, or NULL if it has none of theirs.
const ws_language_t *ws_language_of_path(const char *path);

// Returns the language of an attachment's text by its heading.
const ws_language_t *ws_language_of_text(const char *text);
