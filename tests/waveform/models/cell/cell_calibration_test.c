// TR 38.901 clause 7.8.1, against the results of the companies in 3GPP R1-165974.
#include "tests/support/cell_tools.h"
#include "tests/support/check.h"
#include "tests/support/reference.h"

TEST(every_percentile_is_within_the_companies_range_and_near_their_mean) {
    enum { SCENARIO, CARRIER_GHZ, METRIC, PERCENTILE, MEAN_DB, MIN_DB, MAX_DB, PERCENTILES = 19 };
    size_t count = 0, wrong = 0;
    const reference_row_t *rows = read_reference("reference/tr38901-calibration-cdf.csv", &count);
    assert_int_equal(count % PERCENTILES, 0);
    const cell_run_t *run = NULL;
    for (const reference_row_t *curve = rows; curve < rows + count; curve += PERCENTILES) {
        const char *metric = curve->texts[METRIC];
        const size_t field = *metric == 'c'               ? WS_COUPLING_GAIN_DB
                             : strcmp(metric, "sir") == 0 ? WS_SIR_DB
                                                          : WS_SINR_DB;
        if (!run || field == WS_COUPLING_GAIN_DB)
            run = run_cell("fidelity=geometry scenario=%s carrier_ghz=%s", curve->texts[SCENARIO],
                           curve->texts[CARRIER_GHZ]);
        double from_mean_db = 0, outside_db = 0;
        for (const reference_row_t *row = curve; row < curve + PERCENTILES; row++) {
            const double *values = row->numbers;
            const double got_db = cell_quantile(run, field, values[PERCENTILE] / 100);
            from_mean_db = fmax(from_mean_db, fabs(got_db - values[MEAN_DB]));
            outside_db = fmax(outside_db, fmax(values[MIN_DB] - got_db, got_db - values[MAX_DB]));
            wrong += isnan(got_db);
        }
        print_message("%s %2s GHz %-13s %.2f dB from the mean, %.2f dB outside the range\n",
                      curve->texts[SCENARIO], curve->texts[CARRIER_GHZ], metric, from_mean_db,
                      outside_db);
        wrong += from_mean_db > 1.5 || outside_db > 0.5;
    }
    assert_int_equal(wrong, 0);
}

// So that a clone without the reference has a check too.
TEST(the_medians_of_urban_macro_are_near_the_companies_means) {
    const cell_run_t *run = run_cell("fidelity=geometry replicas=30");
    assert_near(cell_quantile(run, WS_COUPLING_GAIN_DB, 0.5), -120.34, 1);
    assert_near(cell_quantile(run, WS_SINR_DB, 0.5), 5.84, 1);
    assert_near(cell_quantile(run, WS_SIR_DB, 0.5), 8.57, 1);
    assert_true(isnan(cell_mean(run, WS_UE_THROUGHPUT_MBPS)) && isnan(cell_figure(run, "prb_use")));
}

// The UEs are the same in both runs, so the difference is the rings' error alone.
TEST(rings_of_far_sites_give_the_sir_of_summing_them_all) {
    static const char NETWORK[] = "fidelity=geometry scenario=umi rus=900 ues_per_ru=8 replicas=1";
    const cell_run_t *ringed = run_cell("%s", NETWORK),
                     *summed = run_cell("%s interferers=899", NETWORK);
    assert_near(cell_mean(ringed, WS_SIR_DB), cell_mean(summed, WS_SIR_DB), 0.15);
    assert_near(cell_quantile(ringed, WS_SIR_DB, 0.05), cell_quantile(summed, WS_SIR_DB, 0.05),
                0.3);
    assert_true(cell_mean(ringed, WS_SIR_DB) != cell_mean(summed, WS_SIR_DB));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_percentile_is_within_the_companies_range_and_near_their_mean),
        cmocka_unit_test(the_medians_of_urban_macro_are_near_the_companies_means),
        cmocka_unit_test(rings_of_far_sites_give_the_sir_of_summing_them_all),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
