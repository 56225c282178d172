#include "protocol/shared_states.h"
#include "tests/support/check.h"

static uint8_t state[100000];
static const ws_message_t PART = {.type = WS_PART, .state = {state, sizeof state}};

TEST(states_pass_by_the_shelf_while_it_is_open_and_has_room) {
    ws_shelf_t *worker = ws_shelf_new();
    assert_non_null(worker);
    assert_int_equal(ws_shelf_put(worker, &PART).state.length, sizeof state);
    ws_shelf_t *coordinator = ws_shelf_open(getpid(), ws_shelf_descriptor(worker));
    assert_non_null(coordinator);
    ws_message_t sent[WS_SHELF_SLOTS + 1];
    for (size_t i = 0; i <= WS_SHELF_SLOTS; i++) {
        memset(state, (int)i, sizeof state);
        sent[i] = ws_shelf_put(worker, &PART);
        assert_int_equal(sent[i].state.length, i < WS_SHELF_SLOTS ? 0 : sizeof state);
        assert_int_equal(ws_shelf_get(NULL, &sent[i]), i == WS_SHELF_SLOTS);
    }
    for (size_t i = 0; i < WS_SHELF_SLOTS; i++) {
        memset(state, (int)i, sizeof state);
        assert_true(ws_shelf_get(coordinator, &sent[i]));
        assert_int_equal(sent[i].state.length, sizeof state);
        assert_memory_equal(sent[i].state.bytes, state, sizeof state);
    }
    ws_shelf_release(coordinator, &sent[3]);
    assert_int_equal(ws_shelf_put(coordinator, &PART).slot, sent[3].slot);
    ws_shelf_release(worker, &sent[3]);
    ws_shelf_destroy(coordinator);
    assert_int_equal(ws_shelf_put(worker, &PART).slot, 0);
    ws_shelf_destroy(worker);
}

TEST(another_file_is_no_shelf) {
    FILE *file = tmpfile();
    assert_non_null(file);
    assert_null(ws_shelf_open(getpid(), (uint64_t)fileno(file)));
    fclose(file);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(states_pass_by_the_shelf_while_it_is_open_and_has_room),
        cmocka_unit_test(another_file_is_no_shelf),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
