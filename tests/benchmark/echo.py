"""Answers each message with a copy of it: over the bridge, or with an address over pyzmq and msgpack."""

import sys
import time

import numpy as np

from wavesweep import _calls
from wavesweep._bridge import UINT8, Bridge


def over_bridge():
    bridge = Bridge(_calls.BRIDGE_DESCRIPTOR)
    while True:
        word = bridge.wait()
        if word == _calls.RUN_BLOCK:
            message = bridge.read(_calls.DATA)
            bridge.write(_calls.DATA + 1, UINT8, len(message))[:] = message
        elif word == _calls.REPORT:  # keeps the host waiting
            time.sleep(2)
        if word is not None:
            bridge.send(_calls.RETURN)


def over_sockets(address):
    import msgpack
    import zmq

    socket = zmq.Context().socket(zmq.REP)
    socket.connect(address)
    while True:
        message = np.frombuffer(msgpack.unpackb(socket.recv()), np.uint8)
        socket.send(msgpack.packb(message.data), copy=False)


over_sockets(sys.argv[1]) if len(sys.argv) > 1 else over_bridge()
