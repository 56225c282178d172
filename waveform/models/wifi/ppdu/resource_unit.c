#include "waveform/models/wifi/ppdu/resource_unit.h"

#include <stdlib.h>

const ws_wifi_ru_format_t ws_wifi_ru_formats[WS_WIFI_RU_SIZES] = {
    {"26", 26, 24, 6, 1, 8, 2},           {"52", 52, 48, 12, 3, 16, 11},
    {"106", 106, 102, 24, 6, 17, 29},     {"242", 242, 234, 60, 9, 26, 58},
    {"484", 484, 468, 120, 12, 0, 0},     {"996", 996, 980, 240, 20, 0, 0},
    {"2x996", 1992, 1960, 492, 20, 0, 0},
};

// The tone plan of half a band; the other half is its mirror image. Each list ends with 0.
typedef struct {
    short starts[WS_TONES_2X996]
                [19];    // by size: the lowest subcarriers, as far as they are negative
    short pilots[3][37]; // up to 52 tones, up to 484, and for 996
} plan_t;

static const plan_t PLANS[] = {
    // 20 MHz
    {.starts = {{-121, -95, -68, -42, -16}, {-121, -68}, {-122}, {-122}},
     .pilots = {{10, 22, 36, 48, 62, 76, 90, 102, 116}, {22, 48, 90, 116}}},
    // 40 MHz
    {.starts = {{-243, -217, -189, -163, -136, -109, -83, -55, -29},
                {-243, -189, -109, -55},
                {-243, -109},
                {-244},
                {-244}},
     .pilots = {{10, 24, 36, 50, 64, 78, 90, 104, 116, 130, 144, 158, 170, 184, 198, 212, 224, 238},
                {10, 36, 78, 104, 144, 170, 212, 238}}},
    // 80 MHz
    {.starts = {{-499, -473, -445, -419, -392, -365, -339, -311, -285, -257, -231, -203, -177, -150,
                 -123, -97, -69, -43},
                {-499, -445, -365, -311, -257, -203, -123, -69},
                {-499, -365, -257, -123},
                {-500, -258},
                {-500},
                {-500}},
     .pilots = {{24,  38,  50,  64,  78,  92,  104, 118, 130, 144, 158, 172,
                 184, 198, 212, 226, 238, 252, 266, 280, 292, 306, 320, 334,
                 346, 360, 372, 386, 400, 414, 426, 440, 454, 468, 480, 494},
                {24, 50, 92, 118, 158, 184, 226, 252, 266, 292, 334, 360, 400, 426, 468, 494},
                {24, 92, 158, 226, 266, 334, 400, 468}}},
};

ws_wifi_ru_t ws_wifi_whole_band_ru(size_t bandwidth_mhz) {
    return (ws_wifi_ru_t){WS_TONES_242 + (unsigned)__builtin_ctzl(bandwidth_mhz / 20), 0};
}

static size_t rus_in_band(ws_wifi_ru_size_t size, size_t bandwidth_mhz) {
    static const size_t IN_80_MHZ[] = {36, 16, 8, 4, 2, 1};
    return IN_80_MHZ[size] * bandwidth_mhz / 80;
}

static bool is_pilot(const plan_t *plan, ws_wifi_ru_size_t size, int subcarrier) {
    for (const short *pilot = plan->pilots[(size >= WS_TONES_106) + (size >= WS_TONES_996)]; *pilot;
         pilot++)
        if (*pilot == abs(subcarrier))
            return true;
    return false;
}

static void tones_up_to_80_mhz(ws_wifi_ru_t ru, size_t bandwidth_mhz, int shift, ws_tone_t *tones) {
    const plan_t *plan = &PLANS[bandwidth_mhz / 40];
    const int count = (int)ws_wifi_ru_formats[ru.size].tones;
    const size_t mirror = rus_in_band(ru.size, bandwidth_mhz) - 1 - ru.position;
    const int start = ru.position <= mirror ? plan->starts[ru.size][ru.position]
                                            : 1 - count - plan->starts[ru.size][mirror];
    for (int i = 0; i < count; i++) {
        // An RU at the band's centre is split by the null tones around the carrier.
        const bool is_past_gap = ru.position == mirror && 2 * i >= count;
        const int subcarrier = is_past_gap ? -start - (count - 1 - i) : start + i;
        tones[i] = (ws_tone_t){subcarrier + shift, is_pilot(plan, ru.size, subcarrier)};
    }
}

void ws_wifi_ru_tones(ws_wifi_ru_t ru, size_t bandwidth_mhz, ws_tone_t *tones) {
    enum { HALF_SHIFT = 512 }; // 160 MHz is the plan of 80 MHz twice
    if (bandwidth_mhz < 160) {
        tones_up_to_80_mhz(ru, bandwidth_mhz, 0, tones);
    } else if (ru.size == WS_TONES_2X996) {
        const ws_wifi_ru_t half = {WS_TONES_996, 0};
        tones_up_to_80_mhz(half, 80, -HALF_SHIFT, tones);
        tones_up_to_80_mhz(half, 80, HALF_SHIFT, tones + ws_wifi_ru_formats[half.size].tones);
    } else {
        const size_t in_half = rus_in_band(ru.size, 80);
        tones_up_to_80_mhz((ws_wifi_ru_t){ru.size, ru.position % in_half}, 80,
                           ru.position < in_half ? -HALF_SHIFT : HALF_SHIFT, tones);
    }
}
