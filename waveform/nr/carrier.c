#include "waveform/nr/carrier.h"

#include "common/memory.h"

#include <stdint.h>

// For 60 kHz, which both frequency ranges have, the table holds the channels of FR1.
static const struct {
    uint16_t bandwidth_mhz, prbs[4];
} CHANNELS[] = {
    {5, {25, 11}},        {10, {52, 24, 11}},       {15, {79, 38, 18}},       {20, {106, 51, 24}},
    {25, {133, 65, 31}},  {30, {160, 78, 38}},      {35, {188, 92, 44}},      {40, {216, 106, 51}},
    {45, {242, 119, 58}}, {50, {270, 133, 65, 32}}, {60, {0, 162, 79}},       {70, {0, 189, 93}},
    {80, {0, 217, 107}},  {90, {0, 245, 121}},      {100, {0, 273, 135, 66}}, {200, {0, 0, 0, 132}},
    {400, {0, 0, 0, 264}}};

unsigned ws_nr_channel_prbs(unsigned numerology, unsigned bandwidth_mhz) {
    for (size_t i = 0; i < WS_COUNT_OF(CHANNELS); i++)
        if (CHANNELS[i].bandwidth_mhz == bandwidth_mhz)
            return CHANNELS[i].prbs[numerology];
    return 0;
}

double ws_nr_channel_hz(unsigned numerology, unsigned prbs) {
    double below_hz = 0, below_prbs = 0;
    for (size_t i = 0; i < WS_COUNT_OF(CHANNELS); i++) {
        const double above_hz = 1e6 * CHANNELS[i].bandwidth_mhz;
        const double above_prbs = CHANNELS[i].prbs[numerology];
        if (above_prbs == 0)
            continue;
        if (above_prbs >= prbs)
            return above_hz -
                   (above_hz - below_hz) * (above_prbs - prbs) / (above_prbs - below_prbs);
        below_hz = above_hz;
        below_prbs = above_prbs;
    }
    return below_hz * prbs / below_prbs;
}
