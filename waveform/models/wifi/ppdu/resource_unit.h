// Resource units (RUs), the groups of tones that OFDMA gives to users. IEEE Std 802.11ax-2021,
// clause 27.3.2.
#pragma once

#include <stdbool.h>
#include <stddef.h>

typedef enum {
    WS_TONES_26,
    WS_TONES_52,
    WS_TONES_106,
    WS_TONES_242,
    WS_TONES_484,
    WS_TONES_996,
    WS_TONES_2X996,
    WS_WIFI_RU_SIZES
} ws_wifi_ru_size_t;

enum { WS_SUBCARRIER_SPACING_HZ = 78125, WS_WIFI_MAX_RU_TONES = 2 * 996 };

// The standard's constants for one size of RU.
typedef struct {
    const char *name;
    size_t tones, data_tones;
    size_t short_tones;               // N_SD,short: those of a quarter of the last symbol
    size_t tone_distance;             // D_TM of the LDPC tone mapper
    size_t bcc_columns, bcc_rotation; // N_COL and N_ROT of the interleaver; 0 where it has no BCC
} ws_wifi_ru_format_t;

extern const ws_wifi_ru_format_t ws_wifi_ru_formats[WS_WIFI_RU_SIZES];

// One RU of a band. `position` counts the RUs of that size from the lowest frequency, starting at
// 0. It skips the 26-tone RU at the centre of 80 MHz, which belongs to no 20 MHz subchannel.
typedef struct {
    ws_wifi_ru_size_t size;
    size_t position;
} ws_wifi_ru_t;

// Returns the RU that fills a band of 20, 40, 80 or 160 MHz.
ws_wifi_ru_t ws_wifi_whole_band_ru(size_t bandwidth_mhz);

typedef struct {
    int subcarrier; // 0 is the carrier
    bool is_pilot;
} ws_tone_t;

// Writes the RU's data and pilot tones to `tones`, in rising order. They lie symmetrically about
// the RU's middle.
void ws_wifi_ru_tones(ws_wifi_ru_t ru, size_t bandwidth_mhz, ws_tone_t *tones);
