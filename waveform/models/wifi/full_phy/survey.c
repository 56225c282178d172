#include "waveform/models/wifi/full_phy/survey.h"

#include "common/exact_math.h"
#include "waveform/l2s/rbir.h"

#include <math.h>

static const double BIN_DB = 0.125;

double ws_survey_beta(const ws_survey_t *survey, size_t candidate) {
    if (candidate >= WS_EESM_BETAS)
        return ws_from_db((double)(candidate - WS_EESM_BETAS) - (WS_RBIR_BETAS - 1) / 2.0);
    // EESM's candidates are scaled by the beta of the Chernoff bound on mistaking a constellation
    // point for its neighbour.
    const size_t points = (size_t)1 << ws_bits_per_symbol(survey->modulation);
    const double chernoff_beta = points == 2 ? 1 : 2 * (double)(points - 1) / 3;
    return chernoff_beta * ws_from_db(0.75 * (double)candidate - 15);
}

double ws_survey_bin_db(const ws_survey_t *survey, size_t bin) {
    return survey->centre_db + ((double)bin - (WS_SURVEY_BINS - 1) / 2.0) * BIN_DB;
}

void ws_survey_find_bins(const ws_survey_t *survey, const ws_sinr_matrix_t *matrix,
                         ws_survey_bins_t *batch) {
    const ws_rbir_t *curve = ws_rbir_curve(survey->modulation);
    float betas[WS_SURVEY_BETAS];
    for (size_t candidate = 0; candidate < WS_SURVEY_BETAS; candidate++)
        betas[candidate] = (float)ws_survey_beta(survey, candidate);
    for (size_t frame = 0; frame < WS_BATCH; frame++)
        for (size_t candidate = 0; candidate < WS_SURVEY_BETAS; candidate++) {
            const float *sinrs = ws_sinr_matrix_packet(matrix, frame), beta = betas[candidate];
            const float effective_db = candidate < WS_EESM_BETAS
                                           ? ws_eesm_db(sinrs, matrix->count, beta)
                                           : ws_rbir_db(curve, sinrs, matrix->count, beta, beta);
            const double bin = (effective_db - survey->centre_db) / BIN_DB + WS_SURVEY_BINS / 2.0;
            batch->bins[frame][candidate] = (uint8_t)fmin(fmax(bin, 0), WS_SURVEY_BINS - 1);
        }
}

void ws_survey_count(const ws_survey_bins_t *batch, size_t frame, bool is_lost, ws_cell_t *tally) {
    for (size_t candidate = 0; candidate < WS_SURVEY_BETAS; candidate++) {
        ws_cell_t *row = tally + ws_survey_cell(candidate, batch->bins[frame][candidate]);
        row[WS_SURVEY_PACKETS].count++;
        row[WS_SURVEY_ERRORS].count += is_lost;
    }
}
