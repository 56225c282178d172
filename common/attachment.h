// An attachment is a user's file that is part of a point, such as a parity-check matrix. It is
// known by the hash of its text, so its name and folder do not matter, and it never changes. A
// process holds each text once, for as long as anyone has a reference to it, and any thread may
// find it.
#pragma once

#include "common/error.h"
#include "common/hash.h"

#include <stdio.h>

enum {
    WS_MAX_ATTACHMENT_BYTES = 3900000, // fits in a message
    WS_MAX_ATTACHMENT_NAME_BYTES = 255,
    WS_MAX_POINT_FILES = 4, // so a model has at most as many file parameters
};

// How one kind of file is read and written.
typedef struct {
    // Parses any text, and returns its contents. Returns NULL on failure, with an error that starts
    // "line N: " if it can. Without this function, the contents are the text itself.
    void *(*read)(const char *text, ws_error_t *error);
    // Writes the contents, so that all files with the same contents become the same text. Without
    // this function, a file travels as it is.
    void (*write)(const void *contents, FILE *to);
    // Releases what `read` returned.
    void (*destroy)(void *contents);
    bool is_code; // the file is a program, which `read` may run
} ws_file_format_t;

// What `write` gives may start with this, KEY=VALUE and a line end: a setting that the file makes.
// A point gets it as that key's default, and the rest as the file, so that it is the same point
// whether the file or the sweep says so.
#define WS_IMPLIED_SETTING_MARK "#implies "

// Returns the one text that the format writes for the contents of a user's text, or NULL on
// failure. Release it with free().
char *ws_file_format_tidy(const ws_file_format_t *format, const char *text, ws_error_t *error);

typedef struct ws_attachment ws_attachment_t;

// Returns the attachment with this text, and creates it if need be. Release it with
// ws_attachment_release.
ws_attachment_t *ws_attachment_of_text(const char *text, size_t length);

// Returns the attachment with this hash, or NULL if the process has none. Release it with
// ws_attachment_release.
ws_attachment_t *ws_attachment_find(const ws_hash_t *hash);

// Finds an attachment as ws_attachment_find does, by its address: "@" and the hash in hexadecimal.
ws_attachment_t *ws_attachment_at(const char *address);

// Takes one more reference to the attachment, and returns it. Returns NULL for NULL.
ws_attachment_t *ws_attachment_keep(ws_attachment_t *attachment);

// Gives up one reference, and frees the attachment with the last. Does nothing for NULL.
void ws_attachment_release(ws_attachment_t *attachment);

// Returns the file's text.
const char *ws_attachment_text(const ws_attachment_t *attachment);

// Returns the hash of the file's text.
const ws_hash_t *ws_attachment_hash(const ws_attachment_t *attachment);

// Notes the base name of a file that had this text, for messages. The first name given stays.
void ws_attachment_set_name(ws_attachment_t *attachment, const char *path);

// Returns the name that was noted, or NULL.
const char *ws_attachment_name(const ws_attachment_t *attachment);

// Returns what the format reads from the text, or NULL on failure. The first call does the reading,
// which may take seconds. The contents last as long as the attachment.
const void *ws_attachment_contents(ws_attachment_t *attachment, const ws_file_format_t *format,
                                   ws_error_t *error);
