// A multipath channel as OFDM sees it when nothing spills over between symbols or subcarriers: one
// matrix for each resource element. An object serves one thread.
#pragma once

#include "waveform/channel/fading.h"
#include "waveform/ofdm/slot.h"

typedef struct {
    ws_fading_t *fading; // which must outlive the channel; the caller draws its realisations
    size_t tx_antennas, rx_antennas;
    double doppler_hz; // that of the fading
    // Subcarrier k lies k * spacing_hz above `first_hz`, which counts from the carrier.
    size_t subcarriers;
    double first_hz, spacing_hz;
    // What the transmitter adds to the fading.
    double gain_db, delay_s, frequency_offset_hz;
} ws_subcarrier_config_t;

typedef struct ws_subcarrier_channel ws_subcarrier_channel_t;

// Creates a channel.
ws_subcarrier_channel_t *ws_subcarrier_channel_new(const ws_subcarrier_config_t *config);

// Frees the channel, which may be NULL.
void ws_subcarrier_channel_destroy(ws_subcarrier_channel_t *channel);

// Writes the matrix from the transmit to the receive antennas at one time.
void ws_subcarrier_channel_at(ws_subcarrier_channel_t *channel, double time_s, ws_planes_t matrix);

// Returns the response with this precoding, over the slot that starts at this time. It lasts until
// the next call.
const ws_response_t *ws_subcarrier_channel_slot(ws_subcarrier_channel_t *channel, double start_s,
                                                const ws_precoding_t *precoding);

// Sends these symbols of a grid of layers through the latest response. It writes what arrives to a
// grid of receive antennas, or adds it.
void ws_subcarrier_channel_send(ws_subcarrier_channel_t *channel, ws_planes_t sent,
                                ws_symbol_span_t symbols, bool adds, ws_planes_t received);
