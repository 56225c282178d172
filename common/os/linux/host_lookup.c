#include "common/os/host_lookup.h"

#include "common/memory.h"

#include <netdb.h>
#include <string.h>
#include <unistd.h>

static bool is_of_this_machine(const struct addrinfo *entry) {
    const int probe = socket(entry->ai_family, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (probe < 0)
        return false;
    const bool can_bind = bind(probe, entry->ai_addr, entry->ai_addrlen) == 0;
    close(probe);
    return can_bind;
}

// Returns the new count. A hosts file may give one address twice.
static size_t add_address(ws_ip_address_t *addresses, size_t count, const struct addrinfo *entry) {
    ws_ip_address_t address = {.is_ipv6 = entry->ai_family == AF_INET6};
    if (getnameinfo(entry->ai_addr, entry->ai_addrlen, address.text, sizeof address.text, NULL, 0,
                    NI_NUMERICHOST) != 0)
        return count;
    for (size_t i = 0; i < count; i++)
        if (strcmp(addresses[i].text, address.text) == 0)
            return count;
    addresses[count] = address;
    return count + 1;
}

size_t ws_host_look_up(const char *host, ws_address_filter_t filter, ws_ip_address_t *addresses,
                       size_t capacity, ws_error_t *error) {
    static const int FAMILIES[] = {AF_INET, AF_INET6};
    struct addrinfo *found = NULL;
    const int status =
        getaddrinfo(host, NULL, &(struct addrinfo){.ai_socktype = SOCK_STREAM}, &found);
    size_t count = 0;
    if (status == 0) {
        for (size_t i = 0; i < WS_COUNT_OF(FAMILIES); i++)
            for (const struct addrinfo *entry = found; entry && count < capacity;
                 entry = entry->ai_next)
                if (entry->ai_family == FAMILIES[i] &&
                    (filter == WS_ANY_ADDRESS || is_of_this_machine(entry)))
                    count = add_address(addresses, count, entry);
        freeaddrinfo(found);
    }
    if (count == 0)
        ws_error_set(error, NULL, "cannot find the host %s: %s", host,
                     gai_strerror(status != 0 ? status : EAI_NONAME));
    return count;
}
