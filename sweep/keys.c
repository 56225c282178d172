#include "sweep/keys.h"

#include "common/memory.h"
#include "sweep/figures/batches.h"

#include <math.h>

enum {
    DEFAULT_FRAME_ERRORS = 100,
    DEFAULT_MAX_FRAMES = 10000000,
    // A model that ends on a figure of its own seeks no rare errors, and its frames are costly.
    DEFAULT_MAX_FRAMES_WITH_STOP_FIGURE = 1000000,
};

// Keeps the count of bits, at a million a frame, within SQLite's integers.
#define COUNT(least) .type = WS_PARAM_INTEGER, .min = (least), .max = 1e12
#define RATE .type = WS_PARAM_REAL, .min = 0, .max = 1

const ws_param_t ws_sweep_keys[WS_SWEEP_KEY_COUNT] = {
    [WS_KEY_MODEL] = {.name = "model",
                      .type = WS_PARAM_TEXT,
                      .default_text = "link",
                      .help = "what to simulate: a built-in model, or your own FILE.py or FILE.so"},
    [WS_KEY_SEED] = {.name = "seed",
                     .type = WS_PARAM_INTEGER,
                     .min = 0,
                     .max = 0x1p63,
                     .default_text = "1",
                     .help = "which random numbers to use; all points of a seed share them"},
    [WS_KEY_MAX_WORKERS] = {.name = "max_workers",
                            .type = WS_PARAM_INTEGER,
                            .min = 1,
                            .max = 1e6,
                            .default_help = "no limit",
                            .help = "the most workers that the sweep uses at once"},
    [WS_KEY_MIN_FRAME_ERRORS] =
        {.name = "min_frame_errors",
         COUNT(0),
         .default_help =
             "100, if no other condition is given and the model has no stop rule of its own",
         .help = "go on until there are this many frame errors"},
    [WS_KEY_MIN_BIT_ERRORS] = {.name = "min_bit_errors",
                               COUNT(0),
                               .help = "go on until there are this many bit errors"},
    [WS_KEY_MIN_FRAMES] = {.name = "min_frames",
                           COUNT(0),
                           .help = "go on until there are this many frames"},
    [WS_KEY_PRECISION] = {.name = "precision",
                          .type = WS_PARAM_REAL,
                          .min = 1e-6,
                          .max = 1,
                          .help = "go on until the FER and BER intervals, or those of "
                                  "precision_of, have this relative half-width"},
    [WS_KEY_MAX_FRAMES] = {.name = "max_frames",
                           COUNT(1),
                           .default_help =
                               "1e7 or the model's own, or frames or min_frames if that is more",
                           .help = "end a point here, regardless"},
    [WS_KEY_FRAMES] = {.name = "frames",
                       COUNT(1),
                       .help = "run this many frames, whatever the errors"},
    [WS_KEY_STOP_BELOW_FER] = {.name = "stop_below_fer",
                               RATE,
                               .help = "after a point with a lower FER, skip the higher SNRs; an "
                                       "automatic curve ends at 1e-3"},
    [WS_KEY_STOP_BELOW_BER] = {.name = "stop_below_ber",
                               RATE,
                               .help = "after a point with a lower BER, skip the higher SNRs"},
    [WS_KEY_PRECISION_OF] = {.name = "precision_of",
                             .type = WS_PARAM_TEXT,
                             .default_help = "the FER and the BER, or the model's own",
                             .help =
                                 "up to 4 export columns that precision is about, such as goodput; "
                                 "precision is then 0.01 by default, or 0.1 for error rates"},
    [WS_KEY_MAX_REPLICAS] =
        {.name = "max_replicas",
         .type = WS_PARAM_INTEGER,
         .min = 2,
         .max = 1e5,
         .default_text = "256",
         .help = "end a point of a coupled model here, even if precision_of is not precise yet"},
    [WS_KEY_TARGET] = {.name = "target",
                       .type = WS_PARAM_REAL,
                       .min = -INFINITY,
                       .max = INFINITY,
                       .help = "up to 16 values of target_of: find the SNR that each curve needs "
                               "for them, by a search if the SNR is auto or left out"},
    [WS_KEY_TARGET_OF] = {.name = "target_of",
                          .type = WS_PARAM_TEXT,
                          .default_text = "fer",
                          .help = "the export column that the targets are about"},
    [WS_KEY_TOLERANCE_DB] = {.name = "tolerance_db",
                             .type = WS_PARAM_REAL,
                             .min = 1e-12,
                             .max = 1e12,
                             .default_help = "0.05",
                             .help = "search until the 95 % interval of each threshold reaches no "
                                     "further than this to either side"},
    [WS_KEY_PAIRED] =
        {.name = "paired",
         WS_CHOICES("off", "on"),
         .default_text = "off",
         .help =
             "give all variants the same blocks, and so the same noise, for 'wavesweep compare'"},
};

bool ws_stops_on_model_figure(const ws_params_t *keys, const ws_model_t *model) {
    static const size_t OTHERS[] = {WS_KEY_FRAMES, WS_KEY_MIN_FRAME_ERRORS, WS_KEY_MIN_BIT_ERRORS,
                                    WS_KEY_PRECISION_OF};
    for (size_t i = 0; i < WS_COUNT_OF(OTHERS); i++)
        if (ws_params_is_set(keys, OTHERS[i]))
            return false;
    return model->stop_figure != NULL;
}

uint64_t ws_default_max_frames(const ws_model_t *model) {
    return model->stop_figure ? DEFAULT_MAX_FRAMES_WITH_STOP_FIGURE : DEFAULT_MAX_FRAMES;
}

ws_stop_rule_t ws_stop_rule_of(const ws_params_t *keys, const ws_model_t *model) {
    ws_stop_rule_t rule = {
        .min_frame_errors = (uint64_t)ws_params_integer(keys, WS_KEY_MIN_FRAME_ERRORS),
        .min_bit_errors = (uint64_t)ws_params_integer(keys, WS_KEY_MIN_BIT_ERRORS),
        .min_frames = (uint64_t)ws_params_integer(keys, WS_KEY_MIN_FRAMES),
        .precision = ws_params_real(keys, WS_KEY_PRECISION),
        .frames = (uint64_t)ws_params_integer(keys, WS_KEY_FRAMES),
        .max_frames = (uint64_t)ws_params_integer(keys, WS_KEY_MAX_FRAMES),
        .stop_below_fer = ws_params_real(keys, WS_KEY_STOP_BELOW_FER),
        .stop_below_ber = ws_params_real(keys, WS_KEY_STOP_BELOW_BER),
    };
    bool has_condition =
        ws_params_is_set(keys, WS_KEY_PRECISION_OF) || ws_stops_on_model_figure(keys, model);
    for (size_t key = WS_KEY_MIN_FRAME_ERRORS; key <= WS_KEY_PRECISION; key++)
        has_condition |= ws_params_is_set(keys, key);
    if (!has_condition)
        rule.min_frame_errors = DEFAULT_FRAME_ERRORS;
    if (rule.max_frames == 0)
        rule.max_frames =
            WS_MAX(WS_MAX(rule.frames, rule.min_frames), ws_default_max_frames(model));
    if (ws_has_correlated_frames(model) && rule.frames == 0)
        rule.min_blocks = WS_LEAST_SPREAD_BLOCKS;
    return rule;
}
