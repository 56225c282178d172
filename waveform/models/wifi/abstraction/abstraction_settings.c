#include "waveform/models/wifi/abstraction/abstraction_settings.h"

#include "common/exact_math.h"
#include "common/text.h"
#include "waveform/l2s/rbir.h"
#include "waveform/models/wifi/abstraction/calibration.h"
#include "waveform/models/wifi/keys.h"
#include "waveform/models/wifi/settings.h"

#include <math.h>

static const ws_calibration_t *calibration_of(const ws_params_t *params, ws_error_t *error) {
    ws_attachment_t *file = ws_params_attachment(params, WS_WIFI_KEY_CALIBRATION);
    if (!file) {
        ws_error_set(error, "fidelity",
                     "fidelity = %s needs calibration = FILE; 'wavesweep calibrate' makes one from "
                     "the same sweep",
                     ws_params_text(params, WS_WIFI_KEY_FIDELITY));
        return NULL;
    }
    return ws_attachment_contents(file, &ws_calibration_format, error);
}

static bool refuse_interferers(const ws_params_t *params, const ws_setup_t *setup,
                               ws_error_t *error) {
    ws_error_set(error, "interferers", "the calibration lacks fidelity = %s with interferers = %s",
                 ws_params_text(params, WS_WIFI_KEY_FIDELITY),
                 ws_params_text(params, WS_WIFI_KEY_INTERFERERS));
    for (size_t count = 0, listed = 0; count <= WS_MAX_INTERFERERS; count++)
        if (setup->tunings[count].eesm_beta != 0)
            ws_text_append(error->text, sizeof error->text, "%s %zu",
                           listed++ ? "," : "; it was made for interferers =", count);
    return false;
}

static bool choose_mapping(const ws_params_t *params, const ws_setup_t *setup,
                           ws_wifi_abstraction_config_t *config, ws_error_t *error) {
    const ws_tuning_params_t *tuning = &setup->tunings[config->mimo_link.interferers];
    config->alpha = tuning->rbir_alpha;
    config->beta = config->fidelity == WS_WIFI_RBIR ? tuning->rbir_beta
                   : ws_params_is_set(params, WS_WIFI_KEY_BETA)
                       ? ws_params_real(params, WS_WIFI_KEY_BETA)
                       : tuning->eesm_beta;
    return config->beta != 0 || refuse_interferers(params, setup, error);
}

// A mixture of two fits needs more SNR than a fit between them would. The caution is given from the
// gap at which that costs about 0.5 dB at a PER of 0.01.
static bool mix(const ws_setup_t *setup, ws_fit_condition_t condition,
                ws_log_sgn_mixture_t *mixture, const char **caution, ws_error_t *error) {
    double gap_db = 0;
    if (!ws_setup_mixture(setup, &condition, mixture, &gap_db, error))
        return false;
    if (gap_db * gap_db > 2 * WS_DB_PER_LN * (mixture->parts[0].sigma + mixture->parts[1].sigma))
        *caution = "the calibrated values to each side lie too far apart for log-sgn to mix them "
                   "well; calibrate with smaller steps";
    return true;
}

static bool choose_distributions(const ws_params_t *params, const ws_setup_t *setup,
                                 ws_wifi_abstraction_config_t *config, const char **caution,
                                 ws_error_t *error) {
    const size_t interferers = config->mimo_link.interferers;
    const double snr_db = ws_params_real(params, WS_WIFI_KEY_SNR_DB),
                 inr_db = ws_params_real(params, WS_WIFI_KEY_INR_DB);
    const ws_fit_condition_t snr = {WS_FIT_SNR, 0, snr_db, 0}, inr = {WS_FIT_INR, 0, 0, inr_db},
                             sinr = {WS_FIT_SINR, interferers, snr_db, inr_db};
    if (interferers == 0 ||
        ws_params_integer(params, WS_WIFI_KEY_LOG_SGN_FORM) == WS_WIFI_FORM_DIRECT)
        return mix(setup, interferers ? sinr : snr, &config->wanted, caution, error);
    config->interferers = interferers;
    config->theta = setup->tunings[interferers].theta;
    if (config->theta == 0)
        return refuse_interferers(params, setup, error);
    if (setup->tunings[interferers].low_storage_error_db > WS_POOR_FIT_DB)
        *caution = "the low-storage form fits this set-up poorly; use log_sgn_form = direct, or "
                   "fidelity = eesm";
    return mix(setup, snr, &config->wanted, caution, error) &&
           mix(setup, inr, &config->interferer, caution, error);
}

// Returns the SINR at which the constellation's mutual information equals the packet's real code
// rate. That rate is not the MCS's: LDPC packets of few symbols send far more parity, and repeat
// some of it. Repeated bits add only their energy.
static double limit_db(const ws_wifi_packet_t *packet) {
    const double distinct_bits = (double)(packet->coded_bits - packet->repeated_bits);
    return ws_rbir_limit_db(ws_rbir_curve(packet->mode.mcs.modulation),
                            (double)packet->data_bits / distinct_bits) +
           ws_to_db(distinct_bits / (double)packet->coded_bits);
}

static void scale_table(const ws_params_t *params, const ws_setup_t *setup,
                        const ws_wifi_packet_t *packet, ws_wifi_abstraction_config_t *config,
                        const char **caution) {
    enum { SHORT_PAYLOAD_BYTES = 100 };
    const size_t bytes = packet->mode.payload_bytes;
    const size_t table_bytes = (size_t)ws_params_integer(setup->params, WS_WIFI_KEY_PAYLOAD_BYTES);
    config->length_ratio = (double)bytes / (double)table_bytes;
    if (bytes == table_bytes)
        return;
    ws_params_t *tables = ws_params_copy(params);
    ws_params_set_integer(tables, WS_WIFI_KEY_PAYLOAD_BYTES, (int64_t)table_bytes);
    const ws_wifi_packet_t tables_packet = ws_wifi_config(tables).packet;
    ws_params_destroy(tables);
    config->table_shift_db = limit_db(packet) - limit_db(&tables_packet);
    if (WS_MIN(bytes, table_bytes) < SHORT_PAYLOAD_BYTES || fabs(config->table_shift_db) > 0.75)
        *caution = "this payload is coded quite unlike the calibrated one, so its PER is rough; "
                   "calibrate with this payload_bytes";
}

bool ws_wifi_abstraction_config(const ws_params_t *params, const ws_wifi_config_t *full,
                                ws_wifi_abstraction_config_t *config, const char **caution,
                                ws_error_t *error) {
    const ws_calibration_t *calibration = calibration_of(params, error);
    const ws_setup_t *setup = calibration ? ws_calibration_find(calibration, params, error) : NULL;
    if (!setup)
        return false;
    *config = (ws_wifi_abstraction_config_t){
        .fidelity = (ws_wifi_fidelity_t)ws_params_integer(params, WS_WIFI_KEY_FIDELITY),
        .block_frames = full->block_frames,
        .awgn = &setup->awgn,
        .mimo_link = full->mimo_link,
        .modulation = full->packet.mode.mcs.modulation};
    scale_table(params, setup, &full->packet, config, caution);
    if (setup->revision != WS_WIFI_REVISION)
        *caution = "the calibration is from another revision of the model; make it again";
    const bool ok = config->fidelity == WS_WIFI_LOG_SGN
                        ? choose_distributions(params, setup, config, caution, error)
                        : choose_mapping(params, setup, config, error);
    if (!ok)
        ws_calibration_name_setup(calibration, setup, error);
    return ok;
}
