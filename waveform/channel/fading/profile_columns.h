// What the headings of a user's delay profile mean.
#pragma once

#include "common/error.h"

enum { WS_PROFILE_MAX_POWER_DB = 100 };

typedef enum {
    WS_PROFILE_DELAY,
    WS_PROFILE_POWER,
    WS_PROFILE_FADING,
    WS_PROFILE_NAME, // the same in every row, or else the file holds several profiles
    WS_PROFILE_ROLES,
} ws_profile_role_t;

typedef struct {
    const char *name;
    ws_profile_role_t role;
    double min, max;    // for a delay or a power, in the column's unit
    double ns_per_unit; // for a delay
    bool is_linear;     // for a power
} ws_profile_column_t;

// Returns the column that a heading such as "delay_ns" or "Delay [ns]" names, or NULL.
const ws_profile_column_t *ws_profile_column(const char *heading);

// Returns whether the heading is about delays or powers, with a unit or without.
bool ws_profile_heading_is_about(const char *heading, ws_profile_role_t role);

// Refuses an unknown heading if ignoring its column could change what the file means.
bool ws_profile_check_unknown(const char *heading, ws_error_t *error);

#define WS_PROFILE_DELAY_NAMES "delay_ns, delay_us or delay_s"
#define WS_PROFILE_POWER_NAMES "power_db or power_linear"
