"""Ports below the ephemeral range, so that no connection takes one while its server is down."""

import socket
from contextlib import suppress
from itertools import cycle, islice

PORTS = range(8260, 8300)

_in_turn = cycle(PORTS)


def next_port():
    for port in islice(_in_turn, len(PORTS)):
        with suppress(OSError), socket.create_server(("127.0.0.1", port)):
            return port
    raise RuntimeError(f"every port from {PORTS[0]} to {PORTS[-1]} is in use")
