// The fits find the values that made-up curves of the full PHY were made with.
#include "calibration/fit/tuning_params.h"
#include "tests/support/check.h"

enum { POINTS = 3, PACKETS = 1000000 };

static const ws_per_table_t AWGN = {3, {10.5, 11, 11.5}, {0.9, 0.2, 0.002}};
static const ws_survey_t SURVEY = {WS_16QAM, 11};

static double normal_share(double from, double to) {
    return (erfc(from / sqrt(2)) - erfc(to / sqrt(2))) / 2;
}

static double per_of_normal(double mean_db, double deviation_db) {
    double per = 0;
    for (int step = -600; step < 600; step++)
        per += normal_share(step / 100.0, (step + 1) / 100.0) *
               ws_per_table_at(&AWGN, mean_db + deviation_db * (step + 0.5) / 100, 1);
    return per;
}

static ws_per_point_t point_of_per(double snr_db, double inr_db, double per,
                                   const ws_cell_t *tally) {
    return (ws_per_point_t){snr_db, inr_db, tally, ws_log_hazard(per), 1};
}

// The effective SINRs are normal in dB. EESM's rise with beta; RBIR's lie 0.5 dB low, and only one
// of its betas predicts which packets are lost.
static ws_cell_t *survey_of(double mean_db, double eesm_beta, size_t telling_candidate) {
    ws_cell_t *tally = ws_alloc(ws_survey_cell(WS_SURVEY_BETAS, 0), sizeof *tally);
    tally[WS_FRAMES].count = PACKETS;
    for (size_t candidate = 0; candidate < WS_SURVEY_BETAS; candidate++) {
        const double shift_db =
            candidate < WS_EESM_BETAS ? log(ws_survey_beta(&SURVEY, candidate) / eesm_beta) : -0.5;
        for (size_t bin = 0; bin < WS_SURVEY_BINS; bin++) {
            const double true_db = ws_survey_bin_db(&SURVEY, bin) - shift_db;
            const double packets =
                PACKETS * normal_share(true_db - mean_db - 0.0625, true_db - mean_db + 0.0625);
            const double chance =
                candidate == telling_candidate ? ws_per_table_at(&AWGN, true_db, 1) : 0.3;
            ws_cell_t *row = tally + ws_survey_cell(candidate, bin);
            row[WS_SURVEY_PACKETS].count = (uint64_t)round(packets);
            row[WS_SURVEY_ERRORS].count = (uint64_t)round(packets * chance);
        }
    }
    return tally;
}

TEST(beta_and_alpha_are_recovered) {
    const size_t telling_candidate = WS_EESM_BETAS + 4;
    ws_cell_t *tallies[POINTS];
    ws_per_point_t points[POINTS];
    for (size_t i = 0; i < POINTS; i++) {
        tallies[i] = survey_of(11 + (double)i, 6.3, telling_candidate);
        points[i] = point_of_per(0, 0, per_of_normal(11 + (double)i, 1), tallies[i]);
    }
    const ws_fit_target_t target = {points, POINTS, &AWGN};
    ws_tuning_params_t tuning = {0};
    assert_between(ws_tune_eesm(&target, &SURVEY, &tuning).all_db, 0, 0.02);
    assert_near(tuning.eesm_beta, 6.3, 0.06);
    assert_between(ws_tune_rbir(&target, &SURVEY, &tuning).all_db, 0, 0.02);
    assert_true(tuning.rbir_beta == ws_survey_beta(&SURVEY, telling_candidate));
    assert_near(10 * log10(tuning.rbir_alpha / tuning.rbir_beta), 0.5, 0.02);

    points[0].log_hazard += 0.6; // which no beta can follow
    assert_between(ws_tune_eesm(&target, &SURVEY, &tuning).core_db, 0.4, 0.6);
    for (size_t i = 0; i < POINTS; i++)
        free(tallies[i]);
}

// The effective INRs hardly vary, so the low-storage form only shifts the SNR.
TEST(theta_is_recovered) {
    ws_low_storage_inputs_t inputs[POINTS];
    ws_per_point_t points[POINTS];
    for (size_t i = 0; i < POINTS; i++) {
        const double snr_db = 14 + 2 * (double)i, inr_db = -2.95 + 2 * (double)i;
        const ws_log_sgn_t snr = {snr_db / WS_DB_PER_LN, 1 / WS_DB_PER_LN, 0, 0},
                           inr = {inr_db / WS_DB_PER_LN, 0.02, 0, 0};
        inputs[i] = (ws_low_storage_inputs_t){{{inr, snr}, 1}, {{inr, snr}, 0}};
        const double loss_db = 10 * log10(1 + 0.7 * 2 * pow(10, inr_db / 10));
        points[i] = point_of_per(snr_db, inr_db, per_of_normal(snr_db - loss_db, 1), NULL);
    }

    ws_tuning_params_t tuning = {0};
    assert_between(
        ws_tune_theta(&(ws_fit_target_t){points, POINTS, &AWGN}, inputs, 2, &tuning).all_db, 0,
        0.05);
    assert_near(tuning.theta, 0.7, 0.01);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(beta_and_alpha_are_recovered),
        cmocka_unit_test(theta_is_recovered),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
