"""What the bridge needs of Linux. Importing this asks nothing of it, so `load` works anywhere.

A Python that was built against an old C library, as conda's is, lacks os.memfd_create and some
constants of fcntl, whatever the kernel has. So they are taken from the kernel's interface.
"""

import ctypes
import functools
import os
import platform
import sys
from collections.abc import Callable

F_SETOWN, F_SETSIG = 8, 10
_F_ADD_SEALS, _F_SEAL_SHRINK = 1033, 2
_MFD_CLOEXEC, _MFD_ALLOW_SEALING = 1, 2
_STANDARD_DESCRIPTORS = 3

_SYSTEM_CALLS = {
    "x86_64": {"fcntl": 72, "futex": 202, "memfd_create": 319},
    "aarch64": {"fcntl": 25, "futex": 98, "memfd_create": 279},
}


def require() -> None:
    """Raises unless this is a system on which wavesweep runs."""
    is_64_bit = ctypes.sizeof(ctypes.c_void_p) == 8
    if not (sys.platform == "linux" and platform.machine() in _SYSTEM_CALLS and is_64_bit):
        raise RuntimeError(
            "simulating needs Linux on x86-64 or aarch64 and a 64-bit Python, and this is "
            f"{sys.platform} on {platform.machine()}; here, wavesweep.load can read results"
        )


def system_call(name: str) -> Callable[..., int]:
    """Returns the system call as a function, which returns -1 on failure."""
    require()
    number = ctypes.c_long(_SYSTEM_CALLS[platform.machine()][name])
    return functools.partial(ctypes.CDLL(None, use_errno=True).syscall, number)


def _checked(name: str, *arguments: object) -> int:
    result = system_call(name)(*arguments)
    if result < 0:
        raise OSError(ctypes.get_errno(), f"{name}: {os.strerror(ctypes.get_errno())}")
    return result


def shared_memory(name: str, size_bytes: int) -> int:
    """Returns the descriptor of new shared memory, which can grow but never shrink."""
    descriptor = _checked("memfd_create", name.encode(), _MFD_CLOEXEC | _MFD_ALLOW_SEALING)
    try:
        os.ftruncate(descriptor, size_bytes)
        _checked("fcntl", descriptor, _F_ADD_SEALS, _F_SEAL_SHRINK)
    except OSError:
        os.close(descriptor)
        raise
    return descriptor


def fill_standard_descriptors() -> None:
    """Opens /dev/null for each closed standard stream, so that no message lands in the bridge."""
    while (descriptor := os.open(os.devnull, os.O_RDWR)) < _STANDARD_DESCRIPTORS:
        os.set_inheritable(descriptor, True)
    os.close(descriptor)
