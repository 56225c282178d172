#include "common/isa.h"
#include "seedtable/table.h"
#include "tests/support/check.h"
#include "waveform/ldpc/dvbs2/decoder.h"

enum { MAX_BITS = WS_DVBS2_NORMAL_BITS, GROUP_BITS = WS_DVBS2_GROUP_BITS };

static uint32_t codewords[MAX_BITS], decoded[MAX_BITS];
static ws_llr_row_t llrs[MAX_BITS];
static ws_stream_t stream;

static const ws_dvbs2_code_t *code_of(size_t coded_bits, size_t info_bits) {
    const ws_dvbs2_code_t *code = ws_dvbs2_codes;
    while (code->coded_bits != coded_bits || code->ldpc_info_bits != info_bits)
        code++;
    return code;
}

static ws_dvbs2_layers_t *encode_random(const ws_dvbs2_code_t *code) {
    const ws_xoshiro_t entry = ws_seed_entry(1, code->ldpc_info_bits);
    ws_stream_open(&stream, &entry, WS_STREAM_DATA);
    ws_stream_words(&stream, codewords, code->coded_bits);
    ws_dvbs2_layers_t *layers = ws_dvbs2_layers_new(code);
    ws_dvbs2_encode(layers, codewords);
    return layers;
}

// Clause 5.3.2, step by step.
static void encode_as_the_standard(const ws_dvbs2_code_t *code, uint32_t *parity) {
    const size_t checks = code->coded_bits - code->ldpc_info_bits, q = checks / GROUP_BITS;
    const uint16_t *row = code->addresses;
    memset(parity, 0, checks * sizeof *parity);
    for (size_t bit = 0; bit < code->ldpc_info_bits; bit++) {
        const size_t weight = bit / GROUP_BITS < code->heavy_groups ? code->heavy_weight : 3;
        for (size_t i = 0; i < weight; i++)
            parity[(row[i] + bit % GROUP_BITS * q) % checks] ^= codewords[bit];
        row += bit % GROUP_BITS == GROUP_BITS - 1 ? weight : 0;
    }
    for (size_t i = 1; i < checks; i++)
        parity[i] ^= parity[i - 1];
}

TEST(every_code_encodes_as_the_standard_says_and_meets_its_matrix) {
    for (size_t i = 0; i < WS_DVBS2_CODE_COUNT; i++) {
        const ws_dvbs2_code_t *code = &ws_dvbs2_codes[i];
        const size_t checks = code->coded_bits - code->ldpc_info_bits;
        ws_dvbs2_layers_t *layers = encode_random(code);
        encode_as_the_standard(code, decoded);
        assert_true(memcmp(codewords + code->ldpc_info_bits, decoded, checks * 4) == 0);

        ws_ldpc_matrix_t *matrix = ws_dvbs2_matrix(layers);
        assert_int_equal(matrix->rows, checks);
        uint32_t failing = 0;
        for (size_t row = 0; row < checks; row++)
            failing |= ws_ldpc_row_parity(matrix, row, codewords);
        assert_int_equal(failing, 0);
        // In a normal frame all layers are as heavy, which a mistyped address would spoil.
        for (size_t layer = 1; code->coded_bits == MAX_BITS && layer < layers->layer_count; layer++)
            assert_int_equal(layers->layers[layer].weight, layers->layers[0].weight);
        ws_ldpc_matrix_destroy(matrix);
        free(layers);
    }
}

// The decoder once more, in plain integers and on the matrix.
typedef struct {
    int beliefs[MAX_BITS], messages[5 * MAX_BITS];
    int changes[5 * MAX_BITS]; // what each row of a layer would add to a belief, if it were alone
    bool is_halved;
    size_t halved_frames;
} model_t;

static model_t model;

static int clipped(int value) {
    return WS_MAX(WS_MIN(value, INT8_MAX), INT8_MIN);
}

static int combined(int a, int b) {
    const int lesser = WS_MIN(a, b), quarter_way = ((a + b + 1) / 2 + lesser + 1) / 2;
    return WS_MIN(lesser, WS_MAX(quarter_way - (model.is_halved ? 2 : 3), 0));
}

static int combined_or_half(int a, int b) {
    return WS_MAX(combined(a, b), (WS_MIN(a, b) + 1) / 2);
}

// What a row of three or four inputs sends to input i: the inputs are combined in pairs.
static int light_row_size(const int *inputs, size_t weight, size_t i) {
    const int a = abs(inputs[0]), b = abs(inputs[1]), c = abs(inputs[2]), d = abs(inputs[3]);
    if (i < 2)
        return combined_or_half(i == 0 ? b : a, weight == 3 ? c : combined_or_half(c, d));
    return weight == 3 ? combined_or_half(a, b)
                       : combined_or_half(combined_or_half(a, b), i == 2 ? d : c);
}

static void model_row(const ws_ldpc_matrix_t *matrix, size_t row) {
    const size_t weight = ws_ldpc_row_weight(matrix, row), first = matrix->starts[row];
    const size_t input_count = weight + (row == 0); // a sure zero stands for the missing bit
    int inputs[WS_DVBS2_MAX_WEIGHT] = {0}, least = 0, rest = 0;
    bool is_odd = false;
    for (size_t i = 0; i < input_count; i++) {
        inputs[i] =
            i == weight
                ? INT8_MAX
                : clipped(model.beliefs[matrix->ones[first + i]] - model.messages[first + i]);
        const int size = abs(inputs[i]), larger = WS_MAX(least, size);
        rest = i <= 1 ? larger : combined(rest, larger);
        least = i == 0 ? size : WS_MIN(least, size);
        is_odd ^= inputs[i] < 0;
    }
    const bool is_damped = model.is_halved && input_count > 10;
    const int all = combined_or_half(least, rest);
    for (size_t i = 0; i < weight; i++) {
        const int size = input_count <= 4          ? light_row_size(inputs, input_count, i)
                         : abs(inputs[i]) == least ? rest
                                                   : all;
        const int full = WS_MIN(size, 63);
        const int belief = model.beliefs[matrix->ones[first + i]];
        const int message =
            (is_damped ? full - full / 8 : full) * (is_odd != (inputs[i] < 0) ? -1 : 1);
        model.changes[first + i] = clipped(belief + message - model.messages[first + i]) - belief;
    }
}

// All rows of a layer read before any writes. They write diagonal by diagonal.
static void model_layer(const ws_ldpc_matrix_t *matrix, size_t first_row) {
    for (size_t row = first_row; row < first_row + GROUP_BITS; row++)
        model_row(matrix, row);
    for (size_t i = 0; i < ws_ldpc_row_weight(matrix, first_row + 1); i++)
        for (size_t row = first_row; row < first_row + GROUP_BITS; row++) {
            if (i == ws_ldpc_row_weight(matrix, row))
                continue;
            const size_t one = matrix->starts[row] + i;
            int *belief = &model.beliefs[matrix->ones[one]];
            const int change = clipped(*belief + model.changes[one]) - *belief;
            *belief += change;
            model.messages[one] += change;
        }
}

static bool model_is_codeword(const ws_ldpc_matrix_t *matrix) {
    bool is_odd = false;
    for (size_t row = 0; row < matrix->rows && !is_odd; row++)
        for (size_t one = matrix->starts[row]; one < matrix->starts[row + 1]; one++)
            is_odd ^= model.beliefs[matrix->ones[one]] < 0;
    return !is_odd;
}

static bool model_is_saturated(const ws_dvbs2_layers_t *layers) {
    size_t weak_count = 0, count = 0;
    for (size_t group = 0; group < layers->info_groups + layers->layer_count; group += 4)
        for (size_t i = 0; i < 64; i++, count++)
            weak_count += abs(model.beliefs[ws_dvbs2_group_start(layers, group) +
                                            i * ws_dvbs2_group_stride(layers, group)]) < 48;
    return 64 * weak_count < count;
}

static void halve(int *values, size_t count) {
    for (size_t i = 0; i < count; i++)
        values[i] -= values[i] / 2;
}

static uint16_t model_frame(const ws_dvbs2_layers_t *layers, const ws_ldpc_matrix_t *matrix,
                            size_t frame, uint16_t most) {
    model.is_halved = false;
    memset(model.messages, 0, sizeof model.messages);
    for (size_t bit = 0; bit < matrix->columns; bit++)
        model.beliefs[bit] = clipped((int)lround(llrs[bit].frames[frame] * 9.0 / 32));
    for (uint16_t iterations = 1, saturated = 0;; iterations++) {
        for (size_t row = 0; row < matrix->rows; row += GROUP_BITS)
            model_layer(matrix, row);
        if (iterations == most || model_is_codeword(matrix))
            return iterations;
        if (!model.is_halved && model_is_saturated(layers) && ++saturated == 6) {
            halve(model.beliefs, matrix->columns);
            halve(model.messages, ws_ldpc_matrix_ones(matrix));
            model.is_halved = true;
            model.halved_frames++;
        }
    }
}

// Frames 1, 12 and 31 get so much noise that they fail, little noise, and soft bits that are so
// large that beliefs saturate. The last bit, which is in only one check, is wrong in all; in frame
// 31 so strongly that only halving lets its check overrule it.
static const uint32_t FRAMES = 1U << 1 | 1U << 12 | 1U << 31;

static void add_noise(size_t bits, float mean_llr) {
    for (size_t bit = 0; bit < bits; bit++) {
        float row[WS_BATCH];
        ws_stream_gaussian(&stream, 1, row, 1);
        for (size_t frame = 0; frame < WS_BATCH; frame++) {
            const float mean = frame == 1 ? mean_llr / 2 : mean_llr;
            const float last_llr = frame == 31 ? -4 : -2;
            const float llr = bit + 1 == bits ? last_llr : mean + row[frame] * sqrtf(2 * mean);
            row[frame] = llr * (frame == 31 ? 5.0F : 1) * (codewords[bit] >> frame & 1 ? -1.0F : 1);
        }
        ws_batch_quantise(row, 1, &llrs[bit]);
    }
}

static void check_against_model(const ws_dvbs2_code_t *code, float mean_llr) {
    enum { ITERATIONS = 16 };
    static uint32_t expected[MAX_BITS];
    ws_dvbs2_layers_t *layers = encode_random(code);
    ws_ldpc_matrix_t *matrix = ws_dvbs2_matrix(layers);
    add_noise(code->coded_bits, mean_llr);
    uint16_t iterations[WS_BATCH] = {0};
    memset(expected, 0, sizeof expected);
    for (size_t frame = 0; frame < WS_BATCH; frame++) {
        if (!(FRAMES >> frame & 1))
            continue;
        iterations[frame] = model_frame(layers, matrix, frame, ITERATIONS);
        for (size_t bit = 0; bit < code->ldpc_info_bits; bit++)
            expected[bit] |= (uint32_t)(model.beliefs[bit] < 0) << frame;
    }
    assert_int_equal(iterations[1], ITERATIONS);
    assert_between(iterations[12], 2, ITERATIONS - 1);

    ws_dvbs2_decoder_t *decoder = ws_dvbs2_decoder_new(layers, ITERATIONS);
    for (ws_isa_t isa = 0; isa <= ws_isa_supported(); isa++) {
        ws_isa_cap(isa);
        ws_decoding_t decoding = {.bits = decoded};
        ws_dvbs2_decode(decoder, llrs, FRAMES, &decoding);
        assert_true(memcmp(decoded, expected, code->ldpc_info_bits * sizeof *decoded) == 0);
        assert_memory_equal(decoding.iterations, iterations, sizeof iterations);
    }
    ws_dvbs2_decoder_destroy(decoder);
    ws_ldpc_matrix_destroy(matrix);
    free(layers);
}

// The model sees one frame alone, so this also shows that its neighbours do not matter.
TEST(each_instruction_set_decodes_as_a_plain_model_does) {
    check_against_model(code_of(16200, 3240), 2);    // the lightest layers
    check_against_model(code_of(16200, 7200), 3.5F); // layers of four weights
    check_against_model(code_of(16200, 14400), 10);  // the fewest layers, all with repeats
    check_against_model(code_of(64800, 54000), 8);   // up to four diagonals in one group
    assert_true(model.halved_frames >= 2);
}

TEST(an_abandoned_decoder_does_not_iterate) {
    const ws_dvbs2_code_t *code = code_of(16200, 7200);
    ws_dvbs2_layers_t *layers = encode_random(code);
    add_noise(code->coded_bits, 1);
    ws_dvbs2_decoder_t *decoder = ws_dvbs2_decoder_new(layers, 9);
    atomic_bool is_abandoned = true;
    ws_dvbs2_decoder_watch(decoder, &is_abandoned);
    ws_decoding_t decoding = {.bits = decoded};
    ws_dvbs2_decode(decoder, llrs, FRAMES, &decoding);
    assert_int_equal(decoding.iterations[12], 0);
    is_abandoned = false;
    ws_dvbs2_decode(decoder, llrs, FRAMES, &decoding);
    assert_int_equal(decoding.iterations[12], 9);
    ws_dvbs2_decoder_destroy(decoder);
    free(layers);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_code_encodes_as_the_standard_says_and_meets_its_matrix),
        cmocka_unit_test(each_instruction_set_decodes_as_a_plain_model_does),
        cmocka_unit_test(an_abandoned_decoder_does_not_iterate),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
