#include "common/isa.h"
#include "seedtable/table.h"
#include "tests/support/check.h"
#include "tests/support/ldpc_tools.h"
#include "waveform/ldpc/decoder.h"
#include "waveform/ldpc/wifi_codes.h"

enum { COLUMNS = 648, BATCHES = 6, FRAMES = BATCHES * WS_BATCH, ITERATIONS = 12 };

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

static ws_ldpc_decoder_t *new_decoder(ws_ldpc_rule_t rule, outcomes_t *outcomes) {
    memset(outcomes, 0, sizeof *outcomes);
    for (size_t batch = 0; batch < BATCHES; batch++)
        outcomes->jobs[batch].bits = outcomes->bits[batch];
    return ws_ldpc_decoder_new(data.matrix, COLUMNS, rule, ITERATIONS);
}

static void decode_together(ws_ldpc_rule_t rule, outcomes_t *outcomes) {
    ws_ldpc_decoder_t *decoder = new_decoder(rule, outcomes);
    for (size_t batch = 0; batch < BATCHES; batch++)
        ws_ldpc_decoder_submit(decoder, data.llrs[batch], WS_ALL_FRAMES, &outcomes->jobs[batch]);
    for (size_t batch = 0; batch < BATCHES; batch++)
        ws_ldpc_decoder_finish(decoder, &outcomes->jobs[batch]);
    ws_ldpc_decoder_destroy(decoder);
}

static void decode_alone(ws_ldpc_rule_t rule, outcomes_t *outcomes) {
    ws_ldpc_decoder_t *decoder = new_decoder(rule, outcomes);
    for (size_t frame = FRAMES; frame-- > 0;) {
        ws_ldpc_job_t *job = &outcomes->jobs[frame / WS_BATCH];
        ws_ldpc_decoder_submit(decoder, data.llrs[frame / WS_BATCH], 1U << frame % WS_BATCH, job);
        ws_ldpc_decoder_finish(decoder, job);
    }
    ws_ldpc_decoder_destroy(decoder);
}

// Some of the first batch is still being decoded when the others come, for which AVX-512 moves it
// to wider vectors.
static void decode_after_a_head_start(ws_ldpc_rule_t rule, outcomes_t *outcomes) {
    ws_ldpc_decoder_t *decoder = new_decoder(rule, outcomes);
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
    for (ws_ldpc_rule_t rule = WS_LDPC_MIN_SUM; rule <= WS_LDPC_SUM_PRODUCT; rule++) {
        decode_alone(rule, &alone);
        assert_in_range(wrong_frames(&alone), 10, FRAMES - 10);
        for (ws_isa_t isa = WS_ISA_PORTABLE; isa <= ws_isa_supported(); isa++) {
            ws_isa_cap(isa);
            decode_together(rule, &together);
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
    decode_alone(WS_LDPC_MIN_SUM, &alone);
    decode_after_a_head_start(WS_LDPC_MIN_SUM, &staggered);
    check_equal(&alone, &staggered);
}

// The textbook rule, in double precision. Returns its iterations.
static size_t decode_by_the_book(size_t batch, size_t frame, uint32_t *bits) {
    const ws_ldpc_matrix_t *matrix = data.matrix;
    double beliefs[COLUMNS], messages[2376] = {0};
    for (size_t column = 0; column < COLUMNS; column++)
        beliefs[column] = (double)data.llrs[batch][column].frames[frame] / WS_LLR_STEPS_PER_UNIT;
    size_t iterations = 0;
    for (uint32_t failing = 1; failing && iterations < ITERATIONS; iterations++) {
        for (size_t row = 0; row < matrix->rows; row++) {
            const size_t first = matrix->starts[row], end = matrix->starts[row + 1];
            for (size_t one = first; one < end; one++)
                beliefs[matrix->ones[one]] -= messages[one];
            for (size_t one = first; one < end; one++) {
                double product = 1 - 1e-16;
                for (size_t other = first; other < end; other++)
                    product *= other == one ? 1 : tanh(beliefs[matrix->ones[other]] / 2);
                messages[one] = 2 * atanh(product);
            }
            for (size_t one = first; one < end; one++)
                beliefs[matrix->ones[one]] += messages[one];
        }
        for (size_t column = 0; column < COLUMNS; column++)
            bits[column] = beliefs[column] < 0;
        failing = 0;
        for (size_t row = 0; row < matrix->rows; row++)
            failing |= ws_ldpc_row_parity(matrix, row, bits);
    }
    return iterations;
}

static void check_against_the_book(void) {
    static outcomes_t outcomes;
    decode_together(WS_LDPC_SUM_PRODUCT, &outcomes);
    size_t differing = 0;
    for (size_t batch = 0; batch < BATCHES; batch++)
        for (size_t frame = 0; frame < WS_BATCH; frame++) {
            uint32_t bits[COLUMNS];
            bool differs =
                decode_by_the_book(batch, frame, bits) != outcomes.jobs[batch].iterations[frame];
            for (size_t column = 0; column < COLUMNS; column++)
                differs |= bits[column] != (outcomes.bits[batch][column] >> frame & 1);
            differing += differs;
        }
    assert_in_range(differing, 0, 2); // a belief may lie within rounding of 0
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

TEST(the_beliefs_of_heavy_columns_do_not_overflow) {
    static outcomes_t outcomes;
    ws_xoshiro_t random = ws_seed_entry(3, 0);
    receive(random_matrix(&random, 600, COLUMNS, 80), 30);
    for (ws_ldpc_rule_t rule = WS_LDPC_MIN_SUM; rule <= WS_LDPC_SUM_PRODUCT; rule++) {
        decode_together(rule, &outcomes);
        assert_int_equal(wrong_frames(&outcomes), 0);
    }
}

TEST(clean_frames_take_one_iteration_and_abandoned_ones_none) {
    static outcomes_t outcomes;
    receive(ws_wifi_code_matrix(&ws_wifi_codes[11]), 30);
    for (ws_ldpc_rule_t rule = WS_LDPC_MIN_SUM; rule <= WS_LDPC_SUM_PRODUCT; rule++) {
        decode_together(rule, &outcomes);
        assert_int_equal(wrong_frames(&outcomes), 0);
        for (size_t frame = 0; frame < FRAMES; frame++)
            assert_int_equal(outcomes.jobs[frame / WS_BATCH].iterations[frame % WS_BATCH], 1);

        const atomic_bool is_abandoned = true;
        ws_ldpc_decoder_t *decoder = new_decoder(rule, &outcomes);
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
        cmocka_unit_test(the_beliefs_of_heavy_columns_do_not_overflow),
        cmocka_unit_test(clean_frames_take_one_iteration_and_abandoned_ones_none),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
