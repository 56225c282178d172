// Where `join` keeps its files on this system. docs/joining.md lists them.
#pragma once

#include "common/error.h"
#include "common/os/open_file.h"

typedef struct {
    char text[WS_MAX_PATH_BYTES];
} ws_path_t;

// Returns a path that is formatted as by printf. Each / becomes the system's separator.
ws_path_t ws_path_format(const char *format, ...) __attribute__((format(printf, 1, 2)));

// The files of a desk or of a client, in a folder that holds nothing else.
typedef struct {
    ws_path_t folder, key, settings;
    ws_path_t pending_settings; // while the coordinator may or may not have admitted the key
} ws_member_files_t;

// Returns the path of the key that belongs to a file of settings.
ws_path_t ws_member_key_beside(const char *settings_path);

// The files in the worker's folder that are not programs.
#define WS_WORKER_ACTIVITY_FILE "activity"
#define WS_WORKER_LOCK_FILE "lock"
#define WS_WORKER_LOG_FILE "log"
#define WS_WORKER_STOP_FILE "stop" // asks the worker to end

// For a user, the command and the worker are one copy of the program. The system service has one
// of its own, since it may replace it, and nobody else should run what a service can change.
typedef struct {
    bool is_system;
    ws_path_t settings_folder; // holds the folders of the next two
    ws_member_files_t desk, client;
    ws_path_t command_folder, command;
    ws_path_t worker_folder, worker_program;
} ws_places_t;

// Finds the places of this user, or those of the system service. Fails for a user without a home.
bool ws_places_find(ws_places_t *places, bool is_system, ws_error_t *error);

// Returns the folder below which all places lie. It is "", unless a test names a folder of its own
// in WAVESWEEP_JOIN_ROOT.
const char *ws_places_root(void);

// Returns whether this process has the rights of root, or of an elevated administrator.
bool ws_user_is_administrator(void);

typedef struct {
    char text[256];
} ws_user_name_t;

// Returns this user's login name, or "" if there is none.
ws_user_name_t ws_user_name(void);
