// The model `is95`: its parameters, their defaults and its figures.
#include "common/exact_math.h"
#include "common/interval.h"
#include "common/memory.h"
#include "common/text.h"
#include "waveform/models/is95/filter.h"
#include "waveform/models/is95/traffic.h"

#include <math.h>

enum {
    BIT_RATE,
    OVERSAMPLE,
    POWER_CONTROL,
    USERS,
    PILOT_DB,
    CHANNEL,
    DELAYS_US,
    GAINS_DB,
    FINGERS,
    SPEED_KMH,
    CARRIER_MHZ,
    EBN0_DB,
    BLOCK_FRAMES,
    PARAM_COUNT
};

enum { POWER_CONTROL_ON, POWER_CONTROL_OFF };
enum { CHANNEL_AWGN, CHANNEL_RAYLEIGH };

_Static_assert((int)WS_MAX_NUMBERS <= (int)WS_IS95_MAX_PATHS, "every listed path has room");

static const double FRAMES_PER_SECOND = 50;
static const double LIGHT_KMH = 299792458 * 3.6;

#define NEEDS_FADING .needs = "channel", .needs_choices = 1 << CHANNEL_RAYLEIGH

static const ws_param_t PARAMS[PARAM_COUNT] = {
    [BIT_RATE] = {.name = "bit_rate",
                  WS_CHOICES("9600", "4800", "2400", "1200"),
                  .unit = "bit/s",
                  .default_text = "9600",
                  .help = "rate of the observed user; the receiver knows it"},
    [OVERSAMPLE] = {.name = "oversample",
                    .type = WS_PARAM_INTEGER,
                    .min = 2,
                    .max = WS_IS95_MAX_OVERSAMPLE,
                    .default_text = "4",
                    .help = "samples a chip; the standard gives its filter at 4"},
    [POWER_CONTROL] = {.name = "power_control",
                       WS_CHOICES("on", "off"),
                       .default_text = "on",
                       .help = "whether power control bits puncture 32 of a frame's 384 symbols"},
    [USERS] = {.name = "users",
               .type = WS_PARAM_INTEGER,
               .min = 1,
               .max = WS_IS95_MAX_USERS,
               .default_text = "1",
               .help = "traffic channels: the observed one, and others at full rate"},
    [PILOT_DB] = {.name = "pilot_db",
                  .type = WS_PARAM_REAL,
                  .unit = "dB",
                  .min = -100,
                  .max = 30,
                  .default_text = "7",
                  .help = "power of the pilot over that of a full-rate traffic channel"},
    [CHANNEL] = {.name = "channel",
                 WS_CHOICES("awgn", "rayleigh"),
                 .default_text = "awgn",
                 .help = "rayleigh is multipath fading, with a RAKE that knows the paths"},
    [DELAYS_US] = {.name = "delays_us",
                   .type = WS_PARAM_NUMBERS,
                   .unit = "microseconds",
                   .min = 0,
                   .max = WS_IS95_MAX_DELAY_US,
                   .default_text = "0/2/14.5",
                   .help = "delay of each path; rounded to a sample",
                   NEEDS_FADING},
    [GAINS_DB] = {.name = "gains_db",
                  .type = WS_PARAM_NUMBERS,
                  .unit = "dB",
                  .min = -60,
                  .max = 60,
                  .default_help = "0 for each path",
                  .help = "mean power of each path; their sum is scaled to 1",
                  NEEDS_FADING},
    [FINGERS] = {.name = "fingers",
                 .type = WS_PARAM_INTEGER,
                 .min = 1,
                 .max = WS_IS95_MAX_PATHS,
                 .default_help = "one for each path",
                 .help = "RAKE fingers, on the paths of highest mean power",
                 NEEDS_FADING},
    [SPEED_KMH] = {.name = "speed_kmh",
                   .type = WS_PARAM_REAL,
                   .unit = "km/h",
                   .min = 0,
                   .max = 500,
                   .default_text = "100",
                   .help = "speed of the receiver",
                   NEEDS_FADING},
    [CARRIER_MHZ] = {.name = "carrier_mhz",
                     .type = WS_PARAM_REAL,
                     .unit = "MHz",
                     .min = 400,
                     .max = 2200,
                     .default_text = "880",
                     .help = "carrier frequency, for the Doppler shift",
                     NEEDS_FADING},
    [EBN0_DB] = {.name = "ebn0_db",
                 .type = WS_PARAM_REAL,
                 .unit = "dB",
                 .min = -50,
                 .max = 100,
                 .help = "the user's mean power over bit_rate, over the thermal noise density",
                 .is_curve_axis = true},
    [BLOCK_FRAMES] = {.name = "block_frames",
                      .type = WS_PARAM_INTEGER,
                      .min = 1,
                      .max = 1e5,
                      .default_text = "32",
                      .help = "frames in a block"},
};

static const ws_is95_format_t *format_of(const ws_params_t *params) {
    return &ws_is95_formats[ws_params_integer(params, BIT_RATE)];
}

static bool is_fading(const ws_params_t *params) {
    return ws_params_integer(params, CHANNEL) == CHANNEL_RAYLEIGH;
}

static bool resolve_paths(ws_params_t *params, ws_error_t *error) {
    double numbers[WS_MAX_NUMBERS];
    const size_t paths = ws_params_numbers(params, DELAYS_US, numbers);
    if (!ws_params_is_set(params, GAINS_DB)) {
        char equal[2 * WS_MAX_NUMBERS] = "0";
        for (size_t path = 1; path < paths; path++)
            ws_text_append(equal, sizeof equal, "/0");
        ws_params_set_text(params, GAINS_DB, equal);
    }
    if (ws_params_numbers(params, GAINS_DB, numbers) != paths)
        return ws_fail_key(error, "gains_db",
                           "gains_db = %s does not fit delays_us = %s; give a gain for each path",
                           ws_params_text(params, GAINS_DB), ws_params_text(params, DELAYS_US));
    if (!ws_params_is_set(params, FINGERS))
        ws_params_set_integer(params, FINGERS, (int64_t)paths);
    if ((size_t)ws_params_integer(params, FINGERS) > paths)
        return ws_fail_key(error, "fingers",
                           "fingers cannot be %s; it takes at most %zu, the paths in delays_us",
                           ws_params_text(params, FINGERS), paths);
    return true;
}

static bool resolve(ws_params_t *params, ws_shape_t *shape, ws_error_t *error) {
    if (!ws_params_is_set(params, EBN0_DB))
        return ws_fail(error, "model is95 needs ebn0_db, such as ebn0_db=1:0.5:4");
    shape->block_frames = (uint64_t)ws_params_integer(params, BLOCK_FRAMES);
    shape->burst_bits = format_of(params)->info_bits;
    return !is_fading(params) || resolve_paths(params, error);
}

// Sorts the paths by falling power, since the RAKE's fingers take the first ones.
static void read_paths(const ws_params_t *params, ws_is95_air_config_t *air) {
    double delays_us[WS_MAX_NUMBERS], gains_db[WS_MAX_NUMBERS], total_power = 0;
    air->path_count = ws_params_numbers(params, DELAYS_US, delays_us);
    ws_params_numbers(params, GAINS_DB, gains_db);
    for (size_t path = 0; path < air->path_count; path++)
        total_power += ws_from_db(gains_db[path]);
    for (size_t path = 0; path < air->path_count; path++) {
        const double power = ws_from_db(gains_db[path]) / total_power;
        size_t rank = path;
        for (; rank > 0 && air->paths[rank - 1].power < power; rank--)
            air->paths[rank] = air->paths[rank - 1];
        air->paths[rank] = (ws_is95_path_t){delays_us[path], power};
    }
    air->fingers = (size_t)ws_params_integer(params, FINGERS);
    air->doppler_hz =
        ws_params_real(params, SPEED_KMH) / LIGHT_KMH * ws_params_real(params, CARRIER_MHZ) * 1e6;
}

static void *prepare(const ws_params_t *params, ws_error_t *error) {
    (void)error;
    const double bit_energy = 2.0 * WS_IS95_CHIP_RATE_HZ / WS_IS95_FULL_RATE_BPS;
    ws_is95_config_t config = {
        .format = format_of(params),
        .has_power_control = ws_params_integer(params, POWER_CONTROL) == POWER_CONTROL_ON,
        .block_frames = (uint64_t)ws_params_integer(params, BLOCK_FRAMES),
        .air = {.oversample = (size_t)ws_params_integer(params, OVERSAMPLE),
                .users = (size_t)ws_params_integer(params, USERS),
                .pilot_amplitude = sqrt(ws_from_db(ws_params_real(params, PILOT_DB))),
                .noise_power = bit_energy / ws_from_db(ws_params_real(params, EBN0_DB)),
                .is_fading = is_fading(params),
                .paths = {{.delay_us = 0, .power = 1}},
                .path_count = 1,
                .fingers = 1},
    };
    if (is_fading(params))
        read_paths(params, &config.air);
    return ws_is95_traffic_new(&config);
}

static void release(void *prepared) {
    ws_is95_traffic_destroy(prepared);
}

static bool run_block(void *prepared, const ws_block_t *block, ws_error_t *error) {
    (void)error;
    ws_is95_traffic_run(prepared, block);
    return true;
}

static const ws_field_t FIELDS[] = {{.name = "crc_failures", .type = WS_FIELD_COUNTER},
                                    {.name = "undetected_errors", .type = WS_FIELD_COUNTER}};

static const char *const FIGURES[] = {"goodput_bps", "goodput_bps_low", "goodput_bps_high",
                                      "crc_failures", "undetected_errors"};

static ws_throughput_t throughput(const ws_params_t *params) {
    return (ws_throughput_t){.figure = "goodput_bps",
                             .peak = FRAMES_PER_SECOND * (double)format_of(params)->info_bits};
}

static void report(const ws_params_t *params, const ws_cell_t *tally, double *figures) {
    figures = ws_interval_put(figures, ws_goodput_interval(tally, throughput(params).peak));
    *figures++ = (double)tally[WS_IS95_CRC_FAILURES].count;
    *figures = (double)tally[WS_IS95_UNDETECTED_ERRORS].count;
}

static const char *const PROBES[] = {"channel=rayleigh\nusers=9\nebn0_db=-3\nblock_frames=2", NULL};

const ws_model_t ws_is95_model = {
    .name = "is95",
    .help = "the IS-95 forward traffic channel at chip level",
    .revision = 1,
    .probes = PROBES,
    .known_answer = "accb4b8c07010c639533cc92474944d8",
    .params = PARAMS,
    .param_count = PARAM_COUNT,
    .layout = {.fields = FIELDS, .field_count = WS_COUNT_OF(FIELDS)},
    .figures = FIGURES,
    .figure_count = WS_COUNT_OF(FIGURES),
    .report = report,
    .resolve = resolve,
    .prepare = prepare,
    .release = release,
    .run_block = run_block,
    .throughput = throughput,
};
