// Putting the program and its folders in their places, and taking them away again.
#pragma once

#include "common/os/setup/places.h"

#include <stdio.h>

// Checks that this process may change the places. For those of the system, it also makes the files
// that it writes from now on readable by the service.
bool ws_installation_begin(const ws_places_t *places, ws_error_t *error);

// Creates a folder and those above it, unless they are there.
bool ws_installation_make_folder(const char *path, ws_error_t *error);

// Removes a folder with all that is in it, and follows no link. A missing one is no failure.
bool ws_installation_remove_folder(const char *path, ws_error_t *error);

// Removes a folder if it is empty.
void ws_installation_remove_empty_folder(const char *path);

// Copies the running program to this path, whole or not at all. Does nothing if it runs from there.
bool ws_installation_copy_program(const char *path, ws_error_t *error);

// Lets a shell find the command by its name if that is free, and tells `report` how to run it.
void ws_installation_add_command(const ws_places_t *places, FILE *report);

// Undoes ws_installation_add_command.
void ws_installation_remove_command(const ws_places_t *places);
