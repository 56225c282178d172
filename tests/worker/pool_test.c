#include "protocol/state_parts.h"
#include "seedtable/table.h"
#include "tests/support/check.h"
#include "tests/support/ring_model.h"
#include "tests/support/toy_model.h"
#include "waveform/runtime/piece.h"
#include "worker/pool.h"

enum { FIRST_BLOCK = 10, BLOCKS = 5 };

static ws_pool_t *pool;
static zframe_t *reply;

// Lends a new pool some blocks of a point, which may be of a later revision.
static ws_point_t *lend(const char *settings, uint32_t revisions_ahead) {
    static ws_model_t model;
    model = toy_model;
    model.revision += revisions_ahead;
    ws_error_t error;
    ws_point_t *point = ws_point_parse(&model, 1, settings, &error);
    ws_xoshiro_t entries[BLOCKS];
    for (size_t i = 0; i < BLOCKS; i++)
        entries[i] = ws_seed_entry(1, FIRST_BLOCK + i);
    ws_wire_init();
    pool = ws_pool_new(toy_models, 2, false, &error);
    zsock_set_rcvtimeo(ws_pool_outbox(pool), 30000);
    ws_pool_add(pool, &(ws_message_t){.type = WS_LEASE,
                                      .lease_id = 77,
                                      .first_block = FIRST_BLOCK,
                                      .seed = 1,
                                      .name = ws_bytes_of_text("toy"),
                                      .text = ws_bytes_of_text(point->settings),
                                      .identity = {&point->identity, sizeof point->identity},
                                      .data = {entries, sizeof entries}});
    return point;
}

static ws_message_t receive(ws_message_type_t type) {
    zframe_destroy(&reply);
    reply = zframe_recv(ws_pool_outbox(pool));
    assert_non_null(reply);
    ws_message_t message;
    assert_int_equal(ws_message_decode(zframe_data(reply), zframe_size(reply), &message),
                     WS_DECODED);
    assert_true(message.type == type && message.lease_id == 77);
    return message;
}

static void check_blocks(const ws_point_t *point, uint64_t count) {
    for (uint64_t block = FIRST_BLOCK; block < FIRST_BLOCK + count;) {
        const ws_message_t result = receive(WS_RESULT);
        assert_int_equal(result.first_block, block);
        ws_cell_t tally[TOY_CELLS];
        for (size_t at = 0; at < result.data.length; at += sizeof tally) {
            toy_tally(point, block++, tally);
            assert_memory_equal((const char *)result.data.bytes + at, tally, sizeof tally);
        }
    }
}

static void check_failure(uint64_t block, const char *why) {
    const ws_message_t failure = receive(WS_FAILURE);
    assert_int_equal(failure.first_block, block);
    assert_non_null(memmem(failure.text.bytes, failure.text.length, why, strlen(why)));
}

static void clean_up(ws_point_t *point) {
    ws_point_destroy(point);
    zframe_destroy(&reply);
    ws_pool_destroy(pool);
}

TEST(a_lease_comes_back_as_its_blocks_tallies) {
    ws_point_t *point = lend("snr=0.3", 0);
    check_blocks(point, BLOCKS);
    clean_up(point);
}

TEST(a_models_error_follows_the_blocks_before_it) {
    ws_point_t *point = lend("snr=0.3\nfail_at=12", 0);
    check_blocks(point, 2);
    check_failure(12, "the toy broke");
    clean_up(point);
}

TEST(another_revision_is_not_computed) {
    ws_point_t *point = lend("snr=0.3", 1);
    check_failure(FIRST_BLOCK, "another revision");
    clean_up(point);
}

typedef struct {
    int sent, lost; // counts messages, and names the one that does not arrive
} line_t;

static void pass_on(void *context, const ws_message_t *message) {
    line_t *line = context;
    if (line->sent++ == line->lost)
        return;
    if (message->type == WS_PART)
        ws_pool_add_part(pool, message);
    else
        ws_pool_add(pool, message);
}

// A broadcast, and a shard of so many cells that its input and its output take several parts.
enum { SHARD_CELLS = 300000, SHARD_MESSAGES = 1 + 5 };

static void lend_shard(const ws_point_t *point, uint64_t lease_id, int lost) {
    static const uint64_t ZEROS[2 * SHARD_CELLS];
    line_t line = {.lost = lost};
    ws_parts_send(
        (ws_message_t){
            .type = WS_PART, .lease_id = lease_id, .is_broadcast = true, .state = {ZEROS, 8}},
        pass_on, &line);
    ws_parts_send((ws_message_t){.type = WS_PIECE_LEASE,
                                 .lease_id = lease_id,
                                 .seed = 1,
                                 .name = ws_bytes_of_text("ring"),
                                 .text = ws_bytes_of_text(point->settings),
                                 .identity = {&point->identity, sizeof point->identity},
                                 .data = {ZEROS, sizeof(ws_xoshiro_t)},
                                 .is_shard = true,
                                 .broadcast_id = lease_id,
                                 .total_bytes = 8,
                                 .state = {ZEROS, sizeof ZEROS}},
                  pass_on, &line);
    assert_int_equal(line.sent, SHARD_MESSAGES);
}

TEST(a_piece_is_computed_only_if_all_its_parts_came) {
    ws_point_t *point = ring_point("windows=2");
    ws_error_t error;
    pool = ws_pool_new(toy_models, 1, false, &error);
    zsock_set_rcvtimeo(ws_pool_outbox(pool), 30000);
    for (int lost = 0; lost < SHARD_MESSAGES; lost++)
        lend_shard(point, 1 + (uint64_t)lost, lost);
    lend_shard(point, 77, -1);
    ws_buffer_t result = {0};
    for (int i = 0; i < 3; i++) {
        const ws_message_t message = receive(i < 2 ? WS_PART : WS_PIECE_RESULT);
        assert_true(ws_parts_join(&result, message.offset, message.state));
    }
    ws_reader_t output, tally;
    assert_true(ws_shard_result_open(ws_reader_of(&result), &point->layout, &output, &tally));
    assert_int_equal(output.left, SHARD_CELLS * sizeof(uint64_t));
    ws_buffer_clear(&result);
    clean_up(point);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_lease_comes_back_as_its_blocks_tallies),
        cmocka_unit_test(a_models_error_follows_the_blocks_before_it),
        cmocka_unit_test(another_revision_is_not_computed),
        cmocka_unit_test(a_piece_is_computed_only_if_all_its_parts_came),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
