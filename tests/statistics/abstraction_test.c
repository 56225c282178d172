// The table of docs/abstraction.md: each fidelity against the full PHY, on another seed than that
// of its calibration.
#include "tests/support/check.h"
#include "tests/support/shell.h"
#include "waveform/l2s/per_table.h"

enum { MAX_SNRS = 32 };

#define MODEL "model=wifi channel=tgax-d mcs=4 "
#define EIGHT_BY_TWO "tx_antennas=8 rx_antennas=2 streams=2 "
#define MU_MIMO EIGHT_BY_TWO "allocation=97 user=2 "

typedef struct {
    const char *settings;
    double first_db, step_db; // of the eight calibrated SNRs
} setup_t;

// At the calibrated SNRs, and half way between them.
typedef struct {
    double pers[MAX_SNRS];
    size_t count;
} curve_t;

static void calibrate(const setup_t *setup, const char *interferers) {
    assert_status(
        0, "rm -f *.db; wavesweep calibrate " MODEL "%s %s snr_db=%g:%g:%g -o my.cal --db cal.db",
        setup->settings, interferers, setup->first_db, setup->step_db,
        setup->first_db + 7 * setup->step_db);
}

// Equal blocks give the full PHY, EESM and RBIR the same channels, which takes most of the noise
// out of their differences.
static curve_t curve_of(const setup_t *setup, const char *more) {
    assert_status(0,
                  "rm -f results.db; wavesweep run " MODEL
                  "%s %s snr_db=%g:%g:%g seed=2 stop_below_fer=0.005 %s",
                  setup->settings, more, setup->first_db, setup->step_db / 2,
                  setup->first_db + 7 * setup->step_db,
                  strstr(more, "log-sgn") ? "frames=4e6" : "frames=64000 block_frames=640");
    assert_status(0,
                  "sqlite3 results.db 'SELECT fer FROM results WHERE frames > 0 ORDER BY snr_db'");
    curve_t curve = {0};
    for (const char *line = shell_out(); *line; line = strchr(line, '\n') + 1)
        curve.pers[curve.count++] = strtod(line, NULL);
    return curve;
}

typedef enum { CALIBRATED, BETWEEN, EVERY } snrs_t;

// The greatest distance along the SNR axis, over the points with a PER from 0.5 to 0.01.
static double worst_distance_db(const setup_t *setup, const curve_t *full, const curve_t *curve,
                                snrs_t snrs) {
    double worst_db = 0;
    size_t checked = 0;
    for (size_t i = snrs == BETWEEN; i < curve->count; i += snrs == EVERY ? 1 : 2) {
        if (curve->pers[i] > 0.5 || curve->pers[i] < 0.01)
            continue;
        size_t before = 0;
        while (before + 2 < full->count && full->pers[before + 1] > curve->pers[i])
            before++;
        const double from = ws_log_hazard(full->pers[before]),
                     to = ws_log_hazard(full->pers[before + 1]);
        const double crossing =
            (double)before + (ws_log_hazard(curve->pers[i]) - from) / (to - from);
        worst_db = fmax(worst_db, fabs((double)i - crossing) * setup->step_db / 2);
        checked++;
    }
    assert_true(checked >= 2);
    return worst_db;
}

static double distance_of(const setup_t *setup, const curve_t *full, const char *interferers,
                          const char *fidelity, snrs_t snrs) {
    char more[256];
    snprintf(more, sizeof more, "%s calibration=my.cal fidelity=%s", interferers, fidelity);
    const curve_t curve = curve_of(setup, more);
    return worst_distance_db(setup, full, &curve, snrs);
}

TEST(without_interferers_each_is_within_0_3_db_and_the_mixture_within_0_5) {
    static const setup_t SETUPS[] = {{"", 13, 1.75}, {EIGHT_BY_TWO, 5, 1}, {MU_MIMO, 15, 1.25}};
    for (const setup_t *setup = SETUPS; setup < SETUPS + WS_COUNT_OF(SETUPS); setup++) {
        calibrate(setup, "");
        const curve_t full = curve_of(setup, "");
        const double eesm = distance_of(setup, &full, "", "eesm", EVERY),
                     rbir = distance_of(setup, &full, "", "rbir", EVERY),
                     log_sgn = distance_of(setup, &full, "", "log-sgn", CALIBRATED),
                     mixture = distance_of(setup, &full, "", "log-sgn", BETWEEN);
        print_message("%-60s eesm %.2f  rbir %.2f  log-sgn %.2f  mixture %.2f\n", setup->settings,
                      eesm, rbir, log_sgn, mixture);
        assert_between(fmax(fmax(eesm, rbir), log_sgn), 0, 0.3);
        assert_between(mixture, 0, 0.5);
    }
}

// Returns the greater distance of the low-storage form.
static double check_interferers(const setup_t *setup) {
    calibrate(setup, "interferers=1,2");
    double worst_db = 0;
    for (size_t count = 1; count <= 2; count++) {
        const char *interferers = count == 1 ? "interferers=1" : "interferers=2";
        const curve_t full = curve_of(setup, interferers);
        const double eesm = distance_of(setup, &full, interferers, "eesm", EVERY),
                     rbir = distance_of(setup, &full, interferers, "rbir", EVERY),
                     direct = distance_of(setup, &full, interferers, "log-sgn log_sgn_form=direct",
                                          EVERY),
                     low_storage = distance_of(setup, &full, interferers, "log-sgn", EVERY);
        print_message("%-70s %s  eesm %.2f  rbir %.2f  direct %.2f  low-storage %.2f\n",
                      setup->settings, interferers, eesm, rbir, direct, low_storage);
        assert_between(fmax(eesm, rbir), 0, 0.3);
        assert_between(direct, 0, 0.5);
        worst_db = fmax(worst_db, low_storage);
    }
    return worst_db;
}

TEST(the_low_storage_form_is_within_0_5_db_for_8x2_at_a_fixed_sir) {
    assert_between(check_interferers(&(setup_t){EIGHT_BY_TWO "sir_db=16", 6, 1}), 0, 0.5);
}

TEST(the_low_storage_form_is_within_0_5_db_for_8x2_at_a_fixed_inr) {
    assert_between(check_interferers(&(setup_t){EIGHT_BY_TWO "inr_db=4", 12, 1}), 0, 0.5);
}

TEST(the_low_storage_form_is_within_0_5_db_for_mu_mimo) {
    assert_between(check_interferers(&(setup_t){MU_MIMO "sir_db=30", 15.5, 1.25}), 0, 0.5);
}

// The low-storage form misses 0.5 dB here, so the program must say that it does. The bound only
// keeps it from getting worse than the manual has it.
TEST(with_one_antenna_the_direct_form_is_within_0_5_db) {
    assert_between(check_interferers(&(setup_t){"inr_db=0", 15, 2.25}), 0, 2);
    assert_status(0, "wavesweep run " MODEL
                     "interferers=2 inr_db=0 snr_db=15 fidelity=log-sgn calibration=my.cal");
    assert_contains(shell_err(), "fits this set-up poorly");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        scratch_test(without_interferers_each_is_within_0_3_db_and_the_mixture_within_0_5),
        scratch_test(the_low_storage_form_is_within_0_5_db_for_8x2_at_a_fixed_sir),
        scratch_test(the_low_storage_form_is_within_0_5_db_for_8x2_at_a_fixed_inr),
        scratch_test(the_low_storage_form_is_within_0_5_db_for_mu_mimo),
        scratch_test(with_one_antenna_the_direct_form_is_within_0_5_db),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
