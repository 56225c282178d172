// What the transmitter knows of the channel: periodic reports that arrive late, and the precoders
// that it uses.
#pragma once

#include "waveform/model.h"
#include "waveform/models/nr/adaptation.h"

typedef struct ws_nr_reports ws_nr_reports_t;

// Creates the reports on this fading. With link adaptation they go to `adaptation` too, which is
// otherwise NULL. All three must outlive them.
ws_nr_reports_t *ws_nr_reports_new(const ws_nr_config_t *config, ws_fading_t *fading,
                                   ws_nr_adaptation_t *adaptation);

// Frees them. It takes NULL.
void ws_nr_reports_destroy(ws_nr_reports_t *reports);

// Starts a block, which must last as long as its slots are sent.
void ws_nr_reports_start(ws_nr_reports_t *reports, const ws_block_t *block);

// Takes in the latest report that has arrived by this slot.
void ws_nr_reports_advance(ws_nr_reports_t *reports, uint64_t slot);

// Returns the precoding of the next slot, which lasts until the next call.
ws_precoding_t ws_nr_reports_precoding(ws_nr_reports_t *reports, size_t layers);
