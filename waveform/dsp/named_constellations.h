// The built-in constellations that follow those of modem.h, and the rings of APSK.
#pragma once

#include "waveform/dsp/constellation.h"
#include "waveform/dsp/modem.h"

// Positions in ws_constellation_names.
enum { WS_16APSK = WS_1024QAM + 1, WS_32APSK, WS_4096QAM };

enum { WS_MAX_OUTER_RINGS = 2 };

// The radii of APSK's outer rings over that of its inner ring, from the inside out.
typedef struct {
    size_t count;
    double ratios[WS_MAX_OUTER_RINGS];
} ws_rings_t;

// Returns the rings that ws_named_constellation gives, which are DVB-S2's for rate 3/4. Their count
// is 0 unless the constellation is APSK.
ws_rings_t ws_named_constellation_rings(size_t position);

// Creates a built-in constellation with other ratios for its rings.
ws_constellation_t *ws_named_constellation_with_rings(size_t position, const ws_rings_t *rings);

// Returns the label whose bit 0 is the most significant of a number's `bits` bits. Standards write
// the bit that is sent first on the left.
static inline uint32_t ws_label_of_number(uint32_t number, size_t bits) {
    uint32_t label = 0;
    for (size_t bit = 0; bit < bits; bit++)
        label = label << 1 | (number >> bit & 1);
    return label;
}
