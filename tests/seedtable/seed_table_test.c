#include "seedtable/table.h"
#include "tests/support/check.h"

#define assert_same_state(a, b) assert_memory_equal((a).words, (b).words, sizeof(ws_xoshiro_t))

// From Blackman and Vigna's reference program, as the tests of the crate rand_xoshiro quote it.
TEST(the_generator_gives_its_published_outputs) {
    const uint64_t outputs[] = {41943041U,
                                58720359U,
                                3588806011781223U,
                                3591011842654386U,
                                9228616714210784205U,
                                9973669472204895162U,
                                14011001112246962877U,
                                12406186145184390807U,
                                15849039046786891736U,
                                10450023813501588000U};
    ws_xoshiro_t state = {{1, 2, 3, 4}};
    for (size_t i = 0; i < WS_COUNT_OF(outputs); i++)
        assert_true(ws_xoshiro_next(&state) == outputs[i]);
}

TEST(a_jump_equals_stepping) {
    const ws_xoshiro_t origin = ws_seed_entry(0, 0);
    ws_xoshiro_t stepped = origin;
    for (uint64_t steps = 0; steps < 3000000; steps++, ws_xoshiro_next(&stepped))
        if (steps < 600 || steps % 99991 == 0) {
            ws_xoshiro_t jumped = origin;
            ws_xoshiro_jump(&jumped, steps, 0);
            assert_same_state(jumped, stepped);
        }
}

// With the test above, this carries the proof by induction to jumps that nobody can step.
TEST(each_jump_equals_two_of_half_its_length) {
    for (unsigned shift = 1; shift < 256; shift++) {
        ws_xoshiro_t once = ws_seed_entry(shift, 0), twice = once;
        ws_xoshiro_jump(&once, 1, shift);
        ws_xoshiro_jump(&twice, 1, shift - 1);
        ws_xoshiro_jump(&twice, 1, shift - 1);
        assert_same_state(once, twice);
    }
}

static ws_xoshiro_t by_polynomial(ws_xoshiro_t state, const uint64_t polynomial[4]) {
    ws_xoshiro_t sum = {{0}};
    for (unsigned power = 0; power < 256; power++, ws_xoshiro_next(&state))
        for (size_t w = 0; w < 4 && (polynomial[power / 64] >> power % 64 & 1); w++)
            sum.words[w] ^= state.words[w];
    return sum;
}

// The authors publish the polynomials for 2^128 and 2^192 steps.
TEST(streams_and_seeds_lie_the_published_jumps_apart) {
    const uint64_t jump[] = {0x180ec6d33cfd0aba, 0xd5a61266f0c9392c, 0xa9582618e03fc9aa,
                             0x39abdc4529b1661c};
    const uint64_t long_jump[] = {0x76e15d3efefdcbbf, 0xc5004e441c522fb3, 0x77710069854ee241,
                                  0x39109bb02acbe635};
    const ws_xoshiro_t entry = ws_seed_entry(7, 41);
    ws_xoshiro_t state = entry;
    for (unsigned stream = 0; stream < WS_STREAMS_PER_BLOCK; stream++) {
        assert_same_state(ws_stream_start(&entry, stream), state);
        state = by_polynomial(state, jump);
    }
    assert_same_state(ws_seed_entry(7, 42), state);
    assert_same_state(ws_seed_entry(8, 41), by_polynomial(entry, long_jump));
}

TEST(the_table_gives_the_same_entries_in_any_order) {
    ws_seed_table_t *table = ws_seed_table_new();
    ws_xoshiro_t random = ws_seed_entry(1, 0);
    for (int i = 0; i < 2000; i++) {
        const uint64_t seed = i % 7 ? ws_xoshiro_next(&random) % 3 : INT64_MAX;
        const uint64_t block = (ws_xoshiro_next(&random) % 9000 - 100) % WS_BLOCKS_PER_SEED;
        assert_same_state(ws_seed_table_entry(table, seed, block), ws_seed_entry(seed, block));
    }
    ws_seed_table_destroy(table);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_generator_gives_its_published_outputs),
        cmocka_unit_test(a_jump_equals_stepping),
        cmocka_unit_test(each_jump_equals_two_of_half_its_length),
        cmocka_unit_test(streams_and_seeds_lie_the_published_jumps_apart),
        cmocka_unit_test(the_table_gives_the_same_entries_in_any_order),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
