#include "protocol/address.h"
#include "tests/support/check.h"

TEST(addresses_become_endpoints) {
    const char *const cases[][2] = {{"10.1.2.3:7450", "tcp://10.1.2.3:7450"},
                                    {"*:0", "tcp://0.0.0.0:0"},
                                    {"localhost:65535", "tcp://127.0.0.1:65535"},
                                    {"[::1]:80", "tcp://[::1]:80"}};
    for (size_t i = 0; i < WS_COUNT_OF(cases); i++) {
        ws_address_t address;
        ws_endpoint_t endpoint;
        ws_error_t error;
        assert_true(ws_address_parse(&address, cases[i][0], true, &error));
        assert_true(ws_address_resolve(&address, &endpoint, &error));
        assert_string_equal(endpoint.text, cases[i][1]);
    }
}

TEST(what_cannot_be_called_is_refused) {
    const char *const cases[] = {
        "",     ":",       "host",   ":7450",      "host:",  "host:0", "*:7450",
        "h:-1", "h:65536", "::1:80", "tcp://h:80", "a;b:80", "[]:80",  "[:80"};
    for (size_t i = 0; i < WS_COUNT_OF(cases); i++) {
        ws_address_t address;
        ws_error_t error;
        assert_false(ws_address_parse(&address, cases[i], false, &error));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(addresses_become_endpoints),
        cmocka_unit_test(what_cannot_be_called_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
