#include "protocol/address.h"

#include "common/memory.h"
#include "common/text.h"

#include <netdb.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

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

static bool is_of_this_machine(const struct addrinfo *entry) {
    const int probe = socket(entry->ai_family, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (probe < 0)
        return false;
    const bool can_bind = bind(probe, entry->ai_addr, entry->ai_addrlen) == 0;
    close(probe);
    return can_bind;
}

// Returns the new count. A hosts file may give one address twice.
static size_t add_endpoint(ws_endpoint_t *endpoints, size_t count, const struct addrinfo *entry,
                           unsigned port) {
    char number[80];
    if (count == WS_MAX_ENDPOINTS || getnameinfo(entry->ai_addr, entry->ai_addrlen, number,
                                                 sizeof number, NULL, 0, NI_NUMERICHOST) != 0)
        return count;
    ws_endpoint_t endpoint = {.is_ipv6 = entry->ai_family == AF_INET6};
    snprintf(endpoint.text, sizeof endpoint.text,
             endpoint.is_ipv6 ? "tcp://[%s]:%u" : "tcp://%s:%u", number, port);
    for (size_t i = 0; i < count; i++)
        if (strcmp(endpoints[i].text, endpoint.text) == 0)
            return count;
    endpoints[count] = endpoint;
    return count + 1;
}

// Without `is_wanted`, all are.
static size_t look_up(const ws_address_t *address, bool (*is_wanted)(const struct addrinfo *entry),
                      ws_endpoint_t endpoints[WS_MAX_ENDPOINTS], ws_error_t *error) {
    static const int FAMILIES[] = {AF_INET, AF_INET6};
    struct addrinfo *found = NULL;
    const int status =
        getaddrinfo(address->host, NULL, &(struct addrinfo){.ai_socktype = SOCK_STREAM}, &found);
    size_t count = 0;
    if (status == 0) {
        for (size_t i = 0; i < WS_COUNT_OF(FAMILIES); i++)
            for (const struct addrinfo *entry = found; entry; entry = entry->ai_next)
                if (entry->ai_family == FAMILIES[i] && (!is_wanted || is_wanted(entry)))
                    count = add_endpoint(endpoints, count, entry, address->port);
        freeaddrinfo(found);
    }
    if (count == 0)
        ws_error_set(error, NULL, "cannot find the host %s: %s", address->host,
                     gai_strerror(status != 0 ? status : EAI_NONAME));
    return count;
}

size_t ws_address_resolve_all(const ws_address_t *address,
                              ws_endpoint_t endpoints[WS_MAX_ENDPOINTS], ws_error_t *error) {
    return look_up(address, NULL, endpoints, error);
}

bool ws_address_resolve(const ws_address_t *address, ws_endpoint_t *endpoint, ws_error_t *error) {
    ws_endpoint_t endpoints[WS_MAX_ENDPOINTS];
    ws_error_t ignored;
    if (look_up(address, is_of_this_machine, endpoints, &ignored) == 0 &&
        look_up(address, NULL, endpoints, error) == 0)
        return false;
    *endpoint = endpoints[0];
    return true;
}
