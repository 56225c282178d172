// The observed user's traffic channel: random frames through coding, long-code scrambling and
// power-control puncturing, over the air and back, with the errors counted.
#pragma once

#include "waveform/model.h"
#include "waveform/models/is95/air.h"
#include "waveform/models/is95/frame.h"

// The model's own cells in a tally.
enum { WS_IS95_CRC_FAILURES = WS_STANDARD_CELLS, WS_IS95_UNDETECTED_ERRORS };

typedef struct {
    const ws_is95_format_t *format;
    bool has_power_control;
    uint64_t block_frames;
    ws_is95_air_config_t air;
} ws_is95_config_t;

typedef struct ws_is95_traffic ws_is95_traffic_t;

// Creates the whole chain for one thread.
ws_is95_traffic_t *ws_is95_traffic_new(const ws_is95_config_t *config);

// Destroys the chain.
void ws_is95_traffic_destroy(ws_is95_traffic_t *traffic);

// Simulates the frames of a block, and adds them to its tally.
void ws_is95_traffic_run(ws_is95_traffic_t *traffic, const ws_block_t *block);
