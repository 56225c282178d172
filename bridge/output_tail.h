// The end of what a guest has printed, for the message about its death.
#pragma once

#include "common/error.h"

// Start it zeroed; setting `length` to 0 empties it.
typedef struct {
    char text[8192];
    size_t length;
} ws_output_tail_t;

// Reads what is in the pipe, without waiting. With `is_passed_on` it also goes to standard error.
void ws_output_tail_read(ws_output_tail_t *tail, int descriptor, bool is_passed_on);

// Appends as many of the last lines as fit, without those that tell a user nothing.
void ws_output_tail_append(const ws_output_tail_t *tail, ws_error_t *error);
