// ZeroMQ accepts connections on a thread of its own, and has no limit on their number. When no
// descriptor is left it spins on a TCP listener, and aborts on a Unix one. Its only call that can
// be reached in time is accept4, so this file replaces the C library's accept4.
#include "common/os/connection_limit.h"

#include "common/os/descriptors.h"

#include <errno.h>
#include <stdatomic.h>
#include <sys/syscall.h>
#include <unistd.h>

// <sys/socket.h> declares accept4 with a type that only GNU C can define, so it gets another name.
#define accept4 accept4_of_the_c_library
#include <sys/socket.h>
#undef accept4
int accept4(int listener, struct sockaddr *address, socklen_t *length, int flags);

enum { PAUSE_US = 1000 };

static atomic_int reserved;
static atomic_size_t refusals;

void ws_connection_limit_reserve(int count) {
    reserved = count;
}

size_t ws_connection_limit_take_refusals(void) {
    return atomic_exchange(&refusals, 0);
}

static bool is_local(int connection) {
    int domain = AF_UNSPEC;
    getsockopt(connection, SOL_SOCKET, SO_DOMAIN, &domain, &(socklen_t){sizeof domain});
    return domain == AF_UNIX;
}

__attribute__((visibility("default"))) int accept4(int listener, struct sockaddr *address,
                                                   socklen_t *length, int flags) {
    // The kernel gives the lowest free number, so the highest ones are the reserve.
    const int connection = (int)syscall(SYS_accept4, listener, address, length, flags);
    if (connection >= 0) {
        if (connection < ws_descriptors_limit() - reserved || is_local(connection))
            return connection;
        close(connection);
        refusals++;
    } else if (errno == EMFILE) {
        usleep(PAUSE_US); // the connection stays queued, so ZeroMQ will be back at once
    } else {
        return -1;
    }
    errno = ECONNABORTED; // which ZeroMQ passes over
    return -1;
}
