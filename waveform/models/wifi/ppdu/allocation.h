// How a multi-user packet divides its band into resource units (RUs) and shares them among users:
// the RU Allocation subfield of HE-SIG-B.
#pragma once

#include "common/error.h"
#include "waveform/models/wifi/ppdu/resource_unit.h"

enum {
    WS_MAX_SUBCHANNELS = 8, // of 20 MHz
    WS_WIFI_MAX_RUS = 9 * WS_MAX_SUBCHANNELS,
    WS_WIFI_MAX_RU_USERS = 8,
};

// An RU and the users who share it.
typedef struct {
    ws_wifi_ru_t ru;
    size_t first_user, users; // users are numbered from 1, upwards in frequency
} ws_assignment_t;

typedef struct {
    ws_assignment_t assignments[WS_WIFI_MAX_RUS]; // only RUs that have users
    size_t count, users;
} ws_allocation_t;

// Returns the bandwidth that these allocation indices fill.
size_t ws_allocation_bandwidth_mhz(const unsigned *indices, size_t count);

// Fills in the allocation from one index for each 20 MHz, or from a single index. A single index
// names an RU as wide as the band, or else is repeated across the band. Fails, with the key
// "allocation", if the standard forbids the indices.
bool ws_allocation_read(ws_allocation_t *allocation, const unsigned *indices, size_t count,
                        size_t bandwidth_mhz, ws_error_t *error);

// Returns the assignment of a user, who is numbered from 1 to `allocation->users`.
const ws_assignment_t *ws_allocation_find(const ws_allocation_t *allocation, size_t user);
