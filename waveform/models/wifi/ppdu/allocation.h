// How a multi-user packet shares its band: the RU Allocation subfield of HE-SIG-B.
#pragma once

#include "common/error.h"
#include "waveform/models/wifi/ppdu/resource_unit.h"

enum {
    WS_MAX_SUBCHANNELS = 8, // of 20 MHz
    WS_WIFI_MAX_RUS = 9 * WS_MAX_SUBCHANNELS,
    WS_WIFI_MAX_RU_USERS = 8,
};

typedef struct {
    ws_wifi_ru_t ru;
    size_t first_user, users; // they are numbered from 1, upwards in frequency
} ws_assignment_t;

typedef struct {
    ws_assignment_t assignments[WS_WIFI_MAX_RUS]; // only units that have users
    size_t count, users;
} ws_allocation_t;

// The bandwidth that these indices fill.
size_t ws_allocation_bandwidth_mhz(const unsigned *indices, size_t count);

// Takes an index for each 20 MHz, or a single one. That names a unit as wide as the band, or is
// repeated across it. An error has the key "allocation".
bool ws_allocation_read(ws_allocation_t *allocation, const unsigned *indices, size_t count,
                        size_t bandwidth_mhz, ws_error_t *error);

// `user` is 1 to `allocation->users`.
const ws_assignment_t *ws_allocation_find(const ws_allocation_t *allocation, size_t user);
