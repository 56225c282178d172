#include "waveform/channel/fading/panels.h"

#include "common/exact_math.h"

#include <math.h>

static size_t bs_antennas(const ws_fading_config_t *config) {
    return config->is_uplink ? config->rx_antennas : config->tx_antennas;
}

bool ws_panels_check(const ws_fading_config_t *config, ws_error_t *error) {
    const size_t antennas = bs_antennas(config), rows = config->panel_rows;
    if (rows <= 1)
        return true;
    if (antennas % 2)
        return ws_fail_key(error, "panel_rows",
                           "panel_rows must be 1, since the base station has an odd number of "
                           "antennas (%zu)",
                           antennas);
    return antennas / 2 % rows == 0 ||
           ws_fail_key(error, "panel_rows",
                       "panel_rows must divide %zu, the number of the base station's "
                       "cross-polarised pairs",
                       antennas / 2);
}

// Polarisation model 2 of TR 38.901 clause 7.3.2, with slants from the vertical.
static ws_panel_t panel_of(size_t antennas, size_t rows, double first_deg, double second_deg) {
    if (antennas % 2)
        return (ws_panel_t){.polarisations = 1, .columns = antennas, .rows = 1, .fields = {{1, 0}}};
    ws_panel_t panel = {.polarisations = 2, .columns = antennas / 2 / rows, .rows = rows};
    for (size_t i = 0; i < 2; i++) {
        const double half_turns = (i ? second_deg : first_deg) / 180;
        panel.fields[i][0] = (float)ws_cos_pi(half_turns);
        panel.fields[i][1] = (float)ws_sin_pi(half_turns);
    }
    return panel;
}

// The uplink is the downlink's channel transposed, which swaps departure and arrival.
void ws_panels_of(const ws_fading_config_t *config, ws_panel_t *bs, ws_panel_t *ue) {
    *bs = panel_of(bs_antennas(config), WS_MAX(config->panel_rows, 1), 45, -45);
    *ue = panel_of(config->is_uplink ? config->tx_antennas : config->rx_antennas, 1, 0, 90);
    bs->stride = config->is_uplink ? 1 : config->rx_antennas;
    ue->stride = config->is_uplink ? config->rx_antennas : 1;
}

// Table 7.3-1. The limit of 30 dB on the sum covers those on its two parts.
double ws_panel_element_gain(double azimuth_deg, double zenith_deg) {
    const double across = (azimuth_deg - 360 * round(azimuth_deg / 360)) / 65;
    const double down = (zenith_deg - 90) / 65, loss_db = 12 * (across * across + down * down);
    return ws_from_db(-WS_MIN(loss_db, 30));
}

// `coherence` is the mean product of the diagonal's entries, one of them conjugated.
static double mean_power(const ws_panel_t *bs, const ws_panel_t *ue, double leak,
                         double coherence) {
    double sum = 0;
    for (size_t p = 0; p < bs->polarisations; p++)
        for (size_t q = 0; q < ue->polarisations; q++) {
            const float *b = bs->fields[p], *u = ue->fields[q];
            const double theta = u[0] * b[0], phi = u[1] * b[1];
            const double to_theta = u[0] * b[1], to_phi = u[1] * b[0];
            sum += theta * theta + phi * phi + 2 * coherence * theta * phi +
                   leak * (to_theta * to_theta + to_phi * to_phi);
        }
    return sum / (double)(bs->polarisations * ue->polarisations);
}

double ws_panels_scattered_power(const ws_panel_t *bs, const ws_panel_t *ue, double leak) {
    return mean_power(bs, ue, leak, 0);
}

double ws_panels_los_power(const ws_panel_t *bs, const ws_panel_t *ue) {
    return mean_power(bs, ue, 0, -1);
}
