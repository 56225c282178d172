"""The process in which a user's Python file runs. wavesweep starts it, and makes the calls."""

import ctypes
import faulthandler
import fcntl
import functools
import linecache
import os
import select
import signal
import sys
import threading
import traceback
from collections.abc import Callable
from types import ModuleType

from . import _calls, _linux
from ._agents import AgentCalls
from ._bridge import Bridge
from ._calls import UsageError
from ._model_calls import ModelCalls
from ._streams import Abandoned

_MODULE_NAME = "wavesweep_user_code"
_TRACEBACK_CHARACTERS = 1100
_MESSAGE_CHARACTERS = 400


class _Guest:
    def __init__(self, bridge: Bridge) -> None:
        self.bridge = bridge
        self.file_name = "python"
        self.module = ModuleType(_MODULE_NAME)
        agent = AgentCalls(bridge, self.module)
        self.calls: dict[int, Callable[[], None]] = {
            _calls.LOAD: self.load,
            _calls.DESCRIBE_MODEL: lambda: self.model.describe(),
            _calls.RUN_BLOCK: lambda: self.model.run_block(),
            _calls.DESCRIBE_AGENT: agent.describe,
            _calls.PREDICT: agent.predict,
            _calls.CONTROL: agent.control,
        }

    @functools.cached_property
    def model(self) -> ModelCalls:
        return ModelCalls(self.bridge, self.module)

    def load(self) -> None:
        name = self.file_name = self.bridge.read_text(_calls.TEXT)
        source = self.bridge.read_text(_calls.DATA)
        # Tracebacks must quote what came, not a file of that name that happens to be here.
        linecache.cache[name] = (len(source), None, source.splitlines(keepends=True), name)
        sys.modules[_MODULE_NAME] = self.module
        exec(compile(source, name, "exec"), vars(self.module))  # noqa: S102

    def explain(self, error: BaseException) -> str:
        """Returns a message with the exception in its first line, and then the traceback."""
        if isinstance(error, UsageError):
            return str(error)
        package = os.path.dirname(__file__)
        frames = traceback.extract_tb(error.__traceback__)
        lines = traceback.format_list([f for f in frames if not f.filename.startswith(package)])
        while len(lines) > 1 and sum(map(len, lines)) > _TRACEBACK_CHARACTERS:
            in_libraries = [line for line in lines if f'"{self.file_name}"' not in line]
            lines.remove((in_libraries or lines)[0])
        message = f"{type(error).__name__}: {error}"[:_MESSAGE_CHARACTERS]
        if isinstance(error, ModuleNotFoundError):
            message += f" in {sys.executable}; install it there, since only this one file travels"
        return "\n".join([message, *"".join(lines).splitlines()])

    def answer(self, word: int) -> int:
        try:
            self.calls[word]()
        except Abandoned:
            pass
        except BaseException as error:  # noqa: BLE001 - a model's sys.exit() is a failure too
            is_import = "1" if isinstance(error, ImportError) else ""
            self.bridge.put_list(_calls.TEXT, [self.explain(error), "", is_import])
            return _calls.RAISE
        return _calls.RETURN


def _hold_lifeline(guest: _Guest) -> None:
    """Ends this process when its host dies, as ws_lifeline_hold in common/os/lifeline.h does."""
    line = select.poll()
    line.register(_calls.LIFELINE_DESCRIPTOR, select.POLLIN)

    def watch() -> None:
        try:
            if not line.poll()[0][1] & select.POLLIN:
                report = f"{guest.file_name}: the wavesweep that ran it has gone\n"
                os.write(_calls.REPORT_DESCRIPTOR, report.encode())
        finally:
            if os.getpgrp() == os.getpid():  # with whatever the code has started
                os.killpg(0, signal.SIGKILL)
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
    # Code that hangs while it holds the interpreter's lock would keep that thread from running. So
    # the hang-up also raises signal 1, whose handler is C's alarm(): one second later all is over.
    libc = ctypes.CDLL(None)
    libc.signal(int(signal.SIGHUP), libc.alarm)
    fcntl.fcntl(_calls.LIFELINE_DESCRIPTOR, _linux.F_SETSIG, signal.SIGHUP)
    fcntl.fcntl(_calls.LIFELINE_DESCRIPTOR, _linux.F_SETOWN, os.getpid())
    fcntl.fcntl(_calls.LIFELINE_DESCRIPTOR, fcntl.F_SETFL, os.O_ASYNC | os.O_NONBLOCK)


def main() -> None:
    for descriptor in range(_calls.BRIDGE_DESCRIPTOR, _calls.REPORT_DESCRIPTOR + 1):
        os.set_inheritable(descriptor, False)
    try:
        guest = _Guest(Bridge(_calls.BRIDGE_DESCRIPTOR))
    except RuntimeError as error:
        sys.exit(str(error))
    _hold_lifeline(guest)
    faulthandler.enable(all_threads=False)
    faulthandler.register(signal.SIGUSR1, all_threads=False, chain=True)
    while True:
        word = guest.bridge.wait()
        if word is not None:
            guest.bridge.send(guest.answer(word))
