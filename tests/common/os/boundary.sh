#!/bin/sh
# Fails if code outside common/os uses the operating system, other than through the C library's
# portable functions. It looks at the includes and, since czmq.h brings in most of the system's
# headers, also at the functions that the compiled code calls.
#
# Usage, from the root: boundary.sh NM FOLDER... -- ARCHIVE_OR_OBJECT...
set -eu
nm=$1
shift

headers='(sys|linux|asm|net|netinet|arpa|systemd)/.*|dirent|dlfcn|elf|execinfo|fcntl|ftw|glob|grp'
headers="$headers|ifaddrs|link|malloc|netdb|poll|pthread|pwd|sched|semaphore|spawn|syslog|termios"
headers="$headers|threads|unistd|utime|windows|winsock2"

threads='pthread_.*|sched_.*|sem_.*|thrd_.*|mtx_.*|cnd_.*|[gs]etpriority|nice'
processes='v?fork|exec[lv].*|posix_spawn.*|system|popen|wait(pid|id|[34])?|_exit|prctl|syscall'
processes="$processes|[gs]et(p?pid|tid|sid|pgid|e?[ug]id|rlimit|rusage)|sysconf|uname|environ"
signals='kill|killpg|signal|sig(action|altstack|procmask|wait.*)|strsignal|alarm|pause|backtrace.*'
clocks='clock_.*|gettimeofday|(nano|u)?sleep|tzset'
memory='m(un|re)?map|mprotect|madvise|memfd_create|shm_.*|mallopt|dl(open|sym|close|error|addr)'
files='open(at)?|creat|close|p?(read|write)v?|lseek|dup[23]?|pipe2?|fcntl|ioctl|flock|fsync|dprintf'
files="$files|[fl]?x?stat(at|fs|vfs|x)?|access|f?chmod|f?chown|f?truncate|unlink|(sym|read)?link"
files="$files|(mk|rm|ch|open|read|scan)dir|getcwd|realpath|mk[sd]temp|glob|futimens|fileno|fdopen|isatty"
network='socket|bind|listen|accept4?|connect|[gs]etsockopt|get(addr|name)info|gethostname|p?poll'
network="$network|select|epoll_.*|sd_.*"
calls="$threads|$processes|$signals|$clocks|$memory|$files|$network"

status=0
while [ "$1" != -- ]; do
    if grep -rnE --include='*.[ch]' "^#include (<($headers)\.h>|\"common/os/(.*/)?(linux|windows)/)" "$1" |
        grep -vE '^common/os/(.*/)?(linux|windows)/'; then
        status=1
    fi
    shift
done
shift

# The C library also offers these as NAME64, __NAME_chk and __NAME_2.
symbols=$("$nm" -A -u "$@")
if printf '%s\n' "$symbols" | grep -E " U (__)?($calls)(64)?(_chk|_2)?\$"; then
    status=1
fi

[ $status -eq 0 ] || echo 'These belong in common/os/linux/ and windows/, behind a header in common/os/.'
exit $status
