// The settings that `join` saves, and that users may edit. Each is also an option of `worker`,
// under the same name. docs/joining.md describes the file.
#pragma once

#include "common/params.h"
#include "protocol/wire.h"
#include "worker/idle/policy.h"

// The descriptions that the settings and the options of `worker` and `join` share. `when` starts
// the help text.
#define WS_THREADS_PARAM                                                                           \
    {                                                                                              \
        .name = "threads", .type = WS_PARAM_INTEGER, .min = 1, .max = WS_MAX_THREADS,              \
        .default_help = "one for each core", .help = "compute threads"                             \
    }
#define WS_HOURS_PARAM(when)                                                                       \
    {                                                                                              \
        .name = "hours", .type = WS_PARAM_TEXT,                                                    \
        .help = when "work only in these hours, such as 19:00-07:00"                               \
    }
#define WS_AWAY_S_PARAM(when)                                                                      \
    {                                                                                              \
        .name = "away-s", .type = WS_PARAM_INTEGER, .min = 1, .max = 86400, .default_help = "300", \
        .help = when "how long after the last input the machine is free"                           \
    }
#define WS_MAX_LOAD_PARAM(when)                                                                    \
    {                                                                                              \
        .name = "max-load", .type = WS_PARAM_REAL, .min = 0.05, .max = 1024, .unit = "cores",      \
        .default_help = "0.5", .help = when "the load of other programs at which it rests"         \
    }
#define WS_IGNORE_PARAM(when)                                                                      \
    {                                                                                              \
        .name = "ignore", .type = WS_PARAM_TEXT,                                                   \
        .help = when "signals to ignore, from load,desktop,terminals,battery"                      \
    }

enum {
    WS_SAVED_CONNECT,
    WS_SAVED_NAME,
    WS_SAVED_THREADS, // from here on, only a desk has them
    WS_SAVED_HOURS,
    WS_SAVED_AWAY_S,
    WS_SAVED_MAX_LOAD,
    WS_SAVED_IGNORE,
    WS_SAVED_ACCEPT_MODELS, // unset for "no"
    WS_SAVED_RELEASE_KEY,
    WS_SAVED_COUNT
};

// Creates settings that are all unset. Release them with ws_params_destroy.
ws_params_t *ws_saved_settings_new(void);

// Reads and checks a file of settings. Returns NULL on failure, with the file and line named.
ws_params_t *ws_saved_settings_read(const char *path, ws_error_t *error);

// Checks what the types of the settings leave open, such as the form of the hours.
bool ws_saved_settings_check(const ws_params_t *settings, ws_error_t *error);

// Writes the file, whole or not at all. A desk's also explains the settings that are unset.
bool ws_saved_settings_write(const ws_params_t *settings, bool is_of_desk, const char *path,
                             ws_error_t *error);

// Copies each of a command's options that is set into the setting of the same name. `options`
// follows a description of `count` entries.
void ws_saved_settings_take_options(ws_params_t *settings, const ws_params_t *options,
                                    size_t count);

// Gives each of a command's options that is unset the value of the setting of the same name.
void ws_saved_settings_fill_options(const ws_params_t *settings, ws_params_t *options,
                                    size_t count);
