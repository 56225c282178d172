#include "worker/idle/policy.h"

#include "common/memory.h"
#include "common/text.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    MINUTES_PER_DAY = 24 * 60,
    // A build or a simulation has lulls, in which the machine is not free.
    LOAD_MEMORY_MS = 10000,
};

// H, HH or HH:MM. Returns the minute of the day, or -1.
static int read_time(const char **text) {
    char *end = NULL;
    const long hour = isdigit((unsigned char)**text) ? strtol(*text, &end, 10) : -1;
    if (hour < 0 || hour > 24)
        return -1;
    int minute = 0;
    if (end[0] == ':' && end[1] >= '0' && end[1] <= '5' && isdigit((unsigned char)end[2])) {
        minute = 10 * (end[1] - '0') + (end[2] - '0');
        end += strlen(":MM");
    }
    *text = end;
    minute += 60 * (int)hour;
    return minute <= MINUTES_PER_DAY ? minute : -1;
}

bool ws_idle_parse_hours(ws_idle_rules_t *rules, const char *text, ws_error_t *error) {
    const char *rest = text;
    const int first = read_time(&rest);
    const int end = first >= 0 && *rest++ == '-' ? read_time(&rest) : -1;
    if (end < 0 || *rest || first == end || first - end == MINUTES_PER_DAY)
        return ws_fail(error,
                       "hours cannot be '%.60s'; it takes two different times, such as 19:00-07:00",
                       text);
    rules->first_minute = first % MINUTES_PER_DAY;
    rules->end_minute = end % MINUTES_PER_DAY;
    return true;
}

bool ws_idle_parse_ignored(ws_idle_rules_t *rules, const char *text, ws_error_t *error) {
    static const char *const NAMES[] = {"load", "desktop", "terminals", "battery"};
    char *copy = ws_strdup(text);
    bool ok = true;
    for (char *rest = copy; ok && rest;) {
        const char *name = ws_text_trim(strsep(&rest, ","));
        name = strcmp(name, "logind") == 0 ? "desktop" : name; // where Linux gets that signal
        size_t i = 0;
        while (i < WS_COUNT_OF(NAMES) && strcmp(name, NAMES[i]) != 0)
            i++;
        rules->ignored |= 1U << i;
        ok =
            i < WS_COUNT_OF(NAMES) ||
            ws_fail(error, "ignore cannot be '%.60s'; it takes load, desktop, terminals or battery",
                    name);
    }
    free(copy);
    return ok;
}

static bool is_within_hours(const ws_idle_rules_t *rules, int minute) {
    if (rules->first_minute < rules->end_minute)
        return minute >= rules->first_minute && minute < rules->end_minute;
    return minute >= rules->first_minute || minute < rules->end_minute;
}

const char *ws_idle_judge(ws_idle_policy_t *policy, const ws_idle_signals_t *signals,
                          int64_t now_ms) {
    const ws_idle_rules_t *rules = &policy->rules;
    const unsigned heeded = ~rules->ignored;
    if (signals->other_load_cores > rules->max_load_cores)
        policy->calm_at_ms = now_ms + WS_MIN(rules->away_ms, LOAD_MEMORY_MS);
    if (signals->is_paused)
        return "paused; 'wavesweep resume' ends the pause";
    if (!is_within_hours(rules, signals->minute_of_day))
        return "outside its hours";
    if (heeded & WS_SIGNAL_BATTERY && signals->is_on_battery)
        return "on battery";
    if (heeded & WS_SIGNAL_TERMINALS && signals->terminal_quiet_ms < rules->away_ms)
        return "a terminal was in use lately";
    if (heeded & WS_SIGNAL_DESKTOP && signals->desktop_quiet_ms < rules->away_ms)
        return "the desktop was in use lately";
    if (heeded & WS_SIGNAL_LOAD && now_ms < policy->calm_at_ms)
        return "other programs are busy";
    if (heeded & WS_SIGNAL_LOAD && isnan(signals->other_load_cores))
        return "the load is not known yet";
    return NULL;
}
