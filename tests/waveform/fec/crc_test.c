// The CRC of a batch against a shift register.
#include "tests/support/check.h"
#include "tests/support/lanes.h"
#include "waveform/fec/crc.h"

static uint32_t by_register(const ws_crc_t *crc, const uint32_t *message, size_t bits,
                            size_t frame) {
    uint32_t state = crc->start;
    for (size_t i = 0; i < bits; i++) {
        const bool feedback = (state >> (crc->bits - 1) ^ message[i] >> frame) & 1;
        state = state << 1 ^ (feedback ? crc->polynomial : 0);
    }
    return state;
}

TEST(any_polynomial_start_and_length_give_what_a_shift_register_does) {
    enum { MOST_BITS = 1700 };
    static uint32_t message[MOST_BITS];
    ws_stream_t stream = stream_of_seed(1);
    ws_stream_words(&stream, message, MOST_BITS);
    for (size_t bits = 0; bits < MOST_BITS; bits++) {
        uint32_t draws[3], check[WS_MAX_CRC_BITS];
        ws_stream_words(&stream, draws, 3);
        const unsigned degree = 1 + draws[0] % WS_MAX_CRC_BITS, spare = WS_MAX_CRC_BITS - degree;
        const ws_crc_t crc = {degree, draws[1] >> spare, draws[2] >> spare};
        ws_crc_compute(&crc, message, bits, check);
        const uint32_t expected = by_register(&crc, message, bits, bits % 32);
        for (unsigned i = 0; i < degree; i++)
            assert_int_equal(check[i] >> bits % 32 & 1, expected >> (degree - 1 - i) & 1);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_polynomial_start_and_length_give_what_a_shift_register_does),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
