#include "tests/support/check.h"
#include "waveform/runtime/shard_cache.h"

enum { MISSING = -1 };

static void put(ws_shard_cache_t *cache, ws_shard_key_t key, uint8_t state) {
    ws_shard_cache_put(cache, key, ws_buffer_copy_of((ws_reader_t){&state, 1}));
}

static int take(ws_shard_cache_t *cache, ws_shard_key_t key) {
    ws_buffer_t state = {0};
    const int byte = ws_shard_cache_take(cache, key, &state) ? state.bytes[0] : MISSING;
    ws_buffer_clear(&state);
    return byte;
}

TEST(a_state_is_given_once_and_only_for_its_own_key) {
    ws_shard_cache_t *cache = ws_shard_cache_new(2);
    put(cache, (ws_shard_key_t){7, 3, 10}, 42);
    const ws_shard_key_t others[] = {{8, 3, 10}, {7, 2, 10}, {7, 4, 10}, {7, 3, 9}, {7, 3, 11}};
    for (size_t i = 0; i < WS_COUNT_OF(others); i++)
        assert_int_equal(take(cache, others[i]), MISSING);
    assert_int_equal(take(cache, (ws_shard_key_t){7, 3, 10}), 42);
    assert_int_equal(take(cache, (ws_shard_key_t){7, 3, 10}), MISSING);
    ws_shard_cache_destroy(cache);
}

TEST(a_late_copy_of_an_earlier_window_displaces_nothing) {
    ws_shard_cache_t *cache = ws_shard_cache_new(1);
    put(cache, (ws_shard_key_t){1, 0, 4}, 4);
    put(cache, (ws_shard_key_t){1, 0, 5}, 5);
    put(cache, (ws_shard_key_t){1, 0, 3}, 3);
    assert_int_equal(take(cache, (ws_shard_key_t){1, 0, 4}), MISSING);
    assert_int_equal(take(cache, (ws_shard_key_t){1, 0, 5}), 5);
    ws_shard_cache_destroy(cache);
}

TEST(a_further_replica_displaces_the_one_unused_longest) {
    ws_shard_cache_t *cache = ws_shard_cache_new(2);
    put(cache, (ws_shard_key_t){1, 0, 0}, 1);
    put(cache, (ws_shard_key_t){2, 1, 0}, 2);
    put(cache, (ws_shard_key_t){1, 1, 0}, 11);
    put(cache, (ws_shard_key_t){3, 0, 0}, 3);
    assert_int_equal(take(cache, (ws_shard_key_t){1, 0, 0}), 1);
    assert_int_equal(take(cache, (ws_shard_key_t){2, 1, 0}), MISSING);
    assert_int_equal(take(cache, (ws_shard_key_t){3, 1, 0}), MISSING);
    assert_int_equal(take(cache, (ws_shard_key_t){3, 0, 0}), 3);
    ws_shard_cache_destroy(cache);
}

TEST(only_a_replica_that_has_long_been_unused_expires) {
    ws_shard_cache_t *cache = ws_shard_cache_new(2);
    put(cache, (ws_shard_key_t){1, 0, 0}, 1);
    put(cache, (ws_shard_key_t){2, 0, 0}, 2);
    for (int64_t now_ms = 1000000; now_ms < 1100000; now_ms += 1000) {
        ws_shard_cache_expire(cache, now_ms);
        if (now_ms % 20000 == 0)
            put(cache, (ws_shard_key_t){2, 1, 0}, 0);
    }
    assert_int_equal(take(cache, (ws_shard_key_t){1, 0, 0}), MISSING);
    assert_int_equal(take(cache, (ws_shard_key_t){2, 0, 0}), 2);
    ws_shard_cache_destroy(cache);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_state_is_given_once_and_only_for_its_own_key),
        cmocka_unit_test(a_late_copy_of_an_earlier_window_displaces_nothing),
        cmocka_unit_test(a_further_replica_displaces_the_one_unused_longest),
        cmocka_unit_test(only_a_replica_that_has_long_been_unused_expires),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
