#include "waveform/models/nr/schedule.h"

#include <string.h>
#include <strings.h>

// The few uplink symbols of a special slot come too late for mapping type A.
bool ws_nr_schedule_read(ws_nr_schedule_t *schedule, const char *pattern, bool is_uplink) {
    if (strcasecmp(pattern, "fdd") == 0)
        pattern = is_uplink ? "U" : "D";
    const size_t length = strlen(pattern);
    if (length == 0 || length > WS_MAX_PATTERN_SLOTS || strspn(pattern, "DSUdsu") < length)
        return false;
    schedule->pattern_slots = length;
    for (size_t i = 0; i < length; i++)
        schedule->pattern[i] = strchr(is_uplink ? "Uu" : "Dd", pattern[i]) ? WS_FULL_SLOT
                               : !is_uplink && strchr("Ss", pattern[i]) ? WS_SPECIAL_SLOT
                                                                        : WS_EMPTY_SLOT;
    return true;
}

ws_slot_kind_t ws_nr_slot_kind(const ws_nr_schedule_t *schedule, uint64_t slot) {
    if (schedule->has_idle_slot && slot % schedule->slots_in_20_ms == 0)
        return WS_EMPTY_SLOT;
    return schedule->pattern[slot % schedule->pattern_slots];
}

// The idle slot falls once on each place of the pattern that is a multiple of their common divisor.
ws_nr_period_t ws_nr_period(const ws_nr_schedule_t *schedule) {
    size_t divisor = schedule->slots_in_20_ms;
    for (size_t other = schedule->pattern_slots; other > 0;) {
        const size_t rest = divisor % other;
        divisor = other;
        other = rest;
    }
    const size_t patterns = schedule->slots_in_20_ms / divisor;
    ws_nr_period_t period = {.slots = patterns * schedule->pattern_slots};
    for (size_t i = 0; i < schedule->pattern_slots; i++)
        if (schedule->pattern[i] != WS_EMPTY_SLOT)
            period.of_kind[schedule->pattern[i]] +=
                patterns - (schedule->has_idle_slot && i % divisor == 0);
    return period;
}
