#include "common/isa.h"
#include "seedtable/table.h"
#include "tests/support/check.h"
#include "tests/support/ldpc_tools.h"
#include "waveform/ldpc/options.h"
#include "waveform/ldpc/wifi_codes.h"

enum { COLUMNS = 648, BATCHES = 6, FRAMES = BATCHES * WS_BATCH, ITERATIONS = 12 };

enum { MIN_SUM, SUM_PRODUCT, HARDWARE, FLOODING, DECODER_COUNT = 2 * FLOODING };

static const ws_ldpc_options_t DECODERS[DECODER_COUNT] = {
    [MIN_SUM] = {.max_iterations = ITERATIONS},
    [SUM_PRODUCT] = {.rule = WS_LDPC_SUM_PRODUCT, .max_iterations = ITERATIONS},
    [HARDWARE] = {.max_iterations = ITERATIONS, .hardware = {12, 16, 5, 0.75, 0}},
    [FLOODING + MIN_SUM] = {.max_iterations = 2 * ITERATIONS, .is_flooding = true},
    [FLOODING + SUM_PRODUCT] = {.rule = WS_LDPC_SUM_PRODUCT,
                                .max_iterations = ITERATIONS,
                                .is_flooding = true},
    [FLOODING + HARDWARE] = {
        .max_iterations = ITERATIONS, .is_flooding = true, .hardware = {12, 16, 5, 1, 0.5}}};

static struct {
    ws_ldpc_matrix_t *matrix;
    uint32_t sent[BATCHES][COLUMNS];
    ws_llr_row_t llrs[BATCHES][COLUMNS];
} data;

typedef struct {
    ws_ldpc_job_t jobs[BATCHES];
    uint32_t bits[BATCHES][COLUMNS];
} outcomes_t;

// BPSK on AWGN. It takes over the matrix.
static void receive(ws_ldpc_matrix_t *matrix, double esn0_db) {
    ws_ldpc_matrix_destroy(data.matrix);
    data.matrix = matrix;
    ws_xoshiro_t random = ws_seed_entry(1, 0);
    ws_stream_t noise;
    ws_stream_open(&noise, &random, WS_STREAM_NOISE);
    ws_error_t error;
    ws_ldpc_encoder_t *encoder = ws_ldpc_encoder_new(matrix, 0, &error);
    const float mean = (float)(4 * pow(10, esn0_db / 10));
    for (size_t batch = 0; batch < BATCHES; batch++) {
        uint32_t *words = random_codewords(&random, matrix, encoder);
        memcpy(data.sent[batch], words, sizeof data.sent[batch]);
        for (size_t column = 0; column < COLUMNS; column++) {
            float llrs[WS_BATCH];
            for (size_t frame = 0; frame < WS_BATCH; frame++)
                llrs[frame] = words[column] >> frame & 1 ? -mean : mean;
            ws_stream_add_gaussian(&noise, sqrtf(2 * mean), llrs, 1);
            ws_batch_quantise(llrs, 1, &data.llrs[batch][column]);
        }
        free(words);
    }
    ws_ldpc_encoder_destroy(encoder);
}

static ws_ldpc_decoder_t *new_decoder(const ws_ldpc_options_t *options, outcomes_t *outcomes) {
    memset(outcomes, 0, sizeof *outcomes);
    for (size_t batch = 0; batch < BATCHES; batch++)
        outcomes->jobs[batch].bits = outcomes->bits[batch];
    return ws_ldpc_decoder_with_options(data.matrix, COLUMNS, options);
}

static void decode_together(const ws_ldpc_options_t *options, outcomes_t *outcomes) {
    ws_ldpc_decoder_t *decoder = new_decoder(options, outcomes);
    for (size_t batch = 0; batch < BATCHES; batch++)
        ws_ldpc_decoder_submit(decoder, data.llrs[batch], WS_ALL_FRAMES, &outcomes->jobs[batch]);
    for (size_t batch = 0; batch < BATCHES; batch++)
        ws_ldpc_decoder_finish(decoder, &outcomes->jobs[batch]);
    ws_ldpc_decoder_destroy(decoder);
}

static void decode_alone(const ws_ldpc_options_t *options, outcomes_t *outcomes) {
    ws_ldpc_decoder_t *decoder = new_decoder(options, outcomes);
    for (size_t frame = FRAMES; frame-- > 0;) {
        ws_ldpc_job_t *job = &outcomes->jobs[frame / WS_BATCH];
        ws_ldpc_decoder_submit(decoder, data.llrs[frame / WS_BATCH], 1U << frame % WS_BATCH, job);
        ws_ldpc_decoder_finish(decoder, job);
    }
    ws_ldpc_decoder_destroy(decoder);
}

// Some of the first batch is still being decoded when the others come, for which AVX-512 moves it
// to wider vectors.
static void decode_after_a_head_start(const ws_ldpc_options_t *options, outcomes_t *outcomes) {
    ws_ldpc_decoder_t *decoder = new_decoder(options, outcomes);
    ws_ldpc_decoder_submit(decoder, data.llrs[0], WS_ALL_FRAMES << 1, &outcomes->jobs[0]);
    ws_ldpc_decoder_submit(decoder, data.llrs[1], 1, &outcomes->jobs[1]);
    ws_ldpc_decoder_finish(decoder, &outcomes->jobs[1]);
    assert_int_not_equal(outcomes->jobs[0].pending, 0);
    for (size_t batch = BATCHES; batch-- > 0;) {
        const uint32_t left = batch == 0 ? 1 : batch == 1 ? WS_ALL_FRAMES << 1 : WS_ALL_FRAMES;
        ws_ldpc_decoder_submit(decoder, data.llrs[batch], left, &outcomes->jobs[batch]);
    }
    for (size_t batch = 0; batch < BATCHES; batch++)
        ws_ldpc_decoder_finish(decoder, &outcomes->jobs[batch]);
    ws_ldpc_decoder_destroy(decoder);
}

static void check_equal(const outcomes_t *a, const outcomes_t *b) {
    assert_memory_equal(a->bits, b->bits, sizeof a->bits);
    for (size_t batch = 0; batch < BATCHES; batch++)
        assert_memory_equal(a->jobs[batch].iterations, b->jobs[batch].iterations,
                            sizeof a->jobs[batch].iterations);
}

static size_t wrong_frames(const outcomes_t *outcomes) {
    size_t count = 0;
    for (size_t batch = 0; batch < BATCHES; batch++) {
        uint32_t wrong = 0;
        for (size_t column = 0; column < COLUMNS; column++)
            wrong |= outcomes->bits[batch][column] ^ data.sent[batch][column];
        count += (size_t)__builtin_popcount(wrong);
    }
    return count;
}

static void check_independence(void) {
    static outcomes_t alone, together;
    for (const ws_ldpc_options_t *options = DECODERS; options < DECODERS + DECODER_COUNT;
         options++) {
        decode_alone(options, &alone);
        assert_in_range(wrong_frames(&alone), 10, FRAMES - 10);
        for (ws_isa_t isa = WS_ISA_PORTABLE; isa <= ws_isa_supported(); isa++) {
            ws_isa_cap(isa);
            decode_together(options, &together);
            check_equal(&alone, &together);
        }
    }
}

TEST(a_frames_outcome_depends_on_neither_its_neighbours_nor_the_instruction_set) {
    receive(ws_wifi_code_matrix(&ws_wifi_codes[8]), -2);
    check_independence();
    // Rows of about 10 to 40 ones, and of 0 to 10.
    ws_xoshiro_t random = ws_seed_entry(2, 0);
    receive(random_matrix(&random, 80, COLUMNS, 3), 3.2);
    check_independence();
    receive(random_matrix(&random, 500, COLUMNS, 3), -3.8);
    check_independence();
}

TEST(frames_that_are_under_way_keep_their_outcome_when_more_arrive) {
    static outcomes_t alone, staggered;
    receive(ws_wifi_code_matrix(&ws_wifi_codes[8]), -2);
    for (size_t i = MIN_SUM; i < DECODER_COUNT; i += FLOODING) {
        decode_alone(&DECODERS[i], &alone);
        decode_after_a_head_start(&DECODERS[i], &staggered);
        check_equal(&alone, &staggered);
    }
}

// Takes the signs as bits, and returns whether they fail a check.
static bool decide(const double *beliefs, uint32_t *bits) {
    for (size_t column = 0; column < COLUMNS; column++)
        bits[column] = beliefs[column] < 0;
    uint32_t failing = 0;
    for (size_t row = 0; row < data.matrix->rows; row++)
        failing |= ws_ldpc_row_parity(data.matrix, row, bits);
    return failing;
}

enum { MAX_ONES = 2376, MAX_WEIGHT = 64 };

// The textbook rule, in double precision. Returns its iterations.
static size_t decode_by_the_book(const ws_ldpc_options_t *options, size_t batch, size_t frame,
                                 uint32_t *bits) {
    const ws_ldpc_matrix_t *matrix = data.matrix;
    double beliefs[COLUMNS], earlier[COLUMNS], messages[MAX_ONES] = {0}, tanhs[MAX_WEIGHT];
    for (size_t column = 0; column < COLUMNS; column++)
        beliefs[column] = (double)data.llrs[batch][column].frames[frame] / WS_LLR_STEPS_PER_UNIT;
    const double *sources = options->is_flooding ? earlier : beliefs;
    size_t iterations = 0;
    do {
        memcpy(earlier, beliefs, sizeof earlier);
        for (size_t row = 0; row < matrix->rows; row++) {
            const size_t first = matrix->starts[row], end = matrix->starts[row + 1];
            for (size_t one = first; one < end; one++)
                tanhs[one - first] = tanh((sources[matrix->ones[one]] - messages[one]) / 2);
            for (size_t one = first; one < end; one++) {
                double product = 1 - 1e-16;
                for (size_t other = first; other < end; other++)
                    product *= other == one ? 1 : tanhs[other - first];
                beliefs[matrix->ones[one]] -= messages[one];
                messages[one] = 2 * atanh(product);
                beliefs[matrix->ones[one]] += messages[one];
            }
        }
        iterations++;
    } while (decide(beliefs, bits) && iterations < options->max_iterations);
    return iterations;
}

static double saturated(double value, unsigned word_bits) {
    const double limit = (1 << (word_bits - 1)) - 1;
    return value > limit ? limit : value < -limit ? -limit : value;
}

// What a row sends to its input number `to`.
static double hardware_message(const ws_hardware_min_sum_t *hardware, const double *inputs,
                               size_t weight, size_t to) {
    double least = INFINITY, sign = 1;
    for (size_t i = 0; i < weight; i++)
        if (i != to) {
            least = WS_MIN(least, fabs(inputs[i]));
            sign = inputs[i] < 0 ? -sign : sign;
        }
    const double size =
        round(saturated(least, hardware->message_bits) * round(hardware->factor * 32768) / 32768) -
        round(hardware->offset_llr * (1 << hardware->fraction_bits));
    return size > 0 ? sign * size : 0;
}

// The steps of docs/ldpc.md, on whole numbers. Returns its iterations.
static size_t decode_as_documented(const ws_ldpc_options_t *options, size_t batch, size_t frame,
                                   uint32_t *bits) {
    const ws_hardware_min_sum_t *hardware = &options->hardware;
    double soft_bits[COLUMNS], beliefs[COLUMNS], sums[COLUMNS], messages[MAX_ONES] = {0},
                                                                inputs[MAX_WEIGHT];
    for (size_t column = 0; column < COLUMNS; column++)
        beliefs[column] = soft_bits[column] = saturated(
            round(data.llrs[batch][column].frames[frame] / 16.0 * (1 << hardware->fraction_bits)),
            hardware->message_bits);
    size_t iterations = 0;
    do {
        memcpy(sums, soft_bits, sizeof sums);
        for (size_t row = 0; row < data.matrix->rows; row++) {
            const uint32_t *columns = ws_ldpc_row(data.matrix, row);
            const size_t weight = ws_ldpc_row_weight(data.matrix, row);
            double *of_row = messages + data.matrix->starts[row];
            for (size_t i = 0; i < weight; i++)
                inputs[i] = saturated(beliefs[columns[i]] - of_row[i], hardware->posterior_bits);
            for (size_t i = 0; i < weight; i++) {
                of_row[i] = hardware_message(hardware, inputs, weight, i);
                if (options->is_flooding)
                    sums[columns[i]] =
                        fmax(fmin(sums[columns[i]] + of_row[i], INT16_MAX), INT16_MIN);
                else
                    beliefs[columns[i]] =
                        saturated(inputs[i] + of_row[i], hardware->posterior_bits);
            }
        }
        for (size_t column = 0; options->is_flooding && column < COLUMNS; column++)
            beliefs[column] = saturated(sums[column], hardware->posterior_bits);
        iterations++;
    } while (decide(beliefs, bits) && iterations < options->max_iterations);
    return iterations;
}

// Returns in how many frames the decoder's bits or iterations differ from those of its plain model.
static size_t differences_from_model(const ws_ldpc_options_t *options, size_t frame_step) {
    static outcomes_t outcomes;
    decode_together(options, &outcomes);
    size_t differing = 0;
    for (size_t i = 0; i < FRAMES; i += frame_step) {
        const size_t batch = i / WS_BATCH, frame = i % WS_BATCH;
        uint32_t bits[COLUMNS];
        bool differs = (ws_ldpc_is_hardware(options) ? decode_as_documented : decode_by_the_book)(
                           options, batch, frame, bits) != outcomes.jobs[batch].iterations[frame];
        for (size_t column = 0; column < COLUMNS; column++)
            differs |= bits[column] != (outcomes.bits[batch][column] >> frame & 1);
        differing += differs;
    }
    return differing;
}

// A belief may lie within rounding of 0.
static void check_against_the_book(void) {
    assert_in_range(differences_from_model(&DECODERS[SUM_PRODUCT], 1), 0, 2);
    assert_in_range(differences_from_model(&DECODERS[FLOODING + SUM_PRODUCT], 3), 0, 1);
}

// Neighbouring rows of the second matrix often share a column, so few can be updated together.
TEST(sum_product_decides_as_the_textbook_rule_does_also_where_it_fails) {
    receive(ws_wifi_code_matrix(&ws_wifi_codes[8]), -2);
    check_against_the_book();
    ws_ldpc_matrix_t *matrix = ws_ldpc_matrix_new(COLUMNS);
    for (uint32_t row = 0; row < COLUMNS / 2; row++) {
        const uint32_t next = (row + 1 + row % 7) % (COLUMNS / 2);
        ws_ldpc_matrix_add_row(matrix,
                               (const uint32_t[]){row, next, COLUMNS / 2 + row,
                                                  COLUMNS / 2 + (row * 5 + 1) % (COLUMNS / 2)},
                               4);
    }
    receive(matrix, 0);
    check_against_the_book();
}

// The words range from so short that all saturates to so long that 16 bits overflow.
TEST(normalised_and_offset_min_sum_compute_what_is_documented_on_each_instruction_set) {
    static const ws_hardware_min_sum_t CASES[] = {
        {12, 16, 5, 0.8, 0}, {6, 8, 2, 1, 0.5},     {4, 6, 1, 0.75, 0}, {5, 5, 0, 1, 0},
        {2, 4, 0, 1, 0},     {16, 16, 10, 1, 0.15}, {8, 9, 4, 0.5, 0},  {7, 8, 3, 0.875, 0.2}};
    ws_xoshiro_t random = ws_seed_entry(4, 0);
    for (size_t round = 0; round < 2; round++) {
        if (round == 0)
            receive(ws_wifi_code_matrix(&ws_wifi_codes[8]), -1.5);
        else // with rows of 0 and 1 ones
            receive(random_matrix(&random, 500, COLUMNS, 3), -3.5);
        for (size_t i = 0; i < 2 * WS_COUNT_OF(CASES); i++)
            for (ws_isa_t isa = WS_ISA_PORTABLE; isa <= ws_isa_supported(); isa++) {
                ws_isa_cap(isa);
                const ws_ldpc_options_t options = {
                    .max_iterations = 8, .is_flooding = i % 2, .hardware = CASES[i / 2]};
                assert_int_equal(differences_from_model(&options, 37 + isa), 0);
            }
    }
}

// Each row of the chain repeats a bit, and only the first is known. It is a 1, so that the last
// check that it has reached fails until it reaches the end.
TEST(flooding_passes_news_on_by_one_row_in_each_iteration) {
    enum { ROWS = 4 };
    static outcomes_t outcomes;
    ws_ldpc_matrix_t *matrix = ws_ldpc_matrix_new(COLUMNS);
    for (uint32_t row = 0; row < ROWS; row++)
        ws_ldpc_matrix_add_row(matrix, (const uint32_t[]){row, row + 1}, 2);
    receive(matrix, 0);
    memset(data.llrs, 0, sizeof data.llrs);
    data.llrs[0][0].frames[0] = -6 * WS_LLR_STEPS_PER_UNIT;
    for (size_t i = 0; i < DECODER_COUNT; i++) {
        decode_together(&DECODERS[i], &outcomes);
        assert_int_equal(outcomes.jobs[0].iterations[0], i < FLOODING ? 1 : ROWS);
        assert_int_equal(outcomes.bits[0][ROWS], 1);
    }
}

TEST(the_beliefs_of_heavy_columns_do_not_overflow) {
    static outcomes_t outcomes;
    ws_xoshiro_t random = ws_seed_entry(3, 0);
    receive(random_matrix(&random, 600, COLUMNS, 80), 30);
    for (const ws_ldpc_options_t *options = DECODERS; options < DECODERS + DECODER_COUNT;
         options++) {
        decode_together(options, &outcomes);
        assert_int_equal(wrong_frames(&outcomes), 0);
    }
}

TEST(clean_frames_take_one_iteration_and_abandoned_ones_none) {
    static outcomes_t outcomes;
    receive(ws_wifi_code_matrix(&ws_wifi_codes[11]), 30);
    for (const ws_ldpc_options_t *options = DECODERS; options < DECODERS + DECODER_COUNT;
         options++) {
        decode_together(options, &outcomes);
        assert_int_equal(wrong_frames(&outcomes), 0);
        for (size_t frame = 0; frame < FRAMES; frame++)
            assert_int_equal(outcomes.jobs[frame / WS_BATCH].iterations[frame % WS_BATCH], 1);

        const atomic_bool is_abandoned = true;
        ws_ldpc_decoder_t *decoder = new_decoder(options, &outcomes);
        ws_ldpc_decoder_watch(decoder, &is_abandoned);
        ws_ldpc_decoder_submit(decoder, data.llrs[0], WS_ALL_FRAMES, &outcomes.jobs[0]);
        ws_ldpc_decoder_finish(decoder, &outcomes.jobs[0]);
        assert_int_equal(outcomes.jobs[0].iterations[31], 0);
        ws_ldpc_decoder_destroy(decoder);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(
            a_frames_outcome_depends_on_neither_its_neighbours_nor_the_instruction_set),
        cmocka_unit_test(frames_that_are_under_way_keep_their_outcome_when_more_arrive),
        cmocka_unit_test(sum_product_decides_as_the_textbook_rule_does_also_where_it_fails),
        cmocka_unit_test(
            normalised_and_offset_min_sum_compute_what_is_documented_on_each_instruction_set),
        cmocka_unit_test(flooding_passes_news_on_by_one_row_in_each_iteration),
        cmocka_unit_test(the_beliefs_of_heavy_columns_do_not_overflow),
        cmocka_unit_test(clean_frames_take_one_iteration_and_abandoned_ones_none),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
