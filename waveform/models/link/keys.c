#include "waveform/models/link/keys.h"

#include <string.h>

static const ws_param_t OWN_KEYS[WS_LINK_OWN_KEYS] = {
    [WS_LINK_CHANNEL] = {.name = "channel",
                         WS_CHOICES("awgn", "rayleigh", "rician"),
                         .default_text = "awgn",
                         .help = "fading is drawn for each symbol and known to the receiver"},
    [WS_LINK_K_FACTOR_DB] = {.name = "k_factor_db",
                             .type = WS_PARAM_REAL,
                             .unit = "dB",
                             .min = -50,
                             .max = 50,
                             .default_text = "6",
                             .help = "direct over scattered power",
                             .needs = "channel",
                             .needs_choices = 1 << WS_LINK_RICIAN},
    [WS_LINK_EBN0_DB] =
        {.name = "ebn0_db",
         .type = WS_PARAM_REAL,
         .unit = "dB",
         .min = -50,
         .max = 100,
         .default_help = "from esn0_db",
         .help = "energy per information bit over noise density; tails are charged to it",
         .instead_of = "esn0_db",
         .is_curve_axis = true},
    [WS_LINK_ESN0_DB] = {.name = "esn0_db",
                         .type = WS_PARAM_REAL,
                         .unit = "dB",
                         .min = -50,
                         .max = 100,
                         .default_help = "from ebn0_db",
                         .help = "energy per symbol over noise density",
                         .instead_of = "ebn0_db",
                         .is_curve_axis = true},
    [WS_LINK_BLOCK_FRAMES] = {.name = "block_frames",
                              .type = WS_PARAM_INTEGER,
                              .min = 1,
                              .max = 1e7,
                              .default_help = "about 10 ms of work",
                              .help = "frames in a block; multiples of 32 are fastest"},
};

void ws_link_describe_keys(ws_model_t *model) {
    static ws_param_t keys[WS_MAX_CODING_KEYS + WS_LINK_OWN_KEYS];
    static uint32_t late_choices[WS_MAX_CODING_KEYS + WS_LINK_OWN_KEYS];
    static uint32_t late_values[WS_MAX_CODING_KEYS + WS_LINK_OWN_KEYS];
    memcpy(keys, ws_coding_keys(), ws_coding_key_count() * sizeof keys[0]);
    memcpy(keys + ws_coding_key_count(), OWN_KEYS, sizeof OWN_KEYS);
    for (size_t key = 0; key < ws_coding_key_count(); key++) {
        late_choices[key] = ws_coding_late_choices(key);
        late_values[key] = ws_coding_late_values(key);
    }
    model->params = keys;
    model->param_count = ws_link_key(WS_LINK_OWN_KEYS);
    model->late_choices = late_choices;
    model->late_values = late_values;
}
