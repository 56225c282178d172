// The sum-product decoder against curves that AFF3CT and Sionna simulated, which are kept beside
// the repository and not in it.
#include "common/interval.h"
#include "tests/support/check.h"
#include "tests/support/reference.h"
#include "tests/support/simulate.h"

#include <inttypes.h>

enum { FRAME_ERRORS = 1000, BLOCK_FRAMES = 256 };

#define SUM_PRODUCT "decoder=sum-product iterations=20 block_frames=%d"

static ws_interval_t interval_of(const double *numbers, size_t errors_field, size_t frames_field) {
    return ws_binomial_interval((uint64_t)numbers[errors_field], (uint64_t)numbers[frames_field]);
}

static void print_point(const outcome_t *outcome, double ebn0_db, double their_fer, double db) {
    print_message("%5.2f dB  FER %.3e (%" PRIu64 " errors), theirs %.3e: %+.3f dB\n", ebn0_db,
                  fer_of(outcome), outcome->tally[WS_FRAME_ERRORS].count, their_fer, db);
}

static void check_wifi_curve(int coded_bits, int info_bits) {
    char file[64];
    snprintf(file, sizeof file, "reference/ldpc-%d-%d-layered-spa-i20.csv", coded_bits, info_bits);
    enum { EBN0_DB = 0, FRAMES = 1, ERRORS = 3, FER = 5 };
    size_t count = 0;
    const reference_row_t *rows = read_reference(file, &count);
    print_message("(%d, %d) 802.11, against 20 layered iterations\n", coded_bits, info_bits);
    for (size_t row = 0; row < count; row++) {
        const double *numbers = rows[row].numbers;
        const outcome_t outcome = simulate_until(
            point_of("link", 1, "code=wifi-ldpc coded_bits=%d info_bits=%d ebn0_db=%g " SUM_PRODUCT,
                     coded_bits, info_bits, numbers[EBN0_DB], BLOCK_FRAMES),
            FRAME_ERRORS, (uint64_t)fmax(numbers[FRAMES], 5e5) / BLOCK_FRAMES);
        const double db =
            loss_db(&(reference_curve_t){rows, count, EBN0_DB, FER}, row, fer_of(&outcome));
        print_point(&outcome, numbers[EBN0_DB], numbers[FER], db);
        const ws_interval_t ours = ws_fer_interval(outcome.tally);
        const ws_interval_t theirs = interval_of(numbers, ERRORS, FRAMES);
        assert_true(fabs(db) <= 0.05 || (ours.low <= theirs.high && theirs.low <= ours.high));
    }
}

TEST(the_code_of_rate_1_2_follows_aff3ct) {
    check_wifi_curve(1944, 972);
}

TEST(the_code_of_rate_5_6_follows_aff3ct) {
    check_wifi_curve(648, 540);
}

enum {
    NR_INFO_BITS,
    NR_CODED_BITS,
    NR_ITERATIONS = 3,
    NR_EBN0_DB,
    NR_FER = 6,
    NR_ERRORS,
    NR_FRAMES
};

static void check_nr_curve(const reference_curve_t *curve) {
    const double max_coded_bits = 6e8; // of a point, which bounds the time
    for (size_t row = 0; row < curve->count; row++) {
        const double *numbers = curve->rows[row].numbers;
        const outcome_t outcome = simulate_until(
            point_of(
                "link", 1,
                "code=nr-ldpc modulation=qpsk info_bits=%g coded_bits=%g ebn0_db=%g " SUM_PRODUCT,
                numbers[NR_INFO_BITS], numbers[NR_CODED_BITS], numbers[NR_EBN0_DB], BLOCK_FRAMES),
            FRAME_ERRORS, (uint64_t)(max_coded_bits / numbers[NR_CODED_BITS]) / BLOCK_FRAMES);
        print_point(&outcome, numbers[NR_EBN0_DB], numbers[NR_FER],
                    loss_db(curve, row, fer_of(&outcome)));
        assert_true(ws_fer_interval(outcome.tally).low <=
                    interval_of(numbers, NR_ERRORS, NR_FRAMES).high);
    }
}

TEST(nr_is_no_worse_than_sionna) {
    size_t count = 0;
    const reference_row_t *rows = read_reference("reference/nr-ldpc-bler-sionna.csv", &count);
    for (size_t first = 0, end = 0; first < count; first = end) {
        while (end < count && rows[end].numbers[NR_INFO_BITS] == rows[first].numbers[NR_INFO_BITS])
            end++;
        print_message("(%s, %s) NR, against %s flooding iterations\n",
                      rows[first].texts[NR_CODED_BITS], rows[first].texts[NR_INFO_BITS],
                      rows[first].texts[NR_ITERATIONS]);
        check_nr_curve(&(reference_curve_t){rows + first, end - first, NR_EBN0_DB, NR_FER});
    }
}

// The same schedule and limit as Sionna's, on its curves of up to 2000 coded bits.
TEST(nr_with_flooding_follows_sionna) {
    size_t count = 0, apart = 0;
    const reference_row_t *rows = read_reference("reference/nr-ldpc-bler-sionna.csv", &count);
    for (size_t first = 0, end = 0; first < count; first = end) {
        while (end < count && rows[end].numbers[NR_INFO_BITS] == rows[first].numbers[NR_INFO_BITS])
            end++;
        if (rows[first].numbers[NR_CODED_BITS] > 2000)
            continue;
        const reference_curve_t curve = {rows + first, end - first, NR_EBN0_DB, NR_FER};
        print_message("NR with %s information bits and flooding\n",
                      rows[first].texts[NR_INFO_BITS]);
        for (size_t row = 0; row < curve.count; row++) {
            const double *numbers = curve.rows[row].numbers;
            if (numbers[NR_FER] > 0.5)
                continue;
            const outcome_t outcome = simulate_until(
                point_of("link", 1,
                         "code=nr-ldpc modulation=qpsk info_bits=%g coded_bits=%g ebn0_db=%g "
                         "decoder=sum-product schedule=flooding iterations=%g block_frames=%d",
                         numbers[NR_INFO_BITS], numbers[NR_CODED_BITS], numbers[NR_EBN0_DB],
                         numbers[NR_ITERATIONS], BLOCK_FRAMES),
                FRAME_ERRORS, (uint64_t)(3e8 / numbers[NR_CODED_BITS]) / BLOCK_FRAMES);
            const double db = loss_db(&curve, row, fer_of(&outcome));
            print_point(&outcome, numbers[NR_EBN0_DB], numbers[NR_FER], db);
            const ws_interval_t ours = ws_fer_interval(outcome.tally);
            const ws_interval_t theirs = interval_of(numbers, NR_ERRORS, NR_FRAMES);
            apart += fabs(db) > 0.1 && (ours.low > theirs.high || theirs.low > ours.high);
        }
    }
    assert_int_equal(apart, 0);
}

// An argument picks tests by a pattern of their name.
int main(int argc, char **argv) {
    if (argc > 1)
        cmocka_set_test_filter(argv[1]);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_code_of_rate_1_2_follows_aff3ct),
        cmocka_unit_test(the_code_of_rate_5_6_follows_aff3ct),
        cmocka_unit_test(nr_is_no_worse_than_sionna),
        cmocka_unit_test(nr_with_flooding_follows_sionna),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
