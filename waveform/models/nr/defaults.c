#include "waveform/models/nr/defaults.h"

#include "common/memory.h"
#include "waveform/channel/fading.h"
#include "waveform/models/nr/conformance.h"
#include "waveform/models/nr/keys.h"
#include "waveform/nr/phy/receiver.h"

#include <strings.h>

static void imply_antennas(ws_params_t *params, bool is_uplink) {
    const bool adapts = ws_nr_size(params, WS_NR_LINK_ADAPTATION);
    const size_t asked = WS_MAX(ws_nr_size(params, WS_NR_LAYERS), 1), usual = asked > 2 ? 4 : 2;
    ws_nr_default(params, WS_NR_TX_ANTENNAS, is_uplink ? asked : usual);
    ws_nr_default(params, WS_NR_RX_ANTENNAS, usual);
    const size_t tx = ws_nr_size(params, WS_NR_TX_ANTENNAS),
                 rx = ws_nr_size(params, WS_NR_RX_ANTENNAS);
    const bool has_ranks = adapts && ws_nr_size(params, WS_NR_WAVEFORM) == WS_NR_CP_OFDM;
    ws_nr_default(params, WS_NR_LAYERS, has_ranks ? WS_MIN(WS_MIN(tx, rx), WS_MAX_LAYERS) : 1);
    ws_nr_default(params, WS_NR_PRECODER, is_uplink ? WS_NR_NO_PRECODER : WS_NR_RANDOM);
    ws_nr_default(params, WS_NR_PRG_PRBS, is_uplink ? WS_NR_PRG_WIDEBAND : WS_NR_PRG_2);
    ws_nr_default(params, WS_NR_DETECTOR, WS_DETECTOR_MMSE_IRC);
}

static void imply_channel(ws_params_t *params) {
    ws_nr_default(params, WS_NR_CHANNEL,
                  ws_params_is_set(params, WS_NR_PROFILE) ? WS_FADING_OWN : WS_FADING_TDLA30);
    const size_t channel = ws_nr_size(params, WS_NR_CHANNEL);
    ws_nr_default_text(params, WS_NR_DOPPLER_HZ,
                       channel == WS_FADING_TDLB100   ? "400"
                       : channel == WS_FADING_TDLC300 ? "100"
                       : channel == WS_FADING_TDLD30  ? "5"
                                                      : "10");
    ws_nr_default(params, WS_NR_CORRELATION, WS_CORRELATION_LOW);
    ws_nr_default(params, WS_NR_FREQUENCY_TRACKING,
                  ws_nr_real(params, WS_NR_FREQUENCY_OFFSET_HZ) != 0);
    ws_nr_default(params, WS_NR_PTRS,
                  ws_params_is_set(params, WS_NR_PHASE_NOISE_DBC_HZ) &&
                      ws_nr_size(params, WS_NR_WAVEFORM) == WS_NR_CP_OFDM);
}

static void imply_slots(ws_params_t *params, bool is_uplink) {
    static const char *const TRACKING_SLOTS[] = {"10/11", "20/21", "40/41", "80/81"};
    ws_nr_default(params, WS_NR_FIRST_SYMBOL, is_uplink ? 0 : 2);
    ws_nr_default(params, WS_NR_SYMBOLS, WS_SLOT_SYMBOLS - ws_nr_size(params, WS_NR_FIRST_SYMBOL));
    ws_nr_default(params, WS_NR_DMRS_ADDITIONAL, 1);
    const bool has_many_layers =
        ws_nr_size(params, WS_NR_LAYERS) > 2 && !ws_nr_size(params, WS_NR_LINK_ADAPTATION);
    ws_nr_default(params, WS_NR_CDM_GROUPS, is_uplink || has_many_layers ? 2 : 1);
    ws_nr_default_text(params, WS_NR_TDD_PATTERN, "fdd");
    const bool is_fdd = strcasecmp(ws_params_text(params, WS_NR_TDD_PATTERN), "fdd") == 0;
    ws_nr_default(params, WS_NR_HARQ_PROCESSES, is_fdd ? 4 : 8);
    ws_nr_default(params, WS_NR_IDLE_SLOT, !is_uplink);
    ws_nr_default(params, WS_NR_RESERVED,
                  is_uplink ? WS_NR_RESERVED_OFF : WS_NR_RESERVED_SOME_SLOTS);
    ws_nr_default_text(params, WS_NR_RESERVED_SLOTS,
                       TRACKING_SLOTS[ws_nr_size(params, WS_NR_SCS_KHZ)]);
    ws_nr_default_text(params, WS_NR_RESERVED_SYMBOLS, "6/10");
}

void ws_nr_imply(ws_params_t *params) {
    ws_nr_imply_test(params);
    ws_nr_default(params, WS_NR_DIRECTION, WS_NR_DOWNLINK);
    const bool is_uplink = ws_nr_size(params, WS_NR_DIRECTION) == WS_NR_UPLINK;
    if (!is_uplink)
        ws_params_unset(params, WS_NR_WAVEFORM);
    ws_nr_default(params, WS_NR_WAVEFORM, WS_NR_CP_OFDM);
    ws_nr_default(params, WS_NR_SCS_KHZ, 0);
    ws_nr_default(params, WS_NR_PRBS, is_uplink ? 25 : 52);
    ws_nr_default(params, WS_NR_FIRST_PRB, 0);
    ws_nr_default(params, WS_NR_MCS_TABLE, 1);
    ws_nr_default(params, WS_NR_MCS, 13);
    ws_nr_default(params, WS_NR_LIMITED_BUFFER, !is_uplink);
    imply_antennas(params, is_uplink);
    imply_channel(params);
    imply_slots(params, is_uplink);
}
