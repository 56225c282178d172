#include "waveform/models/nr/simulator.h"

#include "common/memory.h"
#include "waveform/models/nr/air.h"
#include "waveform/models/nr/reports.h"
#include "waveform/models/nr/tally.h"

#include <stdlib.h>

// The cell is number 0. This RNTI puts the PT-RS in the allocation's first PRB.
enum { RNTI = 12, WORD_BITS = 32 };

typedef struct {
    ws_sch_process_t *coding;
    ws_nr_choice_t choice;
    size_t transmissions; // that its transport block has had; 0 if it has none
    size_t payload_bits;
    bool is_counted;
} process_t;

// The processes that take the slots of one kind in turn.
typedef struct {
    process_t *processes;
    size_t count, next;
    size_t peak_bits;
} ring_t;

struct ws_nr_simulator {
    ws_nr_config_t config;
    ws_nr_period_t period;
    ws_sch_t *sch;
    ws_transmitter_t *transmitter;
    ws_nr_air_t *air;
    ws_receiver_t *receiver;
    ws_nr_reports_t *reports;
    ws_nr_adaptation_t adaptation;
    process_t processes[WS_NR_MAX_PROCESSES];
    ring_t rings[WS_SLOT_KINDS];
    uint32_t *payload;
    size_t payload_words;
    ws_sch_transmission_t bits;

    const ws_block_t *block;
    ws_stream_t data;
    size_t busy_processes;
    uint64_t delivered_bits, peak_bits; // in the slots that count, and the most that they can carry
};

// A block is sent again in a slot of the size that it was made for.
static void form_rings(ws_nr_simulator_t *self) {
    const size_t count = self->config.processes, special = self->period.of_kind[WS_SPECIAL_SLOT];
    const size_t slots = self->period.of_kind[WS_FULL_SLOT] + special;
    const size_t share = (2 * count * special + slots) / (2 * slots);
    const size_t of_special = special ? WS_MIN(WS_MAX(share, 1), count - 1) : 0;
    self->rings[WS_FULL_SLOT] = (ring_t){self->processes, .count = count - of_special};
    self->rings[WS_SPECIAL_SLOT] =
        (ring_t){self->processes + count - of_special, .count = of_special};
    for (ws_slot_kind_t kind = 0; kind < WS_SLOT_KINDS; kind++) {
        ring_t *ring = &self->rings[kind];
        ring->peak_bits = ring->count ? ws_nr_peak_bits(&self->config, kind) : 0;
        self->payload_words = WS_MAX(self->payload_words, WS_DIVIDE_UP(ring->peak_bits, WORD_BITS));
    }
    for (size_t i = 0; i < count; i++)
        self->processes[i].coding = ws_sch_process_new();
}

ws_nr_simulator_t *ws_nr_simulator_new(const ws_params_t *params, ws_error_t *error) {
    ws_nr_simulator_t *self = ws_alloc(1, sizeof *self);
    const ws_nr_config_t *config = &self->config;
    self->config = ws_nr_config(params);
    self->air = ws_nr_air_new(config, error);
    if (!self->air) {
        free(self);
        return NULL;
    }
    const size_t subcarriers = config->allocation.prbs * WS_PRB_SUBCARRIERS;
    const size_t symbols = subcarriers * WS_SLOT_SYMBOLS * config->allocation.layers;
    self->period = ws_nr_period(&config->schedule);
    self->sch = ws_sch_new(symbols, RNTI << 15, config->iterations);
    self->transmitter = ws_transmitter_new(subcarriers, 0, config->is_dft_spread);
    self->receiver = ws_receiver_new(&(ws_receiver_config_t){
        config->fading.rx_antennas, config->allocation.first_prb, ws_nr_bundles(config),
        config->estimator, config->detector, config->is_dft_spread, config->tracks_frequency});
    if (config->adapts)
        ws_nr_adaptation_init(&self->adaptation, config);
    self->reports = ws_nr_reports_new(config, ws_nr_air_fading(self->air),
                                      config->adapts ? &self->adaptation : NULL);
    form_rings(self);
    self->payload = ws_alloc(self->payload_words, sizeof *self->payload);
    self->bits.plane_bytes = symbols + WS_LIFTED_SPARE_BYTES;
    self->bits.planes = ws_alloc(WS_NR_MAX_SYMBOL_BITS, self->bits.plane_bytes);
    return self;
}

void ws_nr_simulator_destroy(ws_nr_simulator_t *simulator) {
    for (size_t i = 0; i < WS_NR_MAX_PROCESSES; i++)
        ws_sch_process_destroy(simulator->processes[i].coding);
    ws_nr_reports_destroy(simulator->reports);
    ws_receiver_destroy(simulator->receiver);
    ws_nr_air_destroy(simulator->air);
    ws_transmitter_destroy(simulator->transmitter);
    ws_sch_destroy(simulator->sch);
    free(simulator->payload);
    free(simulator->bits.planes);
    free(simulator);
}

static void start_transport_block(ws_nr_simulator_t *self, process_t *process,
                                  ws_slot_kind_t kind) {
    const ws_nr_config_t *config = &self->config;
    process->choice = config->adapts ? ws_nr_adaptation_choose(&self->adaptation)
                                     : (ws_nr_choice_t){config->mcs, config->allocation.layers};
    const ws_sch_format_t format =
        ws_nr_block_format(config, kind, process->choice.mcs, process->choice.layers);
    process->payload_bits = format.payload_bits;
    ws_sch_start(self->sch, process->coding, &format, (const uint8_t *)self->payload);
    self->busy_processes++;
}

static ws_sch_outcome_t transmit(ws_nr_simulator_t *self, const process_t *process, uint64_t slot,
                                 ws_slot_kind_t kind, ws_cell_t *tally) {
    const ws_nr_config_t *config = &self->config;
    const size_t layers = process->choice.layers;
    const ws_slot_format_t format = ws_nr_slot_format(
        config, kind, config->schedule.has_reserved[slot % config->schedule.slots_in_20_ms],
        layers);
    const ws_slot_grant_t grant =
        ws_transmitter_grant(self->transmitter, &format,
                             ws_nr_mcs_modulation(ws_nr_config_mcs(config, process->choice.mcs)),
                             slot % ws_frame_slots(config->spacing_hz));
    const ws_precoding_t precoding = ws_nr_reports_precoding(self->reports, layers);
    self->bits.redundancy_version =
        config->versions[process->transmissions % config->version_count];
    self->bits.symbols = format.slot_data_elements * layers;
    ws_sch_send(self->sch, process->coding, &self->bits);
    const ws_nr_arrival_t arrival =
        ws_nr_air_send(self->air, slot, &format.allocation, &precoding,
                       ws_transmitter_send(self->transmitter, &grant, &self->bits));
    if (ws_block_is_abandoned(self->block))
        return (ws_sch_outcome_t){0};
    const ws_estimation_error_t error =
        ws_receiver_run(self->receiver, &grant, arrival.received, &arrival.truth, &self->bits,
                        self->block->watcher.is_abandoned);
    tally[WS_NR_ERROR_ENERGY].sum += error.error_energy;
    tally[WS_NR_CHANNEL_ENERGY].sum += error.channel_energy;
    tally[WS_NR_DISTORTION_ENERGY].sum += arrival.distortion_energy;
    tally[WS_NR_SIGNAL_ENERGY].sum += arrival.signal_energy;
    return ws_sch_receive(self->sch, process->coding, &self->bits,
                          self->block->watcher.is_abandoned);
}

static void use_slot(ws_nr_simulator_t *self, process_t *process, uint64_t slot,
                     ws_slot_kind_t kind) {
    ws_cell_t uncounted[WS_NR_CELLS] = {{0}};
    ws_cell_t *tally = process->is_counted ? self->block->tally : uncounted;
    const ws_sch_outcome_t outcome = transmit(self, process, slot, kind, tally);
    const bool is_wrong = !outcome.is_acknowledged || outcome.bit_errors > 0;
    self->peak_bits += process->is_counted ? self->rings[kind].peak_bits : 0;
    tally[WS_NR_SENT_SLOTS].count++;
    tally[WS_NR_DECODINGS].count += outcome.decodings;
    tally[WS_NR_DECODER_ITERATIONS].count += outcome.iterations;
    if (++process->transmissions == 1) {
        tally[WS_NR_FIRST_ERRORS].count += is_wrong;
        tally[WS_NR_MCS_SUM].count += process->choice.mcs;
        tally[WS_NR_LAYERS_SUM].count += process->choice.layers;
        if (self->config.adapts)
            ws_nr_adaptation_feed_back(&self->adaptation, process->choice, outcome.is_acknowledged);
    }
    if (!outcome.is_acknowledged && process->transmissions < self->config.transmissions)
        return;
    self->delivered_bits += process->is_counted && !is_wrong ? process->payload_bits : 0;
    if (process->is_counted)
        ws_block_frame(self->block, process->payload_bits, outcome.bit_errors, is_wrong);
    process->transmissions = 0;
    self->busy_processes--;
}

// Returns the block's first slot, which may lie anywhere in the schedule's period.
static uint64_t start_block(ws_nr_simulator_t *self, const ws_block_t *block) {
    self->block = block;
    self->busy_processes = self->delivered_bits = self->peak_bits = 0;
    ws_nr_adaptation_start(&self->adaptation);
    for (size_t i = 0; i < self->config.processes; i++)
        self->processes[i] = (process_t){.coding = self->processes[i].coding};
    for (size_t kind = 0; kind < WS_SLOT_KINDS; kind++)
        self->rings[kind].next = 0;
    ws_nr_air_start(self->air, block);
    ws_nr_reports_start(self->reports, block);
    ws_receiver_reset(self->receiver);
    ws_stream_open(&self->data, &block->entry, WS_STREAM_DATA);
    uint32_t word = 0;
    ws_stream_words(&self->data, &word, 1);
    return (uint64_t)word * self->period.slots >> WORD_BITS;
}

void ws_nr_simulate(ws_nr_simulator_t *self, const ws_block_t *block) {
    const size_t warm_up = self->config.adapts ? WS_NR_WARM_UP_SLOTS : 0;
    const size_t end = warm_up + self->config.block_slots;
    size_t turn = 0;
    for (uint64_t slot = start_block(self, block);
         (turn < end || self->busy_processes > 0) && !ws_block_is_abandoned(block); slot++) {
        const ws_slot_kind_t kind = ws_nr_slot_kind(&self->config.schedule, slot);
        if (kind == WS_EMPTY_SLOT)
            continue;
        ring_t *ring = &self->rings[kind];
        process_t *process = &ring->processes[ring->next++ % ring->count];
        const bool is_free = process->transmissions == 0;
        if (++turn > end && is_free)
            continue;
        // Every slot draws a payload, so that points with other outcomes still share their data.
        ws_stream_words(&self->data, self->payload, self->payload_words);
        ws_nr_reports_advance(self->reports, slot);
        if (self->config.adapts)
            ws_nr_adaptation_advance(&self->adaptation);
        if (is_free) {
            process->is_counted = turn > warm_up;
            start_transport_block(self, process, kind);
        }
        use_slot(self, process, slot, kind);
    }
    block->tally[WS_NR_BLOCKS].count = 1;
    if (self->peak_bits > 0)
        block->tally[WS_NR_SHARE_SUM].sum = (double)self->delivered_bits / (double)self->peak_bits;
}
