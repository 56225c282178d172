#include "tests/benchmark/city/relay.h"

#include "common/memory.h"
#include "tests/benchmark/race.h"

#include <arpa/inet.h>
#include <netinet/tcp.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

// Loopback's packets are far larger than a LAN's, so the framing is worked out for 1500 bytes. A
// packet has 38 bytes of Ethernet with its preamble and gap, 20 of IP and 32 of TCP.
enum { SEGMENT_BYTES = 1448, FRAMING_BYTES = 90, SEGMENTS_PER_ACK = 2 };
enum { BUFFER_BYTES = 128 * SEGMENT_BYTES, BACKLOG = 16 };

// In memory that the relay's processes share with the benchmark.
struct relay_counts {
    _Atomic uint64_t inward_bytes, outward_bytes, framing_bytes, connections;
};

static struct sockaddr_in loopback_address(const char *text) {
    char host[INET_ADDRSTRLEN];
    const size_t host_length = strcspn(text, ":");
    snprintf(host, sizeof host, "%.*s", (int)host_length, text);
    struct sockaddr_in address = {.sin_family = AF_INET};
    if (!text[host_length] || inet_pton(AF_INET, host, &address.sin_addr) != 1 ||
        ntohl(address.sin_addr.s_addr) >> IN_CLASSA_NSHIFT != IN_LOOPBACKNET)
        give_up("%s is no loopback address", text);
    address.sin_port = htons((uint16_t)strtoul(text + host_length + 1, NULL, 10));
    return address;
}

// With a process for each direction, one that is blocked cannot hold up another.
static void start_copying(int from, int to, _Atomic uint64_t *bytes, struct relay_counts *counts) {
    if (fork() != 0)
        return;
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    setsockopt(to, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
    static char buffer[BUFFER_BYTES];
    for (ssize_t length = 0; (length = read(from, buffer, sizeof buffer)) > 0;) {
        const uint64_t segments = WS_DIVIDE_UP((uint64_t)length, SEGMENT_BYTES);
        *bytes += (uint64_t)length;
        counts->framing_bytes +=
            FRAMING_BYTES * (segments + WS_DIVIDE_UP(segments, SEGMENTS_PER_ACK));
        if (send(to, buffer, (size_t)length, MSG_NOSIGNAL) != length)
            break;
    }
    shutdown(to, SHUT_WR);
    _exit(EXIT_SUCCESS);
}

static _Noreturn void serve(int listener, const struct sockaddr_in *target,
                            struct relay_counts *counts) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    signal(SIGCHLD, SIG_IGN);
    for (int outer = 0; (outer = accept(listener, NULL, NULL)) >= 0;) {
        const int inner = socket(AF_INET, SOCK_STREAM, 0);
        if (connect(inner, (const struct sockaddr *)target, sizeof *target) == 0) {
            counts->connections++;
            start_copying(outer, inner, &counts->inward_bytes, counts);
            start_copying(inner, outer, &counts->outward_bytes, counts);
        }
        close(inner);
        close(outer);
    }
    _exit(EXIT_FAILURE);
}

relay_t relay_start(const char *target) {
    const struct sockaddr_in target_address = loopback_address(target);
    struct sockaddr_in own_address = target_address;
    own_address.sin_port = 0;
    relay_t relay = {.counts = mmap(NULL, sizeof *relay.counts, PROT_READ | PROT_WRITE,
                                    MAP_SHARED | MAP_ANONYMOUS, -1, 0)};
    const int listener = socket(AF_INET, SOCK_STREAM, 0);
    struct sockaddr *bound = (struct sockaddr *)&own_address;
    if (relay.counts == MAP_FAILED || bind(listener, bound, sizeof own_address) != 0 ||
        listen(listener, BACKLOG) != 0 ||
        getsockname(listener, bound, &(socklen_t){sizeof own_address}) != 0)
        give_up("cannot open a relay to %s", target);
    snprintf(relay.address, sizeof relay.address, "%s:%d", inet_ntoa(own_address.sin_addr),
             ntohs(own_address.sin_port));
    relay.pid = fork();
    if (relay.pid < 0)
        give_up("cannot start a relay");
    if (relay.pid == 0)
        serve(listener, &target_address, relay.counts);
    close(listener);
    return relay;
}

traffic_t relay_stop(relay_t *relay) {
    kill(relay->pid, SIGKILL);
    waitpid(relay->pid, NULL, 0);
    const traffic_t traffic = {relay->counts->inward_bytes, relay->counts->outward_bytes,
                               relay->counts->framing_bytes, relay->counts->connections};
    munmap(relay->counts, sizeof *relay->counts);
    return traffic;
}
