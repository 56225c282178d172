#include "protocol/wire.h"
#include "tests/support/check.h"

static const uint8_t ZEROS[64];

static zframe_t *encoded_lease(void) {
    return ws_message_encode(&(ws_message_t){.type = WS_LEASE,
                                             .lease_id = UINT64_MAX,
                                             .first_block = 300,
                                             .seed = 7,
                                             .name = ws_bytes_of_text("link"),
                                             .identity = {ZEROS, 16},
                                             .data = {ZEROS, 64}});
}

TEST(a_message_reads_back) {
    zframe_t *frame = encoded_lease();
    ws_message_t read;
    assert_int_equal(ws_message_decode(zframe_data(frame), zframe_size(frame), &read), WS_DECODED);
    assert_true(read.type == WS_LEASE && read.lease_id == UINT64_MAX && read.first_block == 300 &&
                read.seed == 7 && read.text.length == 0 && read.data.length == 64);
    assert_memory_equal(read.name.bytes, "link", 4);
    zframe_destroy(&frame);
}

TEST(a_message_cut_short_or_drawn_out_is_malformed) {
    zframe_t *frame = encoded_lease();
    for (size_t length = 0; length <= zframe_size(frame) + 1; length++) {
        uint8_t *bytes = ws_alloc(length, 1);
        memcpy(bytes, zframe_data(frame), WS_MIN(length, zframe_size(frame)));
        ws_message_t read;
        assert_int_equal(ws_message_decode(bytes, length, &read),
                         length == zframe_size(frame) ? WS_DECODED : WS_MALFORMED);
        free(bytes);
    }
    zframe_destroy(&frame);
}

TEST(versions_ranges_and_containers_are_checked) {
    enum { V = WS_PROTOCOL_VERSION };
    ws_message_t read;
    assert_int_equal(ws_message_decode((uint8_t[]){V + 1}, 1, &read), WS_OTHER_VERSION);
    assert_int_equal(ws_message_decode((uint8_t[]){V, WS_MESSAGE_TYPES}, 2, &read), WS_MALFORMED);
    const uint8_t huge_array[] = {V, WS_RECALL, 0xdd, 0x7f, 0xff, 0xff, 0xff};
    assert_int_equal(ws_message_decode(huge_array, sizeof huge_array, &read), WS_MALFORMED);
    zframe_t *idle = ws_message_encode(&(ws_message_t){.type = WS_HELLO, .threads = 0});
    assert_int_equal(ws_message_decode(zframe_data(idle), zframe_size(idle), &read), WS_MALFORMED);
    zframe_destroy(&idle);
}

static ws_decode_outcome_t decode_with_tail(zframe_t *frame, const uint8_t *tail, size_t tail_bytes,
                                            ws_message_t *read) {
    static uint8_t bytes[1024];
    const size_t length = zframe_size(frame);
    memcpy(bytes, zframe_data(frame), length);
    memcpy(bytes + length, tail, tail_bytes);
    bytes[0] = WS_PROTOCOL_VERSION;
    return ws_message_decode(bytes, length + tail_bytes, read);
}

TEST(every_type_can_gain_fields) {
    // The tags 100 to 102, with a number, a byte string and a float.
    const uint8_t unknown[] = {100,  7, 101, 0xc4, 2, 'h', 'i', 102, 0xcb,
                               0x40, 0, 0,   0,    0, 0,   0,   0};
    for (ws_message_type_t type = 0; type <= WS_DECLINE; type++) {
        zframe_t *frame = ws_message_encode(&(ws_message_t){.type = type,
                                                            .threads = 3,
                                                            .name = ws_bytes_of_text("link"),
                                                            .identity = {ZEROS, 16},
                                                            .data = {ZEROS, 32}});
        ws_message_t read;
        assert_int_equal(decode_with_tail(frame, unknown, sizeof unknown, &read), WS_DECODED);
        zframe_t *again = ws_message_encode(&read);
        assert_true(zframe_eq(frame, again));
        assert_int_equal(decode_with_tail(frame, unknown, sizeof unknown - 1, &read), WS_MALFORMED);
        zframe_destroy(&frame);
        zframe_destroy(&again);
    }
}

TEST(tagged_fields_read_back_and_are_kept_from_the_oldest_peers) {
    const ws_message_t resting = {
        .type = WS_HEARTBEAT, .is_resting = 1, .rest_reason = ws_bytes_of_text("paused")};
    zframe_t *frame = ws_message_encode(&resting);
    ws_message_t read;
    assert_int_equal(ws_message_decode(zframe_data(frame), zframe_size(frame), &read), WS_DECODED);
    assert_true(read.version == WS_PROTOCOL_VERSION && read.rest_reason.length == 6 &&
                read.note.length == 0);
    assert_int_equal(decode_with_tail(frame, (uint8_t[]){2, 7}, 2, &read), WS_MALFORMED);
    zframe_destroy(&frame);

    frame = ws_message_encode_for(&resting, WS_OLDEST_PROTOCOL_VERSION);
    const uint8_t released[] = {5, WS_HEARTBEAT, 1, 0xc4, 0};
    assert_int_equal(zframe_size(frame), sizeof released);
    assert_memory_equal(zframe_data(frame), released, sizeof released);
    zframe_destroy(&frame);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_message_reads_back),
        cmocka_unit_test(a_message_cut_short_or_drawn_out_is_malformed),
        cmocka_unit_test(versions_ranges_and_containers_are_checked),
        cmocka_unit_test(every_type_can_gain_fields),
        cmocka_unit_test(tagged_fields_read_back_and_are_kept_from_the_oldest_peers),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
