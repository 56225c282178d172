#include "waveform/models/wifi/settings.h"

#include "common/exact_math.h"
#include "waveform/channel/tgax/models.h"
#include "waveform/models/wifi/abstraction/abstraction_settings.h"
#include "waveform/models/wifi/cost.h"
#include "waveform/models/wifi/keys.h"
#include "waveform/models/wifi/ppdu/allocation.h"

#include <math.h>

enum {
    MAX_BCC_MCS = 9,
    MAX_BCC_STREAMS = 4,
    MAX_SHARING_STREAMS = 4, // of one user in MU-MIMO
    MAX_RU_STREAMS = 8,
    MAX_PACKET_US = 5484, // aPPDUMaxTime
    SHORTEST_PREAMBLE_US = 40,
};

static size_t size_of(const ws_params_t *params, size_t index) {
    return (size_t)ws_params_integer(params, index);
}

static bool read_indices(const ws_params_t *params, unsigned *indices, size_t *count,
                         ws_error_t *error) {
    double numbers[WS_MAX_NUMBERS];
    *count = ws_params_numbers(params, WS_WIFI_KEY_ALLOCATION, numbers);
    for (size_t i = 0; i < *count; i++) {
        if (numbers[i] != floor(numbers[i]))
            return ws_fail_key(error, "allocation", "allocation takes whole numbers");
        indices[i] = (unsigned)numbers[i];
    }
    return true;
}

static bool is_bandwidth(size_t mhz) {
    return mhz == 20 || mhz == 40 || mhz == 80 || mhz == 160;
}

static bool resolve_bandwidth(ws_params_t *params, ws_error_t *error) {
    if (ws_params_is_set(params, WS_WIFI_KEY_BANDWIDTH_MHZ))
        return is_bandwidth(size_of(params, WS_WIFI_KEY_BANDWIDTH_MHZ)) ||
               ws_fail_key(error, "bandwidth_mhz",
                           "bandwidth_mhz cannot be %s; 802.11ax has 20, 40, 80 and 160",
                           ws_params_text(params, WS_WIFI_KEY_BANDWIDTH_MHZ));
    unsigned indices[WS_MAX_NUMBERS];
    size_t count = 0;
    if (!read_indices(params, indices, &count, error))
        return false;
    const size_t mhz = count > 0 ? ws_allocation_bandwidth_mhz(indices, count) : 20;
    ws_params_set_integer(params, WS_WIFI_KEY_BANDWIDTH_MHZ, (int64_t)mhz);
    return is_bandwidth(mhz) ||
           ws_fail_key(error, "allocation",
                       "allocation has %zu indices; 802.11ax has 1, 2, 4 or 8, one for each 20 MHz",
                       count);
}

// Without the key `allocation`, the packet is a single-user one: user 0 has the whole band.
static bool read_allocation(const ws_params_t *params, ws_allocation_t *allocation,
                            ws_error_t *error) {
    const size_t bandwidth_mhz = size_of(params, WS_WIFI_KEY_BANDWIDTH_MHZ);
    allocation->assignments[0] = (ws_assignment_t){ws_wifi_whole_band_ru(bandwidth_mhz), 0, 1};
    allocation->count = allocation->users = 1;
    unsigned indices[WS_MAX_NUMBERS];
    size_t count = 0;
    return read_indices(params, indices, &count, error) &&
           (count == 0 || ws_allocation_read(allocation, indices, count, bandwidth_mhz, error));
}

static bool check_bcc(const ws_params_t *params, ws_wifi_ru_size_t size, ws_error_t *error) {
    if (size > WS_TONES_242)
        return ws_fail_key(error, "coding",
                           "802.11ax allows BCC only on up to 242 tones, not %s; use coding = ldpc",
                           ws_wifi_ru_formats[size].name);
    if (size_of(params, WS_WIFI_KEY_MCS) > MAX_BCC_MCS)
        return ws_fail_key(error, "mcs",
                           "802.11ax allows BCC only up to MCS %d, not %zu; use coding = ldpc",
                           MAX_BCC_MCS, size_of(params, WS_WIFI_KEY_MCS));
    return size_of(params, WS_WIFI_KEY_STREAMS) <= MAX_BCC_STREAMS ||
           ws_fail_key(error, "streams",
                       "802.11ax allows BCC only on up to %d streams, not %zu; use coding = ldpc",
                       MAX_BCC_STREAMS, size_of(params, WS_WIFI_KEY_STREAMS));
}

static bool check_streams(const ws_params_t *params, size_t users, ws_error_t *error) {
    const size_t streams = size_of(params, WS_WIFI_KEY_STREAMS), all_streams = users * streams;
    if (users > 1 && streams > MAX_SHARING_STREAMS)
        return ws_fail_key(error, "streams",
                           "802.11ax allows a user of MU-MIMO %d streams, not %zu",
                           MAX_SHARING_STREAMS, streams);
    if (all_streams > MAX_RU_STREAMS)
        return ws_fail_key(error, "streams",
                           "802.11ax allows %d streams on a resource unit, not %zu users with %zu "
                           "each",
                           MAX_RU_STREAMS, users, streams);
    if (users > 1 && all_streams > size_of(params, WS_WIFI_KEY_TX_ANTENNAS))
        return ws_fail_key(error, "tx_antennas",
                           "each stream needs a transmit antenna: %zu users on one resource unit "
                           "with streams = %zu need tx_antennas = %zu or more",
                           users, streams, all_streams);
    for (size_t key = WS_WIFI_KEY_TX_ANTENNAS; key <= WS_WIFI_KEY_RX_ANTENNAS; key++)
        if (streams > size_of(params, key))
            return ws_fail_key(
                error, "streams",
                "each stream needs an antenna at both ends: streams = %zu needs %s = "
                "%zu or more",
                streams, ws_wifi_params[key].name, streams);
    return true;
}

// The whole packet must be allowed, whichever of its users is observed.
static bool check_users(const ws_params_t *params, const ws_allocation_t *allocation,
                        ws_error_t *error) {
    if (size_of(params, WS_WIFI_KEY_USER) > allocation->users)
        return ws_fail_key(error, "user", "user cannot be %zu; allocation %s has only %zu",
                           size_of(params, WS_WIFI_KEY_USER),
                           ws_params_text(params, WS_WIFI_KEY_ALLOCATION), allocation->users);
    for (size_t i = 0; i < allocation->count; i++) {
        const ws_assignment_t *assignment = &allocation->assignments[i];
        if ((size_of(params, WS_WIFI_KEY_CODING) == WS_WIFI_CODING_BCC &&
             !check_bcc(params, assignment->ru.size, error)) ||
            !check_streams(params, assignment->users, error))
            return false;
    }
    return true;
}

static ws_wifi_packet_t packet_of(const ws_params_t *params, const ws_allocation_t *allocation,
                                  size_t payload_bytes) {
    unsigned sizes = 0;
    for (size_t i = 0; i < allocation->count; i++)
        sizes |= 1U << allocation->assignments[i].ru.size;
    const ws_wifi_mode_t mode = {
        ws_allocation_find(allocation, size_of(params, WS_WIFI_KEY_USER))->ru.size,
        ws_wifi_mcs[size_of(params, WS_WIFI_KEY_MCS)], size_of(params, WS_WIFI_KEY_STREAMS),
        size_of(params, WS_WIFI_KEY_CODING) == WS_WIFI_CODING_LDPC, payload_bytes};
    return ws_wifi_packet(&mode, sizes);
}

double ws_wifi_symbol_us(const ws_params_t *params) {
    return 1e6 / WS_SUBCARRIER_SPACING_HZ + ws_params_real(params, WS_WIFI_KEY_GUARD_INTERVAL_US);
}

// Returns the largest payload, up to `wanted` bytes, that keeps the packet within aPPDUMaxTime.
static size_t fitting_bytes(const ws_params_t *params, const ws_allocation_t *allocation,
                            size_t wanted) {
    const size_t max_symbols =
        (size_t)((MAX_PACKET_US - SHORTEST_PREAMBLE_US) / ws_wifi_symbol_us(params));
    for (size_t bytes = wanted;;) {
        const size_t symbols = packet_of(params, allocation, bytes).symbols;
        if (symbols <= max_symbols)
            return bytes;
        bytes = WS_MIN(bytes - 1, bytes * (max_symbols + 2) / symbols);
    }
}

static bool resolve_length(ws_params_t *params, const ws_allocation_t *allocation,
                           ws_shape_t *shape, ws_error_t *error) {
    const double guard_us = ws_params_real(params, WS_WIFI_KEY_GUARD_INTERVAL_US);
    if (guard_us != 0.8 && guard_us != 1.6 && guard_us != 3.2)
        return ws_fail_key(error, "guard_interval_us",
                           "guard_interval_us cannot be %g; 802.11ax has 0.8, 1.6 and 3.2",
                           guard_us);
    const bool is_given = ws_params_is_set(params, WS_WIFI_KEY_PAYLOAD_BYTES);
    const size_t wanted =
        is_given ? size_of(params, WS_WIFI_KEY_PAYLOAD_BYTES) : WS_WIFI_DEFAULT_PAYLOAD_BYTES;
    const size_t bytes = fitting_bytes(params, allocation, wanted);
    if (bytes < wanted && is_given)
        return ws_fail_key(
            error, "payload_bytes",
            "802.11ax allows a packet 5.484 ms, in which MCS %zu fits payload_bytes = "
            "%zu on the smallest resource unit here, not %zu",
            size_of(params, WS_WIFI_KEY_MCS), bytes, wanted);
    if (bytes < wanted)
        shape->caution = "payload_bytes is less than 1000 here, to fit the 5.484 ms that 802.11ax "
                         "allows a packet; the export has its value";
    ws_params_set_integer(params, WS_WIFI_KEY_PAYLOAD_BYTES, (int64_t)bytes);
    return true;
}

static bool resolve_powers(ws_params_t *params, ws_error_t *error) {
    if (!ws_params_is_set(params, WS_WIFI_KEY_SNR_DB))
        return ws_fail(error, "model wifi needs snr_db, such as snr_db=0:2:20");
    if (size_of(params, WS_WIFI_KEY_INTERFERERS) == 0)
        return true;
    const bool has_inr = ws_params_is_set(params, WS_WIFI_KEY_INR_DB);
    if (has_inr == ws_params_is_set(params, WS_WIFI_KEY_SIR_DB))
        return has_inr ? ws_fail_key(error, "sir_db", "give inr_db or sir_db, not both")
                       : ws_fail_key(error, "interferers",
                                     "interferers need inr_db, or sir_db for an INR that follows "
                                     "the SNR");
    const double other_db =
        ws_params_real(params, WS_WIFI_KEY_SNR_DB) -
        ws_params_real(params, has_inr ? WS_WIFI_KEY_INR_DB : WS_WIFI_KEY_SIR_DB);
    ws_params_set_real(params, has_inr ? WS_WIFI_KEY_SIR_DB : WS_WIFI_KEY_INR_DB,
                       round(other_db * 1e6) / 1e6 + 0.0);
    const ws_param_t *sir = &ws_wifi_params[WS_WIFI_KEY_SIR_DB];
    const double sir_db = ws_params_real(params, WS_WIFI_KEY_SIR_DB);
    return (sir_db >= sir->min && sir_db <= sir->max) ||
           ws_fail_key(error, "inr_db", "snr_db less inr_db must be %g to %g, not %g", sir->min,
                       sir->max, sir_db);
}

ws_wifi_config_t ws_wifi_config(const ws_params_t *params) {
    ws_allocation_t allocation;
    ws_error_t none;
    read_allocation(params, &allocation, &none);
    const size_t user = size_of(params, WS_WIFI_KEY_USER),
                 channel = size_of(params, WS_WIFI_KEY_CHANNEL);
    const ws_assignment_t *assignment = ws_allocation_find(&allocation, user);
    return (ws_wifi_config_t){
        .packet = packet_of(params, &allocation, size_of(params, WS_WIFI_KEY_PAYLOAD_BYTES)),
        .mimo_link =
            {.bandwidth_mhz = size_of(params, WS_WIFI_KEY_BANDWIDTH_MHZ),
             .ru = assignment->ru,
             .mimo = {size_of(params, WS_WIFI_KEY_TX_ANTENNAS),
                      size_of(params, WS_WIFI_KEY_RX_ANTENNAS), assignment->users,
                      size_of(params, WS_WIFI_KEY_STREAMS)},
             .first_user = assignment->first_user,
             .observed = user - assignment->first_user,
             .is_fading = channel != WS_WIFI_CHANNEL_AWGN,
             .tgax_model = channel == WS_WIFI_CHANNEL_AWGN ? 0 : channel - WS_WIFI_CHANNEL_TGAX_A,
             .distance_m = ws_params_real(params, WS_WIFI_KEY_DISTANCE_M),
             .noise_power = (float)ws_from_db(-ws_params_real(params, WS_WIFI_KEY_SNR_DB)),
             .interferer_power = (float)ws_from_db(-ws_params_real(params, WS_WIFI_KEY_SIR_DB)),
             .interferers = size_of(params, WS_WIFI_KEY_INTERFERERS),
             // Without fading there is nothing to equalise, only a known gain to divide out.
             .is_unbiased =
                 channel == WS_WIFI_CHANNEL_AWGN ||
                 size_of(params, WS_WIFI_KEY_EQUALIZER) == WS_WIFI_EQUALIZER_UNBIASED_MMSE,
             .listens_to_interferer =
                 size_of(params, WS_WIFI_KEY_LISTEN_TO) == WS_WIFI_LISTEN_TO_INTERFERER},
        .rule = (ws_ldpc_rule_t)size_of(params, WS_WIFI_KEY_DECODER),
        .max_iterations = (uint16_t)size_of(params, WS_WIFI_KEY_ITERATIONS),
        .block_frames = size_of(params, WS_WIFI_KEY_BLOCK_FRAMES),
        .has_survey = ws_params_is_set(params, WS_WIFI_KEY_SURVEY_DB),
        .survey = {ws_wifi_mcs[size_of(params, WS_WIFI_KEY_MCS)].modulation,
                   ws_params_real(params, WS_WIFI_KEY_SURVEY_DB)}};
}

static bool outlasts_guard_interval(const ws_params_t *params,
                                    const ws_mimo_link_config_t *mimo_link) {
    const ws_tgax_model_t *model = &ws_tgax_models[mimo_link->tgax_model];
    for (size_t tap = 0; mimo_link->is_fading && tap < WS_TGAX_MAX_TABLE_TAPS; tap++)
        if (model->delays_ns[tap] > 1000 * ws_params_real(params, WS_WIFI_KEY_GUARD_INTERVAL_US))
            return true;
    return false;
}

bool ws_wifi_resolve(ws_params_t *params, ws_shape_t *shape, ws_error_t *error) {
    ws_allocation_t allocation;
    if (!resolve_bandwidth(params, error) || !read_allocation(params, &allocation, error) ||
        !check_users(params, &allocation, error) ||
        !resolve_length(params, &allocation, shape, error) || !resolve_powers(params, error))
        return false;
    const ws_wifi_config_t config = ws_wifi_config(params);
    if (!shape->caution && outlasts_guard_interval(params, &config.mimo_link))
        shape->caution = "the channel's last echoes outlast the guard interval, but interference "
                         "between symbols is not simulated";
    const ws_wifi_fidelity_t fidelity = (ws_wifi_fidelity_t)size_of(params, WS_WIFI_KEY_FIDELITY);
    ws_wifi_abstraction_config_t abstraction;
    if (fidelity != WS_WIFI_FULL_PHY &&
        !ws_wifi_abstraction_config(params, &config, &abstraction, &shape->caution, error))
        return false;
    if (!ws_params_is_set(params, WS_WIFI_KEY_BLOCK_FRAMES))
        ws_params_set_integer(params, WS_WIFI_KEY_BLOCK_FRAMES,
                              ws_batch_block_frames(ws_wifi_packet_cost_ns(&config, fidelity)));
    shape->block_frames = size_of(params, WS_WIFI_KEY_BLOCK_FRAMES);
    shape->burst_bits =
        fidelity == WS_WIFI_FULL_PHY ? 8 * size_of(params, WS_WIFI_KEY_PAYLOAD_BYTES) : 0;
    shape->unused_fields = fidelity == WS_WIFI_FULL_PHY ? WS_WIFI_ABSTRACTION_FIELDS : 0;
    shape->series_rows = config.has_survey ? WS_SURVEY_ROWS : 0;
    shape->row_cells = WS_SURVEY_ROW_CELLS;
    return true;
}
