#include "bridge/bridge.h"
#include "common/os/clock.h"
#include "seedtable/table.h"
#include "tests/support/check.h"

#include <signal.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

enum { PATIENCE_MS = 60000 };

static ws_error_t error;

static ws_bridge_t *guest_of(const ws_bridge_t *host) {
    return ws_bridge_open(dup(ws_bridge_descriptor(host)), WS_GUEST, &error);
}

TEST(blocks_have_a_type_and_a_version_and_follow_each_other_s_growth) {
    ws_bridge_t *host = ws_bridge_new(&error), *guest = guest_of(host);
    size_t count = 1;
    assert_null(ws_bridge_read(guest, 3, WS_UINT8, &count));
    assert_int_equal(count, 0);
    ws_bridge_put(host, 4, WS_FLOAT64, (double[]){1.5, 2.5}, 2);
    for (size_t length = 1; length < 3000000; length *= 7) {
        ws_bridge_t *writer = length % 4 == 1 ? host : guest,
                    *reader = writer == host ? guest : host;
        const uint32_t version = ws_bridge_version(reader, 3);
        ((uint32_t *)ws_bridge_write(writer, 3, WS_UINT32, length))[length - 1] = 77;
        const uint32_t *items = ws_bridge_read_exactly(reader, 3, WS_UINT32, length);
        assert_non_null(items);
        assert_int_equal(items[length - 1], 77);
        assert_int_equal(ws_bridge_version(reader, 3), version + 1);
        assert_null(ws_bridge_read(reader, 3, WS_FLOAT32, &count));
    }
    assert_memory_equal(ws_bridge_read_exactly(guest, 4, WS_FLOAT64, 2), ((double[]){1.5, 2.5}),
                        16);
    for (size_t i = 0; i < 4; i++)
        ws_bridge_update(host, 5, (ws_reader_t){(const uint8_t *)(i < 3 ? "ab" : "ac"), 2});
    assert_int_equal(ws_bridge_version(guest, 5), 2);
    ws_bridge_destroy(guest);
    ws_bridge_destroy(host);
}

static _Noreturn void add_one_for_ever(const ws_bridge_t *host) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    ws_bridge_t *guest = guest_of(host);
    for (uint32_t word = 0;;)
        if (ws_bridge_await(guest, -1, &word)) {
            ++*(uint64_t *)ws_bridge_read_exactly(guest, 0, WS_UINT64, 1);
            if (word % 64 == 0)
                usleep(word % 300); // around the end of a spin
            ws_bridge_pass(guest, word + 1);
        }
}

// A lost wake-up would leave one of them asleep for ever.
TEST(many_bridges_at_once_lose_no_turn) {
    enum { PAIRS = 6, TURNS = 20000 };
    ws_bridge_t *hosts[PAIRS];
    pid_t guests[PAIRS];
    for (size_t i = 0; i < PAIRS; i++) {
        hosts[i] = ws_bridge_new(&error);
        if ((guests[i] = fork()) == 0)
            add_one_for_ever(hosts[i]);
    }
    for (uint32_t turn = 0; turn < TURNS; turn++) {
        const size_t pairs = turn < TURNS / 2 ? 1 : PAIRS;
        for (size_t i = 0; i < pairs; i++) {
            ws_bridge_put(hosts[i], 0, WS_UINT64, &(uint64_t){turn * i}, 1);
            ws_bridge_pass(hosts[i], turn);
        }
        for (size_t i = 0; i < pairs; i++) {
            uint32_t word = 0;
            const int64_t end_ms = ws_clock_ms() + PATIENCE_MS;
            while (!ws_bridge_await(hosts[i], PATIENCE_MS, &word))
                assert_true(ws_clock_ms() < end_ms);
            assert_true(ws_clock_ms() < end_ms);
            assert_int_equal(word, turn + 1);
            assert_memory_equal(ws_bridge_read_exactly(hosts[i], 0, WS_UINT64, 1),
                                &(uint64_t){turn * i + 1}, sizeof(uint64_t));
        }
    }
    for (size_t i = 0; i < PAIRS; i++) {
        kill(guests[i], SIGKILL);
        waitpid(guests[i], NULL, 0);
        uint32_t word = 0;
        ws_bridge_pass(hosts[i], 0);
        assert_false(ws_bridge_await(hosts[i], 5, &word));
        ws_bridge_destroy(hosts[i]);
    }
}

TEST(a_scribbled_table_leads_nowhere_outside_the_pool) {
    ws_bridge_t *host = ws_bridge_new(&error);
    uint8_t *header = mmap(NULL, 4096, PROT_WRITE, MAP_SHARED, ws_bridge_descriptor(host), 0);
    ws_xoshiro_t random = ws_seed_entry(1, 0);
    size_t refusals = 0;
    for (size_t round = 0; round < 5000; round++) {
        memset(ws_bridge_write(host, 0, WS_UINT8, 1000), 1, 1000);
        header[192 + ws_xoshiro_next(&random) % 32] = (uint8_t)ws_xoshiro_next(&random);
        const ws_reader_t bytes = ws_bridge_bytes(host, 0);
        refusals += !bytes.bytes;
        assert_true(bytes.left == 0 || (bytes.bytes && bytes.bytes[bytes.left - 1] <= 1));
    }
    assert_true(refusals > 1000);
    assert_int_not_equal(ftruncate(ws_bridge_descriptor(host), 0), 0);
    header[4]++;
    assert_null(guest_of(host));
    assert_contains(error.text, "bridge version");
    munmap(header, 4096);
    ws_bridge_destroy(host);
}

TEST(a_write_without_memory_is_reported) {
    ws_bridge_t *host = ws_bridge_new(&error);
    struct rlimit was;
    getrlimit(RLIMIT_FSIZE, &was);
    signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){1 << 20, was.rlim_max});
    memset(ws_bridge_write(host, 0, WS_UINT8, 2 << 20), 1, 2 << 20);
    setrlimit(RLIMIT_FSIZE, &was);
    assert_false(ws_bridge_is_sound(host, &error));
    assert_contains(error.text, "cannot get more shared memory");
    ws_bridge_destroy(host);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(blocks_have_a_type_and_a_version_and_follow_each_other_s_growth),
        cmocka_unit_test(many_bridges_at_once_lose_no_turn),
        cmocka_unit_test(a_scribbled_table_leads_nowhere_outside_the_pool),
        cmocka_unit_test(a_write_without_memory_is_reported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
