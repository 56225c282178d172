#include "tests/support/check.h"
#include "tests/support/nr_tools.h"
#include "waveform/ofdm/fft.h"

static void check_transform(size_t size, size_t count, size_t first, size_t length,
                            bool is_inverse) {
    ws_stream_t stream = stream_of_seed(size);
    const ws_planes_t from = random_planes(&stream, count, size, 1),
                      to = ws_planes_new(count, size);
    const ws_fft_signals_t input = ws_fft_signals(from, count, first, length);
    const ws_fft_signals_t output = ws_fft_signals(to, count, 0, size);
    ws_fft_t *fft = ws_fft_new(size);
    ws_fft_run(fft, is_inverse, &input, &output);
    for (size_t k = 0, signal = 0; k < size; k += 1 + size / 37, signal = (signal + 1) % count) {
        double complex sum = 0;
        for (size_t n = 0; n < length; n++)
            sum +=
                value_of(from, signal, n) * cexp((is_inverse ? 2 : -2) * M_PI * I *
                                                 (double)((first + n) * k % size) / (double)size);
        assert_near(cabs(value_of(to, signal, k) - sum / sqrt((double)size)), 0, 3e-6);
    }
    ws_fft_destroy(fft);
    ws_planes_free(from);
    ws_planes_free(to);
}

TEST(every_size_of_transform_precoding_equals_the_direct_sum) {
    size_t sizes = 0;
    for (size_t prbs = 1; prbs <= 275; prbs++)
        if (ws_fft_takes(12 * prbs))
            check_transform(12 * prbs, 1 + sizes++ % 16, 0, 12 * prbs, prbs % 2);
    assert_int_equal(sizes, 53);
}

TEST(subcarriers_may_wrap_round_the_bins_of_an_ofdm_symbol) {
    for (size_t size = 16; size <= 8192; size *= 2)
        check_transform(size, 14, size - size / 3, 2 * (size / 3), size % 3 == 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_size_of_transform_precoding_equals_the_direct_sum),
        cmocka_unit_test(subcarriers_may_wrap_round_the_bins_of_an_ofdm_symbol),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
