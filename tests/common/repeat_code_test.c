#include "common/repeat_code.h"
#include "seedtable/table.h"
#include "tests/support/check.h"

// Each byte differs from the one before with a chance of about `changes` in 8.
static ws_buffer_t random_runs(ws_xoshiro_t *random, size_t length, unsigned changes) {
    ws_buffer_t bytes = {0};
    for (uint8_t byte = 0; bytes.length < length; ws_buffer_append(&bytes, &byte, 1))
        if (ws_xoshiro_next(random) % 8 < changes)
            byte = (uint8_t)ws_xoshiro_next(random);
    return bytes;
}

TEST(any_bytes_read_back) {
    ws_xoshiro_t random = ws_seed_entry(1, 0);
    ws_buffer_t packed = {0}, read = {0};
    for (size_t length = 0; length < 200; length++)
        for (unsigned changes = 0; changes <= 8; changes += 2) {
            ws_buffer_t bytes = random_runs(&random, length, changes);
            packed.length = 0;
            ws_repeat_pack(ws_reader_of(&bytes), &packed);
            assert_true(ws_repeat_unpack(ws_reader_of(&packed), &read));
            assert_true(ws_reader_equal(ws_reader_of(&read), ws_reader_of(&bytes)));
            ws_buffer_clear(&bytes);
        }
    ws_buffer_clear(&packed);
    ws_buffer_clear(&read);
}

TEST(a_run_is_expected_from_the_group_after_it_starts) {
    const uint8_t bytes[] = {0, 0, 5, 0, 0, 9, 9, 9, 9, 7, 9};
    const uint8_t expected[] = {11, 0, 0, 0, 0xe4, 0x02, 5, 9, 9, 9, 7};
    ws_buffer_t packed = {0};
    ws_repeat_pack((ws_reader_t){bytes, sizeof bytes}, &packed);
    assert_int_equal(packed.length, sizeof expected);
    assert_memory_equal(packed.bytes, expected, sizeof expected);
    ws_buffer_clear(&packed);
}

TEST(every_pattern_of_literals_reads_back) {
    ws_buffer_t packed = {0}, read = {0};
    for (unsigned flags = 0; flags < 256; flags++) {
        uint8_t bytes[8];
        for (unsigned i = 0; i < sizeof bytes; i++)
            bytes[i] = (uint8_t)((flags >> i & 1) * (0x7d + i));
        packed.length = 0;
        ws_repeat_pack((ws_reader_t){bytes, sizeof bytes}, &packed);
        assert_int_equal(packed.bytes[4], flags);
        assert_true(ws_repeat_unpack(ws_reader_of(&packed), &read));
        assert_memory_equal(read.bytes, bytes, sizeof bytes);
    }
    ws_buffer_clear(&packed);
    ws_buffer_clear(&read);
}

// The copy has just its own size, so that the sanitizers see any read beyond it.
static bool unpacks(const uint8_t *bytes, size_t length) {
    uint8_t *copy = ws_alloc(length, 1);
    memcpy(copy, bytes, length);
    ws_buffer_t read = {0};
    const bool ok = ws_repeat_unpack((ws_reader_t){copy, length}, &read);
    ws_buffer_clear(&read);
    free(copy);
    return ok;
}

TEST(a_form_that_is_cut_drawn_out_or_miscounted_is_refused) {
    uint8_t packed[] = {10, 0, 0, 0, 0x05, 0x02, 'a', 'b', 'c', 'x'};
    for (size_t length = 0; length <= sizeof packed; length++)
        assert_int_equal(unpacks(packed, length), length == sizeof packed - 1);
    for (size_t bit = 0; bit < 16; bit++) {
        packed[4 + bit / 8] ^= 1 << bit % 8;
        assert_false(unpacks(packed, sizeof packed - 1));
        packed[4 + bit / 8] ^= 1 << bit % 8;
    }
    assert_false(unpacks((const uint8_t[]){255, 255, 255, 255, 1, 'a'}, 6));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_bytes_read_back),
        cmocka_unit_test(a_run_is_expected_from_the_group_after_it_starts),
        cmocka_unit_test(every_pattern_of_literals_reads_back),
        cmocka_unit_test(a_form_that_is_cut_drawn_out_or_miscounted_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
