#include "seedtable/stream_kernels.h"
#include "seedtable/table.h"
#include "tests/support/check.h"

static ws_stream_t open_stream(void) {
    const ws_xoshiro_t entry = ws_seed_entry(1, 0);
    ws_stream_t stream;
    ws_stream_open(&stream, &entry, WS_STREAM_NOISE);
    return stream;
}

TEST(each_lane_is_a_stretch_of_the_one_sequence) {
    ws_stream_t stream = open_stream();
    uint32_t words[3][WS_ROW];
    ws_stream_words(&stream, (uint32_t *)words, sizeof words / sizeof(uint32_t));
    for (size_t lane = 0; lane < WS_STREAM_LANES; lane++) {
        ws_xoshiro_t state = ws_seed_entry(1, 0);
        ws_xoshiro_jump(&state, (uint64_t)32 * WS_STREAM_NOISE + lane, 123);
        for (size_t row = 0; row < 3; row++)
            assert_true(ws_xoshiro_next(&state) ==
                        ((uint64_t)words[row][2 * lane + 1] << 32 | words[row][2 * lane]));
    }
}

TEST(samples_do_not_depend_on_the_size_of_the_calls) {
    enum { ROWS = 20100 }; // the 200th triangular number; enough for some refined samples
    static float whole[ROWS * WS_ROW], pieces[ROWS * WS_ROW];
    ws_stream_t first = open_stream(), second = first;
    ws_stream_gaussian(&first, 2, whole, ROWS);
    for (size_t done = 0, rows = 1; done < ROWS; done += rows++)
        ws_stream_add_gaussian(&second, 2, pieces + done * WS_ROW, rows);
    for (size_t i = 0; i < WS_COUNT_OF(whole); i++)
        assert_true(whole[i] == pieces[i]);
}

TEST(samples_are_normal_and_uncorrelated) {
    enum { COUNT = 1 << 23, LAGS = 2 * WS_ROW + 1 };
    static float samples[COUNT];
    ws_stream_t stream = open_stream();
    ws_stream_gaussian(&stream, 1, samples, COUNT / WS_ROW);
    for (int halves = -9; halves <= 9; halves++) {
        double beyond = 0;
        for (size_t i = 0; i < COUNT; i++)
            beyond += samples[i] > 0.5 * halves;
        const double chance = gaussian_tail(0.5 * halves);
        assert_near(beyond, chance * COUNT, 4 * sqrt(chance * (1 - chance) * COUNT));
    }
    for (size_t lag = 1; lag < LAGS; lag++) {
        const size_t pairs = COUNT / 16;
        double product = 0;
        for (size_t i = 0; i < pairs; i++)
            product += samples[i] * samples[i + lag];
        assert_near(product, 0, 4.5 * sqrt((double)pairs));
    }
}

// Sets a generator up so that `output` is its next.
static void plant(uint64_t *first_word, uint64_t *last_word, uint64_t output) {
    *first_word = 0;
    *last_word = output >> 23 | output << 41;
}

// The kernel's pair for a radius word, an angle word and the bits that may refine the radius.
static void planted_pair(ws_stream_t *stream, uint32_t radius_word, uint32_t angle_word,
                         uint64_t refinement, float pair[2]) {
    for (size_t lane = 0; lane < WS_STREAM_LANES; lane++)
        plant(&stream->words[0][lane], &stream->words[3][lane],
              0x4000000000000000 | (lane == 0   ? radius_word
                                    : lane == 8 ? angle_word
                                                : 1U << 30));
    plant(&stream->refinement.words[0], &stream->refinement.words[3], refinement);
    float row[WS_ROW];
    ws_stream_gaussian(stream, 1, row, 1);
    pair[0] = row[0];
    pair[1] = row[WS_ROW_PAIRS];
}

// The same for the uniform number u, to the 69 bits that the kernel can take.
static void pair_at(ws_stream_t *stream, double u, uint32_t angle_word, float pair[2]) {
    const double whole = floor(u * 0x1p31);
    planted_pair(stream, (uint32_t)whole << 1, angle_word,
                 (uint64_t)((u * 0x1p31 - whole) * 0x1p64), pair);
}

TEST(radii_are_right_from_next_to_zero_to_nine_sigma) {
    ws_stream_t stream = open_stream();
    for (int step = 0; step <= 1400; step++) {
        const double radius = 9 * pow(0.995, step);
        float pair[2];
        pair_at(&stream, exp(-radius * radius / 2), 0x9E3779B9U * (uint32_t)step, pair);
        assert_near(hypotf(pair[0], pair[1]), radius, radius * (radius < 0.1 ? 1e-3 : 2e-5));
    }
}

// Importance sampling: u is spread evenly over its logarithm and weighted back.
TEST(the_tail_is_right_to_eight_sigma) {
    enum { RADII = 3001, ANGLES = 64 };
    ws_stream_t stream = open_stream();
    for (int halves = 9; halves <= 16; halves++) {
        const double level = 0.5 * halves, start = level * level / 2 - 0.5, width = 12.0 / RADII;
        double above = 0, below = 0;
        for (uint32_t i = 0; i < RADII * ANGLES; i++) {
            const double u = exp(-start - width * (i % RADII + 0.5));
            float pair[2];
            pair_at(&stream, u, 0x9E3779B9U * i, pair);
            above += u * ((pair[0] > level) + (pair[1] > level));
            below += u * ((pair[0] < -level) + (pair[1] < -level));
        }
        const double weight = width / (2 * ANGLES);
        assert_near(above * weight / gaussian_tail(level), 1, 0.02);
        assert_near(below * weight / gaussian_tail(level), 1, 0.02);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_lane_is_a_stretch_of_the_one_sequence),
        cmocka_unit_test(samples_do_not_depend_on_the_size_of_the_calls),
        cmocka_unit_test(samples_are_normal_and_uncorrelated),
        cmocka_unit_test(radii_are_right_from_next_to_zero_to_nine_sigma),
        cmocka_unit_test(the_tail_is_right_to_eight_sigma),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
