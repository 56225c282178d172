#include "tests/support/office.h"

TEST(keys_are_private_and_never_overwritten) {
    assert_status(0, "umask 0; wavesweep keygen keys --add pc-7 && stat -c '%%a %%n' keys keys/*");
    assert_string_equal(shell_out(), "700 keys\n600 keys/client.key\n600 keys/coordinator.key\n"
                                     "600 keys/pc-7.key\n600 keys/worker.key\n");
    assert_status(0, "cp -a keys before");
    const char *const cases[][2] = {
        {"keys", "never overwritten"},
        {"keys --add pc-7", "a key named pc-7 already"},
        {"keys --add coordinator", "never overwritten"},
        {"keys --add ../x", "a name takes"},
        {"keys --revoke worker/desk7", "the part before the /"},
        {"keys --revoke nobody", "no key named 'nobody'"},
        {"keys --add a --revoke pc-7", "give one of"},
        {"none --list", "none: No such file"},
    };
    for (size_t i = 0; i < WS_COUNT_OF(cases); i++) {
        assert_status(2, "wavesweep keygen %s", cases[i][0]);
        assert_contains(shell_err(), cases[i][1]);
    }
    assert_status(0, "diff -r before keys");
    assert_status(0, "wavesweep keygen keys --revoke worker && wavesweep keygen keys --list");
    assert_string_equal(shell_out(), "client  client\nworker  pc-7\n");
}

TEST(a_bad_key_file_gets_a_clear_error) {
    const char *const cases[][2] = {
        {"cp keys/client.key k; chmod 644 k", "k is open to other users; run: chmod 600 k"},
        {"echo hello >k", "k:1: this is not a key file"},
        {": >k", "cut short"},
        {"head -n 3 keys/client.key >k", "cut short"},
        {"head -c 100 keys/client.key >k", "k:3: the key file is damaged"},
        {"sed '4s/.$/x/' keys/client.key >k", "k:4: the key file is damaged"},
        {"sed '1s/1/2/' keys/client.key >k", "newer wavesweep"},
        {"cp keys/coordinator.key k", "k is a coordinator key; this needs a client key"},
        {"mkdir k", "k is a folder"},
    };
    for (size_t i = 0; i < WS_COUNT_OF(cases); i++) {
        assert_status(2, "umask 77; rm -rf k; %s; wavesweep status --connect $FARM --key k",
                      cases[i][0]);
        assert_contains(shell_err(), cases[i][1]);
    }
}

TEST(a_key_survives_a_trip_through_windows) {
    start_server();
    assert_status(0, "umask 77; { printf '\\357\\273\\277'; sed 's/$/\\r/' keys/client.key; } >k");
    assert_status(0, "wavesweep status --connect $FARM --key k");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        office_test(keys_are_private_and_never_overwritten),
        office_test(a_bad_key_file_gets_a_clear_error),
        office_test(a_key_survives_a_trip_through_windows),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
