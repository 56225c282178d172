#include "waveform/models/link/keys.h"

#include "waveform/dsp/amplifier.h"

#include <string.h>

#define OF_CHANNELS(choices) .needs = "channel", .needs_choices = (choices)
#define OF_AMPLIFIERS(choices)                                                                     \
    .is_optional_column = true, .needs = "amplifier", .needs_choices = (choices)

enum {
    FADING = 1 << WS_LINK_RAYLEIGH | 1 << WS_LINK_RICIAN,
    WITH_SNR = 1 << WS_LINK_AWGN | FADING,
    ANY_AMPLIFIER = 1 << WS_SALEH | 1 << WS_RAPP,
};

static const ws_param_t OWN_KEYS[WS_LINK_OWN_KEYS] = {
    [WS_LINK_CHANNEL] = {.name = "channel",
                         WS_CHOICES("awgn", "rayleigh", "rician", "bsc", "bec"),
                         .default_text = "awgn",
                         .help =
                             "the receiver knows any fading; bsc flips bits, and bec erases them"},
    [WS_LINK_K_FACTOR_DB] = {.name = "k_factor_db",
                             .type = WS_PARAM_REAL,
                             .unit = "dB",
                             .min = -50,
                             .max = 50,
                             .default_text = "6",
                             .help = "direct over scattered power",
                             OF_CHANNELS(1 << WS_LINK_RICIAN)},
    [WS_LINK_FADING_SYMBOLS] = {.name = "fading_symbols",
                                .is_optional_column = true,
                                .type = WS_PARAM_INTEGER,
                                .max = 1e6,
                                .default_help = "1",
                                .help =
                                    "how many symbols share one fade; 0 stands for the whole frame",
                                OF_CHANNELS(FADING)},
    [WS_LINK_AMPLIFIER] = {.name = "amplifier",
                           .is_optional_column = true,
                           WS_CHOICES("none", "saleh", "rapp"),
                           .default_help = "none",
                           .help =
                               "a travelling-wave tube or a solid-state amplifier, on each symbol",
                           OF_CHANNELS(WITH_SNR)},
    [WS_LINK_BACKOFF_DB] = {WS_BACKOFF_KEY, .default_text = "3", OF_AMPLIFIERS(ANY_AMPLIFIER)},
    [WS_LINK_OUTPUT_BACKOFF_DB] = {.name = "output_backoff_db",
                                   .type = WS_PARAM_REAL,
                                   .unit = "dB",
                                   .max = 100,
                                   .default_help = "from backoff_db",
                                   .help =
                                       "saturated over mean output power; if given, it must fit",
                                   OF_AMPLIFIERS(ANY_AMPLIFIER)},
    [WS_LINK_SALEH_COEFFICIENTS] =
        {.name = "saleh_coefficients",
         .type = WS_PARAM_NUMBERS,
         .min = -1000,
         .max = 1000,
         .default_text = "2.1587/1.1517/4.0033/9.104",
         .help = "alpha and beta of the amplitude, then those of the phase in radians",
         OF_AMPLIFIERS(1 << WS_SALEH)},
    [WS_LINK_RAPP_SMOOTHNESS] = {WS_RAPP_SMOOTHNESS_KEY, OF_AMPLIFIERS(1 << WS_RAPP)},
    [WS_LINK_RECEIVER_POINTS] =
        {.name = "receiver_points",
         WS_CHOICES("nominal", "distorted"),
         .default_text = "nominal",
         .help = "what it demaps against, once it has removed the mean gain and rotation",
         OF_AMPLIFIERS(ANY_AMPLIFIER)},
    [WS_LINK_SNR_REFERENCE] =
        {.name = "snr_reference",
         WS_CHOICES("output", "saturation", "linear"),
         .default_text = "output",
         .help = "the power of Es and Eb: the mean output, its peak, or that without compression",
         OF_AMPLIFIERS(ANY_AMPLIFIER)},
    [WS_LINK_PHASE_NOISE_DEG] =
        {.name = "phase_noise_deg",
         .is_optional_column = true,
         .type = WS_PARAM_REAL,
         .unit = "degrees",
         .max = 180,
         .default_help = "0",
         .help = "RMS of a Gaussian phase error in each symbol, unknown to the receiver",
         OF_CHANNELS(WITH_SNR)},
    [WS_LINK_EBN0_DB] =
        {.name = "ebn0_db",
         .type = WS_PARAM_REAL,
         .unit = "dB",
         .min = -50,
         .max = 100,
         .default_help = "from esn0_db",
         .help = "energy per information bit over noise density; tails are charged to it",
         .instead_of = "esn0_db",
         .is_curve_axis = true,
         OF_CHANNELS(WITH_SNR)},
    [WS_LINK_ESN0_DB] = {.name = "esn0_db",
                         .type = WS_PARAM_REAL,
                         .unit = "dB",
                         .min = -50,
                         .max = 100,
                         .default_help = "from ebn0_db",
                         .help = "energy per symbol over noise density",
                         .instead_of = "ebn0_db",
                         .is_curve_axis = true,
                         OF_CHANNELS(WITH_SNR)},
    [WS_LINK_CROSSOVER] = {.name = "crossover",
                           .is_optional_column = true,
                           .type = WS_PARAM_REAL,
                           .max = 0.5,
                           .help = "the probability that a bit is flipped",
                           .is_curve_axis = true,
                           OF_CHANNELS(1 << WS_LINK_BSC)},
    [WS_LINK_ERASURE] = {.name = "erasure",
                         .is_optional_column = true,
                         .type = WS_PARAM_REAL,
                         .max = 1,
                         .help = "the probability that a bit is erased",
                         .is_curve_axis = true,
                         OF_CHANNELS(1 << WS_LINK_BEC)},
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
    for (size_t key = 0; key < ws_link_key(WS_LINK_OWN_KEYS); key++)
        if (keys[key].is_optional_column)
            late_values[key] = WS_LATE_KEY;
    model->params = keys;
    model->param_count = ws_link_key(WS_LINK_OWN_KEYS);
    model->late_choices = late_choices;
    model->late_values = late_values;
}
