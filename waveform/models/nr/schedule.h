// Which slots carry data. Slots are numbered from the start of a radio frame.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// A special slot of a TDD pattern has fewer symbols, and so a smaller transport block.
typedef enum {
    WS_FULL_SLOT,
    WS_SPECIAL_SLOT,
    WS_SLOT_KINDS,
    WS_EMPTY_SLOT = WS_SLOT_KINDS
} ws_slot_kind_t;

enum { WS_MAX_PATTERN_SLOTS = 80, WS_MAX_20_MS_SLOTS = 160 };

typedef struct {
    size_t pattern_slots;
    uint8_t pattern[WS_MAX_PATTERN_SLOTS]; // each slot's kind
    size_t slots_in_20_ms;
    bool has_idle_slot;
    bool has_reserved[WS_MAX_20_MS_SLOTS];
} ws_nr_schedule_t;

// What a schedule has until it repeats.
typedef struct {
    size_t slots, of_kind[WS_SLOT_KINDS];
} ws_nr_period_t;

// Sets the pattern from "fdd", or from the letters D, S and U. Returns false for any other text.
bool ws_nr_schedule_read(ws_nr_schedule_t *schedule, const char *pattern, bool is_uplink);

// Returns what a slot carries.
ws_slot_kind_t ws_nr_slot_kind(const ws_nr_schedule_t *schedule, uint64_t slot);

// Returns the schedule's period.
ws_nr_period_t ws_nr_period(const ws_nr_schedule_t *schedule);
