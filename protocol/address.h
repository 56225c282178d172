// HOST:PORT as users write it. An IPv6 address stands in brackets.
#pragma once

#include "common/error.h"

typedef struct {
    char host[256];
    unsigned port;
} ws_address_t;

// Reads HOST:PORT. In an address to listen on, the host may be * and the port 0, which stand for
// any.
bool ws_address_parse(ws_address_t *address, const char *text, bool is_to_listen,
                      ws_error_t *error);

typedef struct {
    char text[sizeof(ws_address_t) + 16];
} ws_address_text_t;

// Returns the address as ws_address_parse reads it.
ws_address_text_t ws_address_text(const ws_address_t *address);

// An address as ZeroMQ writes it, such as tcp://192.0.2.1:7450.
typedef struct {
    char text[128];
    bool is_ipv6;
} ws_endpoint_t;

enum { WS_MAX_ENDPOINTS = 16 };

// Looks up the host's addresses, and returns their count, which is 0 on failure. Those of IPv4 come
// first, so that both sides choose alike.
size_t ws_address_resolve_all(const ws_address_t *address,
                              ws_endpoint_t endpoints[WS_MAX_ENDPOINTS], ws_error_t *error);

// Finds the endpoint to listen on: the host's first address that this machine has, or else its very
// first.
bool ws_address_resolve(const ws_address_t *address, ws_endpoint_t *endpoint, ws_error_t *error);
