// When a workstation is free to compute. It is pure: signals and the time go in.
#pragma once

#include "common/error.h"

#include <stdint.h>

// Signals that a machine may give wrongly, and that can be ignored.
enum { WS_SIGNAL_LOAD = 1, WS_SIGNAL_DESKTOP = 2, WS_SIGNAL_TERMINALS = 4, WS_SIGNAL_BATTERY = 8 };

typedef struct {
    int first_minute, end_minute; // of the local day; equal for all day
    int64_t away_ms;              // since the last input, before the owner counts as away
    double max_load_cores;
    unsigned ignored; // of the signals above
} ws_idle_rules_t;

// Sets the rules' hours from a text such as "19:00-07:00".
bool ws_idle_parse_hours(ws_idle_rules_t *rules, const char *text, ws_error_t *error);

// Adds the signals in a text such as "desktop,battery" to those that the rules ignore.
bool ws_idle_parse_ignored(ws_idle_rules_t *rules, const char *text, ws_error_t *error);

typedef struct {
    bool is_paused, is_on_battery;
    int minute_of_day;
    double other_load_cores;   // of other programs, over the last second; NaN while unknown
    int64_t terminal_quiet_ms; // since the last input
    int64_t desktop_quiet_ms;  // since a desktop was last in use
} ws_idle_signals_t;

// Start it zeroed, with the rules set.
typedef struct {
    ws_idle_rules_t rules;
    int64_t calm_at_ms; // a load is remembered until then
} ws_idle_policy_t;

// Returns NULL if the machine is free, or else a constant text that says why it is not.
const char *ws_idle_judge(ws_idle_policy_t *policy, const ws_idle_signals_t *signals,
                          int64_t now_ms);
