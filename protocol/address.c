#include "protocol/address.h"

#include "common/os/host_lookup.h"
#include "common/text.h"

#include <stdio.h>
#include <string.h>

bool ws_address_parse(ws_address_t *address, const char *text, bool is_to_listen,
                      ws_error_t *error) {
    static const char HOST_CHARACTERS[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789.-_%:";
    const char *colon = strrchr(text, ':');
    const bool has_brackets = colon && text[0] == '[' && colon[-1] == ']';
    const size_t length = colon ? (size_t)(colon - text) - (has_brackets ? 2 : 0) : 0;
    snprintf(address->host, sizeof address->host, "%.*s", (int)length, text + has_brackets);
    const bool is_any = is_to_listen && strcmp(address->host, "*") == 0;
    if (length == 0 || (!is_any && strspn(address->host, HOST_CHARACTERS) != length) ||
        (!has_brackets && strchr(address->host, ':')))
        return ws_fail(error, "'%.80s' is no address; write HOST:PORT, such as %s:7450", text,
                       is_to_listen ? "0.0.0.0" : "server");
    if (is_any)
        snprintf(address->host, sizeof address->host, "0.0.0.0");
    int64_t port = 0;
    if (!ws_parse_integer(colon + 1, &port) || port < !is_to_listen || port > 65535)
        return ws_fail(error, "the port cannot be '%.20s'; it takes 1 to 65535", colon + 1);
    address->port = (unsigned)port;
    return true;
}

ws_address_text_t ws_address_text(const ws_address_t *address) {
    ws_address_text_t written;
    snprintf(written.text, sizeof written.text, strchr(address->host, ':') ? "[%s]:%u" : "%s:%u",
             address->host, address->port);
    return written;
}

static size_t look_up(const ws_address_t *address, ws_address_filter_t filter,
                      ws_endpoint_t endpoints[WS_MAX_ENDPOINTS], ws_error_t *error) {
    ws_ip_address_t found[WS_MAX_ENDPOINTS];
    const size_t count = ws_host_look_up(address->host, filter, found, WS_MAX_ENDPOINTS, error);
    for (size_t i = 0; i < count; i++) {
        endpoints[i] = (ws_endpoint_t){.is_ipv6 = found[i].is_ipv6};
        snprintf(endpoints[i].text, sizeof endpoints[i].text,
                 found[i].is_ipv6 ? "tcp://[%s]:%u" : "tcp://%s:%u", found[i].text, address->port);
    }
    return count;
}

size_t ws_address_resolve_all(const ws_address_t *address,
                              ws_endpoint_t endpoints[WS_MAX_ENDPOINTS], ws_error_t *error) {
    return look_up(address, WS_ANY_ADDRESS, endpoints, error);
}

bool ws_address_resolve(const ws_address_t *address, ws_endpoint_t *endpoint, ws_error_t *error) {
    ws_endpoint_t endpoints[WS_MAX_ENDPOINTS];
    ws_error_t ignored;
    if (look_up(address, WS_ADDRESS_OF_THIS_MACHINE, endpoints, &ignored) == 0 &&
        look_up(address, WS_ANY_ADDRESS, endpoints, error) == 0)
        return false;
    *endpoint = endpoints[0];
    return true;
}
