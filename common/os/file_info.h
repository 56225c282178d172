// What the file system knows about a file.
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

typedef enum { WS_NO_FILE, WS_REGULAR_FILE, WS_FOLDER, WS_SPECIAL_FILE } ws_file_kind_t;

// It is all zero, with errno set, for a file that is missing or cannot be examined.
typedef struct {
    ws_file_kind_t kind;
    uint64_t device, number; // together they identify the file, whatever its name
    uint64_t bytes;
    int64_t changed_ns; // when its contents or its attributes last changed
    bool is_private;    // no user but its owner and the administrator can open it
} ws_file_info_t;

// Examines the file at a path, following links.
ws_file_info_t ws_file_info(const char *path);

// Examines an open file.
ws_file_info_t ws_file_info_of_descriptor(int descriptor);

// Examines the file that a stream reads or writes.
ws_file_info_t ws_file_info_of_stream(FILE *stream);

// Returns whether both describe one and the same existing file.
static inline bool ws_file_is_same(ws_file_info_t a, ws_file_info_t b) {
    return a.kind != WS_NO_FILE && b.kind != WS_NO_FILE && a.device == b.device &&
           a.number == b.number;
}

// Returns whether the file at a path was written, replaced, made or removed between two looks.
static inline bool ws_file_has_changed(ws_file_info_t before, ws_file_info_t now) {
    return before.number != now.number || before.bytes != now.bytes ||
           before.changed_ns != now.changed_ns;
}

typedef struct {
    char text[1024];
} ws_shell_line_t;

// Returns the command with which a user makes this file private.
ws_shell_line_t ws_file_privacy_command(const char *path);

// Returns whether anything has this name, even a link that leads nowhere.
bool ws_file_name_is_taken(const char *path);

// Returns whether an open file is on a network file system. In doubt, it is.
bool ws_file_is_on_network(int descriptor);
