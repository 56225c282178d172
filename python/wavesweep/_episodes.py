"""A wavesweep process that runs replicas of `cell` and asks this one for the controller's actions.

The other end is cli/episodes_command.c.
"""

import math
import os
import shutil
import signal
import subprocess
import weakref
from collections.abc import Sequence

from . import _calls, _linux
from ._agents import CONTROLS, SEES_THE_END, Action, Observation, put_action, read_observation
from ._bridge import UINT64, Bridge

_LOOK_MS = 50


def _stop(process: "subprocess.Popen[bytes]", bridge: Bridge, lifeline: int, owner: int) -> None:
    if os.getpid() == owner:  # and not a fork of it
        process.terminate()
        process.wait()
    os.close(lifeline)
    bridge.close()


class Episodes:
    def __init__(self, arguments: Sequence[str], program: str | None) -> None:
        _linux.require()
        name = program or os.environ.get("WAVESWEEP_PROGRAM") or "wavesweep"
        path = shutil.which(name)
        if path is None:
            raise FileNotFoundError(
                f"there is no program {name}; put wavesweep on the PATH, or in WAVESWEEP_PROGRAM"
            )
        _linux.fill_standard_descriptors()
        self._bridge = Bridge.create()
        theirs, ours = os.pipe()
        options = [f"--bridge={self._bridge.descriptor}", f"--lifeline={theirs}"]
        self.process = subprocess.Popen(
            [path, "episodes", *options, "--", *arguments],
            stdin=subprocess.DEVNULL,
            pass_fds=[self._bridge.descriptor, theirs],
            start_new_session=True,  # Ctrl-C is this process's to handle
        )
        os.close(theirs)
        self.close = weakref.finalize(self, _stop, self.process, self._bridge, ours, os.getpid())
        self._word: int | None = None  # None while the other side has the turn
        try:
            if self._wait() == _calls.END_EPISODE:
                raise ValueError(self._bridge.read_list(_calls.TEXT)[0])
        except BaseException:
            self.close()
            raise
        self.seed, self.rus = map(int, self._bridge.read(_calls.NUMBERS))

    def _send(self, word: int) -> None:
        self._word = None
        self._bridge.send(word)

    def _wait(self) -> int:
        """Returns the other side's next word. It can be called again after a KeyboardInterrupt."""
        if not self.close.alive:
            raise RuntimeError("the environment is closed")
        while self._word is None:
            self._word = self._bridge.wait(_LOOK_MS)
            if self._word == _calls.DESCRIBE_AGENT:
                self._bridge.put(_calls.NUMBERS, UINT64, [CONTROLS | SEES_THE_END])
                self._send(_calls.RETURN)
            elif self._word is None and (status := self.process.poll()) is not None:
                how = signal.strsignal(-status) if status < 0 else f"status {status}"
                raise RuntimeError(f"the environment's wavesweep has ended ({how}); make a new one")
        return self._word

    def _observe(self) -> Observation:
        if self._wait() == _calls.END_EPISODE:
            raise RuntimeError(self._bridge.read_list(_calls.TEXT)[0])
        return read_observation(self._bridge)

    def start(self, seed: int, replica: int) -> Observation:
        """Gives up any replica under way, and runs a new one to the end of its first period."""
        while (word := self._wait()) != _calls.START_EPISODE:
            self._send(_calls.RAISE if word == _calls.CONTROL else _calls.RETURN)
        self._bridge.put(_calls.NUMBERS, UINT64, [seed, replica])
        self._send(_calls.RETURN)
        return self._observe()

    def act(self, action: Action) -> Observation:
        if self._wait() != _calls.CONTROL:
            raise RuntimeError("no episode is under way; call reset()")
        put_action(self._bridge, action)
        self._send(_calls.RETURN)
        return self._observe()

    def finish(self) -> dict[str, float]:
        """Returns the replica's figures, named as in an export, after its last observation."""
        self._send(_calls.RETURN)
        self._wait()
        failure, *names = self._bridge.read_list(_calls.TEXT)
        if failure:
            raise RuntimeError(failure)
        figures = zip(names, self._bridge.read(_calls.DATA).tolist(), strict=True)
        return {name: value for name, value in figures if not math.isnan(value)}
