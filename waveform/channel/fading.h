// A multipath channel between two antenna arrays: taps at fixed delays, whose gains change with
// time. It is a tapped delay line (TDL) or a clustered delay line (CDL) of 3GPP TR 38.901 clause
// 7.7, a profile of the conformance tests, or the user's own profile.
//
//     ws_fading_t *fading = ws_fading_new(&config, error);
//     ws_fading_draw(fading, &stream);           // a new realisation
//     ws_fading_gains(fading, time_s, re, im);   // at any times, in any order
//
// Over the realisations and the pairs of antennas, the taps' powers add up to 1. An object serves
// one thread.
#pragma once

#include "common/attachment.h"
#include "seedtable/stream.h"

typedef enum {
    WS_FADING_AWGN, // one tap with a constant matrix
    WS_FADING_TDLA30,
    WS_FADING_TDLB100,
    WS_FADING_TDLC300,
    WS_FADING_TDLD30,
    WS_FADING_TDL_A,
    WS_FADING_TDL_B,
    WS_FADING_TDL_C,
    WS_FADING_TDL_D,
    WS_FADING_TDL_E,
    WS_FADING_CDL_A,
    WS_FADING_CDL_B,
    WS_FADING_CDL_C,
    WS_FADING_CDL_D,
    WS_FADING_CDL_E,
    WS_FADING_OWN,
} ws_fading_model_t;

// The antenna correlations of TS 38.101-4 Annex B.2.3.1, and on the uplink of TS 38.104 Annex G.
typedef enum {
    WS_CORRELATION_LOW,
    WS_CORRELATION_MEDIUM,
    WS_CORRELATION_MEDIUM_A,
    WS_CORRELATION_MEDIUM_B,
    WS_CORRELATION_MEDIUM_C,
    WS_CORRELATION_HIGH,
} ws_correlation_t;

// The names of the above, such as "tdl-a" and "medium-a", in their order and ending with NULL.
extern const char *const ws_fading_model_names[];
extern const char *const ws_correlation_names[];

enum { WS_MAX_FADING_ANTENNAS = 32, WS_MAX_FADING_TAPS = 64 };

// The format of a CSV file with the user's own delay profile, for a key of type WS_PARAM_FILE.
extern const ws_file_format_t ws_delay_profile_format;

// Start from zero. A field that does not apply to the model is ignored.
typedef struct {
    ws_fading_model_t model;
    ws_attachment_t *own_profile; // for WS_FADING_OWN
    double delay_spread_ns;       // the rms value, for TDL-A to E and CDL-A to E
    double doppler_hz;            // the largest shift
    size_t tx_antennas, rx_antennas;
    bool is_uplink;               // the UE transmits, and the base station receives
    ws_correlation_t correlation; // for all but AWGN and CDL
    // For CDL, the rows of the base station's panel; 0 stands for 1. Its antennas are numbered as
    // the ports of TS 38.214 clause 5.2.2.2.1: by polarisation, within that by column, then by row.
    size_t panel_rows;
} ws_fading_config_t;

typedef struct ws_fading ws_fading_t;

// Refuses a configuration that ws_fading_new would refuse, and is quick. If it passes, it sets
// `longest_delay_s` to the delay of the last tap.
bool ws_fading_check(const ws_fading_config_t *config, double *longest_delay_s, ws_error_t *error);

// Creates a channel, which has no realisation until one is drawn. Returns NULL on failure.
ws_fading_t *ws_fading_new(const ws_fading_config_t *config, ws_error_t *error);

// Frees the channel, which may be NULL.
void ws_fading_destroy(ws_fading_t *fading);

// Returns the number of taps.
size_t ws_fading_taps(const ws_fading_t *fading);

// Returns the delay of a tap. The delays rise with the taps' numbers, and no two are equal.
double ws_fading_delay_s(const ws_fading_t *fading, size_t tap);

// Draws a realisation that is independent of the earlier ones. What it takes from the stream
// depends on neither doppler_hz nor delay_spread_ns.
void ws_fading_draw(ws_fading_t *fading, ws_stream_t *stream);

// Writes the gains at a time from -100 to 100 s. That of a tap from transmit antenna t to receive
// antenna r is at index (t * rx_antennas + r) * taps + tap.
void ws_fading_gains(ws_fading_t *fading, double time_s, float *re, float *im);
