// The clustered delay lines, against their second moments as computed from the tables.
#include "tests/support/fading_tools.h"
#include "waveform/channel/fading/cdl_tables.h"

enum { MOST_PAIRS = 32 };

typedef struct {
    double y, z, theta, phi; // the place in wavelengths, and the field's two parts
} antenna_t;

static double radians(double degrees) {
    return degrees * M_PI / 180;
}

static antenna_t antenna_of(size_t number, size_t count, size_t rows, bool is_bs) {
    if (count % 2)
        return (antenna_t){.y = 0.5 * (double)number, .theta = 1};
    const size_t place = number % (count / 2), column = place / rows;
    const double slant = radians(number < count / 2 ? (is_bs ? 45 : 0) : (is_bs ? -45 : 90));
    return (antenna_t){0.5 * (double)column, 0.5 * (double)(place % rows), cos(slant), sin(slant)};
}

static void antennas_of(const ws_fading_config_t *config, size_t pair, antenna_t *bs,
                        antenna_t *ue) {
    const size_t rows = WS_MAX(config->panel_rows, 1);
    const bool up = config->is_uplink;
    const antenna_t tx =
        antenna_of(pair / config->rx_antennas, config->tx_antennas, up ? 1 : rows, !up);
    const antenna_t rx =
        antenna_of(pair % config->rx_antennas, config->rx_antennas, up ? rows : 1, up);
    *bs = up ? rx : tx;
    *ue = up ? tx : rx;
}

static double element_gain(double azimuth_deg, double zenith_deg) {
    const double horizontal_db = fmin(12 * pow(remainder(azimuth_deg, 360) / 65, 2), 30);
    const double vertical_db = fmin(12 * pow((zenith_deg - 90) / 65, 2), 30);
    return pow(10, -fmin(horizontal_db + vertical_db, 30) / 10);
}

// The mean over a cluster's directions at one end. The two ends are coupled at random.
static double complex end_moment(const ws_cdl_table_t *table, size_t cluster, bool is_bs,
                                 const antenna_t antennas[2], double cycles) {
    const size_t azimuth = is_bs ? WS_BS_AZIMUTH : WS_UE_AZIMUTH;
    const size_t zenith = is_bs ? WS_BS_ZENITH : WS_UE_ZENITH;
    const double *centre = table->clusters[cluster].angles_deg;
    const double width = table->has_los && cluster == 0 ? 0 : 1;
    double complex sum = 0;
    for (size_t z = 0; z < WS_CDL_RAYS; z++) {
        const double theta =
            centre[zenith] + width * table->spreads_deg[zenith] * ws_cdl_ray_offset(z);
        const double sine = sin(radians(theta)), motion = j0(2 * M_PI * cycles * sine);
        const double upward = (antennas[0].z - antennas[1].z) * cos(radians(theta));
        for (size_t a = 0; a < WS_CDL_RAYS; a++) {
            const double phi =
                centre[azimuth] + width * table->spreads_deg[azimuth] * ws_cdl_ray_offset(a);
            const double turns =
                (antennas[0].y - antennas[1].y) * sine * sin(radians(phi)) + upward;
            sum += cexp(2 * M_PI * I * turns) * (is_bs ? element_gain(phi, theta) : motion);
        }
    }
    return sum / (WS_CDL_RAYS * WS_CDL_RAYS);
}

// The mean of one pair's gain, `cycles` later, times the conjugate of another's, over all taps.
static double complex moment(const ws_fading_config_t *config, size_t later, size_t earlier,
                             double cycles) {
    const ws_cdl_table_t *table = ws_cdl_table(config->model);
    antenna_t b[2], u[2];
    antennas_of(config, later, &b[0], &u[0]);
    antennas_of(config, earlier, &b[1], &u[1]);
    const double bs_theta = b[0].theta * b[1].theta, bs_phi = b[0].phi * b[1].phi;
    const double ue_theta = u[0].theta * u[1].theta, ue_phi = u[0].phi * u[1].phi;
    const double scattered = bs_theta * ue_theta + bs_phi * ue_phi +
                             (bs_theta * ue_phi + bs_phi * ue_theta) / pow(10, table->xpr_db / 10);
    const double los = (b[0].theta * u[0].theta - b[0].phi * u[0].phi) *
                       (b[1].theta * u[1].theta - b[1].phi * u[1].phi);
    double complex sum = 0;
    for (size_t i = 0; i < table->count; i++)
        sum += pow(10, table->clusters[i].power_db / 10) *
               (table->has_los && i == 0 ? los : scattered) *
               end_moment(table, i, true, b, cycles) * end_moment(table, i, false, u, cycles);
    return sum;
}

// Compares every pair of antennas, after a lag, with the first and with the last.
static double moment_error(ws_fading_config_t config, double lag_s) {
    enum { DRAWS = 2500 };
    fading_bench_t bench = open_fading(config);
    const size_t chosen[2] = {0, bench.pairs - 1};
    double complex sums[2][MOST_PAIRS] = {0}, earlier[2][WS_MAX_FADING_TAPS];
    for (size_t draw = 0; draw < DRAWS; draw++) {
        draw_fading(&bench, 50);
        for (size_t i = 0; i < 2; i++)
            for (size_t tap = 0; tap < bench.taps; tap++)
                earlier[i][tap] = gain_of(&bench, chosen[i], tap);
        sample_fading(&bench, 50 + lag_s);
        for (size_t i = 0; i < 2; i++)
            for (size_t pair = 0; pair < bench.pairs; pair++)
                for (size_t tap = 0; tap < bench.taps; tap++)
                    sums[i][pair] += gain_of(&bench, pair, tap) * conj(earlier[i][tap]) / DRAWS;
    }
    double power = 0, error = 0;
    for (size_t pair = 0; pair < bench.pairs; pair++)
        power += creal(moment(&config, pair, pair, 0)) / (double)bench.pairs;
    for (size_t i = 0; i < 2; i++)
        for (size_t pair = 0; pair < bench.pairs; pair++) {
            const double complex expected =
                moment(&config, pair, chosen[i], config.doppler_hz * lag_s);
            error = worse(error, cabs(sums[i][pair] - expected / power));
        }
    close_fading(&bench);
    return error;
}

TEST(the_mean_power_is_one_for_any_antennas) {
    static const size_t ANTENNAS[][2] = {{1, 1}, {1, 2}, {2, 1}, {4, 2}};
    double powers[WS_MAX_FADING_TAPS], error = 0;
    for (ws_fading_model_t model = WS_FADING_CDL_A; model <= WS_FADING_CDL_E; model++)
        for (size_t i = 0; i < WS_COUNT_OF(ANTENNAS); i++) {
            fading_bench_t bench =
                open_fading(fading_config(model, ANTENNAS[i][0], ANTENNAS[i][1]));
            error = worse(error, fabs(measure_powers(&bench, 1500, powers) - 1));
            close_fading(&bench);
        }
    assert_largest_error("the mean power", error, 0.05);
}

TEST(a_vertical_antenna_reaches_a_horizontal_one_by_the_tables_xpr) {
    static const double XPR_DB[] = {10, 8, 7};
    double error_db = 0;
    for (size_t i = 0; i < WS_COUNT_OF(XPR_DB); i++) {
        fading_bench_t bench = open_fading(fading_config(WS_FADING_CDL_A + i, 1, 2));
        double powers[2] = {0};
        for (size_t draw = 0; draw < 2000; draw++) {
            draw_fading(&bench, 0);
            for (size_t at = 0; at < 2 * bench.taps; at++)
                powers[at % 2] += power_of(gain_of(&bench, at % 2, at / 2));
        }
        error_db = worse(error_db, fabs(10 * log10(powers[0] / powers[1]) - XPR_DB[i]));
        close_fading(&bench);
    }
    assert_largest_error("the XPR in dB", error_db, 0.25);
}

TEST(the_antennas_correlate_as_the_rays_imply) {
    double error = moment_error(fading_config(WS_FADING_CDL_B, 3, 3), 0);
    for (ws_fading_model_t model = WS_FADING_CDL_A; model <= WS_FADING_CDL_E; model++) {
        const bool is_uplink = model % 2;
        ws_fading_config_t config = fading_config(model, is_uplink ? 4 : 8, is_uplink ? 8 : 4);
        config.is_uplink = is_uplink;
        config.panel_rows = 2;
        error = worse(error, moment_error(config, 0));
    }
    assert_largest_error("the antennas' covariance", error, 0.05);
}

TEST(the_gains_change_as_the_motion_implies) {
    double error = 0;
    for (ws_fading_model_t model = WS_FADING_CDL_A; model <= WS_FADING_CDL_E; model++) {
        error = worse(error, moment_error(fading_config(model, 2, 1), 0.002));
        error = worse(error, moment_error(fading_config(model, 1, 3), 0.006));
    }
    assert_largest_error("the covariance in time", error, 0.05);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_mean_power_is_one_for_any_antennas),
        cmocka_unit_test(a_vertical_antenna_reaches_a_horizontal_one_by_the_tables_xpr),
        cmocka_unit_test(the_antennas_correlate_as_the_rays_imply),
        cmocka_unit_test(the_gains_change_as_the_motion_implies),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
