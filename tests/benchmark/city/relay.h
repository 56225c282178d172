// A TCP relay on loopback that counts what passes, so that no program has to report on itself.
#pragma once

#include <stdint.h>
#include <sys/types.h>

typedef struct {
    uint64_t inward_bytes, outward_bytes; // of TCP's payload, to the target and from it
    uint64_t framing_bytes; // what Ethernet, IP and TCP would add, with the acknowledgements
    uint64_t connections;
} traffic_t;

typedef struct {
    char address[32]; // HOST:PORT, to connect to in place of the target
    pid_t pid;
    struct relay_counts *counts;
} relay_t;

// Starts a relay to `target`, which is an IPv4 loopback address and a port.
relay_t relay_start(const char *target);

// Ends the relay, and returns what has passed through it.
traffic_t relay_stop(relay_t *relay);
