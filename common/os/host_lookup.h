// Name resolution: from a host's name to its IP addresses.
#pragma once

#include "common/error.h"

typedef struct {
    char text[80]; // in numbers, such as "192.0.2.1" or "::1"
    bool is_ipv6;
} ws_ip_address_t;

typedef enum { WS_ANY_ADDRESS, WS_ADDRESS_OF_THIS_MACHINE } ws_address_filter_t;

// Looks up as many of the host's addresses as fit, each once and those of IPv4 first. Returns their
// count, which is 0 on failure.
size_t ws_host_look_up(const char *host, ws_address_filter_t filter, ws_ip_address_t *addresses,
                       size_t capacity, ws_error_t *error);
