#include "common/os/host_lookup.h"

#include "common/os/windows/win32.h"

#include <ws2tcpip.h>

static bool can_be_bound(const ADDRINFOW *entry) {
    const SOCKET probe = socket(entry->ai_family, SOCK_STREAM, 0);
    const bool ok =
        probe != INVALID_SOCKET && bind(probe, entry->ai_addr, (int)entry->ai_addrlen) == 0;
    closesocket(probe);
    return ok;
}

// Adds the addresses of one family to the `count` that there are, and returns the new count.
static size_t add_family(const ADDRINFOW *entry, int family, ws_address_filter_t filter,
                         ws_ip_address_t *addresses, size_t count, size_t capacity) {
    for (; entry && count < capacity; entry = entry->ai_next) {
        ws_ip_address_t *next = &addresses[count];
        next->is_ipv6 = family == AF_INET6;
        bool is_wanted = entry->ai_family == family &&
                         (filter == WS_ANY_ADDRESS || can_be_bound(entry)) &&
                         getnameinfo(entry->ai_addr, (socklen_t)entry->ai_addrlen, next->text,
                                     sizeof next->text, NULL, 0, NI_NUMERICHOST) == 0;
        for (size_t i = 0; is_wanted && i < count; i++)
            is_wanted = strcmp(addresses[i].text, next->text) != 0;
        count += is_wanted;
    }
    return count;
}

size_t ws_host_look_up(const char *host, ws_address_filter_t filter, ws_ip_address_t *addresses,
                       size_t capacity, ws_error_t *error) {
    WSADATA version;
    WSAStartup(MAKEWORD(2, 2), &version);
    ADDRINFOW *found = NULL;
    const int status =
        GetAddrInfoW(ws_wide(host).text, NULL, &(ADDRINFOW){.ai_socktype = SOCK_STREAM}, &found);
    size_t count = add_family(found, AF_INET, filter, addresses, 0, capacity);
    count = add_family(found, AF_INET6, filter, addresses, count, capacity);
    if (found)
        FreeAddrInfoW(found);
    WSACleanup();
    if (count == 0) {
        SetLastError(status != 0 ? (DWORD)status : WSAHOST_NOT_FOUND);
        ws_error_set(error, NULL, "cannot find the host %s: %s", host, ws_windows_error().text);
    }
    return count;
}
