#include "waveform/fec/algebraic/ccsds_concat.h"

#include "tests/waveform/fec/algebraic/tools.h"

enum { POLYNOMIAL = 0x187, MAX_BYTES = 8 * 255, MAX_BITS = 2 * (8 * MAX_BYTES + 6) };

// The standard's definition: bit k, from the first, is the trace of the element times alpha^117k.
static uint8_t in_dual_basis(uint32_t element) {
    uint32_t byte = 0;
    for (size_t k = 0; k < 8; k++) {
        uint32_t term = slow_product(element, slow_power(117 * k, POLYNOMIAL), POLYNOMIAL),
                 trace = 0;
        for (size_t i = 0; i < 8; i++, term = slow_product(term, term, POLYNOMIAL))
            trace ^= term;
        byte = byte << 1 | trace;
    }
    return (uint8_t)byte;
}

// Appends the check symbols of each codeword to a block's information bytes.
static void add_checks(const ws_ccsds_concat_code_t *code, uint8_t *block) {
    const size_t degree = 2 * code->correctable_errors;
    uint32_t generator[33] = {1}, elements[256];
    for (size_t i = 0; i < degree; i++)
        for (size_t j = i + 1; j > 0; j--)
            generator[j] ^= slow_product(
                generator[j - 1], slow_power(11 * (128 - degree / 2 + i), POLYNOMIAL), POLYNOMIAL);
    for (uint32_t element = 0; element < 256; element++)
        elements[in_dual_basis(element)] = element;
    for (size_t codeword = 0; codeword < code->depth; codeword++) {
        uint32_t checks[33] = {0};
        for (size_t i = 0; i < code->info_symbols; i++) {
            const uint32_t feedback = checks[0] ^ elements[block[i * code->depth + codeword]];
            for (size_t j = 0; j < degree; j++)
                checks[j] = checks[j + 1] ^ slow_product(feedback, generator[j + 1], POLYNOMIAL);
        }
        for (size_t j = 0; j < degree; j++)
            block[(code->info_symbols + j) * code->depth + codeword] = in_dual_basis(checks[j]);
    }
}

// Returns how many bits it writes.
static size_t convolve(const ws_ccsds_concat_code_t *code, const uint8_t *block, uint8_t *bits) {
    static const char *const PATTERNS[][2] = {
        {"1", "1"}, {"10", "11"}, {"101", "110"}, {"10101", "11010"}, {"1000101", "1111010"}};
    const char *const *pattern = PATTERNS[code->inner_rate];
    const size_t bytes = code->depth * (code->info_symbols + 2 * code->correctable_errors);
    size_t count = 0;
    for (size_t step = 0, state = 0; step < 8 * bytes + 6; step++) {
        state = state >> 1 | (step < 8 * bytes && block[step / 8] >> (7 - step % 8) & 1 ? 0100 : 0);
        if (pattern[0][step % strlen(pattern[0])] == '1')
            bits[count++] = (uint8_t)__builtin_parity(state & 0171);
        if (pattern[1][step % strlen(pattern[1])] == '1')
            bits[count++] = (uint8_t)(__builtin_parity(state & 0133) ^ (code->inner_rate == 0));
    }
    return count;
}

static const ws_ccsds_concat_code_t CODES[] = {{16, 1, 223, 0}, {16, 5, 223, 0}, {8, 2, 239, 1},
                                               {16, 3, 100, 2}, {8, 8, 17, 3},   {8, 4, 1, 4}};

TEST(the_encoder_is_the_standards_as_plain_arithmetic_gives_it) {
    static uint32_t coded[MAX_BITS];
    static uint8_t block[MAX_BYTES], expected[MAX_BITS];
    for (const ws_ccsds_concat_code_t *code = CODES; code < CODES + WS_COUNT_OF(CODES); code++) {
        const size_t bytes = code->depth * code->info_symbols, frame = random_in(0, WS_BATCH - 1);
        uint32_t *info = random_words(8 * bytes);
        ws_ccsds_concat_t *concat = ws_ccsds_concat_new(code);
        ws_ccsds_concat_encode(concat, info, coded);
        for (size_t i = 0; i < bytes; i++)
            block[i] = (uint8_t)symbol_at(info, i, 8, frame);
        add_checks(code, block);
        const size_t count = convolve(code, block, expected);
        assert_int_equal(count, ws_ccsds_concat_coded_bits(code));
        for (size_t i = 0; i < count; i++)
            assert_int_equal(coded[i] >> frame & 1, expected[i]);
        ws_ccsds_concat_destroy(concat);
        free(info);
    }
}

// The burst is in the Viterbi decoder's output, since what is sent is a convolutional codeword.
static bool survives_burst(const ws_ccsds_concat_code_t *code, size_t burst_bytes) {
    static uint8_t sent[MAX_BYTES], block[MAX_BYTES], bits[MAX_BITS];
    static ws_llr_row_t llrs[MAX_BITS];
    static uint32_t decoded[8 * MAX_BYTES];
    const size_t bytes = code->depth * code->info_symbols, frame = random_in(0, WS_BATCH - 1);
    for (size_t i = 0; i < bytes; i++)
        sent[i] = block[i] = (uint8_t)random_word();
    add_checks(code, block);
    for (size_t i = 0, first = random_in(0, bytes - 1) / code->depth * code->depth; i < burst_bytes;
         i++)
        block[first + i] ^= (uint8_t)random_in(1, 255);
    for (size_t i = 0, count = convolve(code, block, bits); i < count; i++)
        llrs[i].frames[frame] = bits[i] ? -50 : 50;
    ws_ccsds_concat_t *concat = ws_ccsds_concat_new(code);
    ws_ccsds_concat_decode(concat, llrs, 1U << frame, decoded);
    ws_ccsds_concat_destroy(concat);
    bool is_right = true;
    for (size_t i = 0; i < bytes; i++)
        is_right &= symbol_at(decoded, i, 8, frame) == sent[i];
    return is_right;
}

TEST(it_corrects_a_burst_of_e_times_i_bytes_and_no_longer_one) {
    for (const ws_ccsds_concat_code_t *code = CODES; code < CODES + WS_COUNT_OF(CODES); code++) {
        assert_true(survives_burst(code, code->correctable_errors * code->depth));
        assert_false(survives_burst(code, code->correctable_errors * code->depth + 1));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_encoder_is_the_standards_as_plain_arithmetic_gives_it),
        cmocka_unit_test(it_corrects_a_burst_of_e_times_i_bytes_and_no_longer_one),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
