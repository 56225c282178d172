#include "protocol/shared_states.h"
#include "tests/support/check.h"

static uint8_t state[100000];
static const ws_message_t PART = {.type = WS_PART, .state = {state, sizeof state}};

TEST(states_pass_through_shared_memory_while_it_is_open_and_has_room) {
    ws_shared_states_t *worker = ws_shared_states_new();
    assert_non_null(worker);
    assert_int_equal(ws_shared_states_put(worker, &PART).state.length, sizeof state);
    ws_shared_states_t *coordinator =
        ws_shared_states_open(getpid(), ws_shared_states_descriptor(worker));
    assert_non_null(coordinator);
    ws_message_t sent[WS_SHARED_SEGMENTS + 1];
    for (size_t i = 0; i <= WS_SHARED_SEGMENTS; i++) {
        memset(state, (int)i, sizeof state);
        sent[i] = ws_shared_states_put(worker, &PART);
        assert_int_equal(sent[i].state.length, i < WS_SHARED_SEGMENTS ? 0 : sizeof state);
        assert_int_equal(ws_shared_states_get(NULL, &sent[i]), i == WS_SHARED_SEGMENTS);
    }
    for (size_t i = 0; i < WS_SHARED_SEGMENTS; i++) {
        memset(state, (int)i, sizeof state);
        assert_true(ws_shared_states_get(coordinator, &sent[i]));
        assert_int_equal(sent[i].state.length, sizeof state);
        assert_memory_equal(sent[i].state.bytes, state, sizeof state);
    }
    ws_shared_states_release(coordinator, &sent[3]);
    assert_int_equal(ws_shared_states_put(coordinator, &PART).segment, sent[3].segment);
    ws_shared_states_release(worker, &sent[3]);
    ws_shared_states_destroy(coordinator);
    assert_int_equal(ws_shared_states_put(worker, &PART).segment, 0);
    ws_shared_states_destroy(worker);
}

TEST(another_file_is_not_taken_for_shared_states) {
    FILE *file = tmpfile();
    assert_non_null(file);
    assert_null(ws_shared_states_open(getpid(), (uint64_t)fileno(file)));
    fclose(file);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(states_pass_through_shared_memory_while_it_is_open_and_has_room),
        cmocka_unit_test(another_file_is_not_taken_for_shared_states),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
