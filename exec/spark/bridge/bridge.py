"""Runs in Spark's Python worker, and passes one partition's Arrow batches through Node.

The two take turns on one socket, so neither can block the other. Node asks for input when it
needs some. Each message is a letter, a length and a body: see pipe.ts.
"""

import base64
import ctypes
import os
import shutil
import signal
import socket
import struct
import subprocess
import sys
import tempfile

import pyarrow as pa
from pyspark.sql.pandas.types import from_arrow_schema

HEADER = struct.Struct("<cI")
STDERR = 2
PR_SET_PDEATHSIG = 1


def create(program, node, schema, task):
    """What mapInArrow unpickles: a function of batches, and the type of its rows."""

    def through_node(batches):
        # Beside Spark's own shuffle files, where it is removed even if this process is killed.
        parent = os.environ.get("SPARK_LOCAL_DIRS", "").split(",")[0] or None
        ours, theirs = socket.socketpair()
        with ours, tempfile.TemporaryDirectory(prefix="sortframe-", dir=parent) as folder:
            with theirs:
                child = start(node.decode(), program.decode(), theirs, folder)
            try:
                yield from converse(ours, task, iter(batches))
            except (EOFError, ConnectionError):
                raise RuntimeError(f"[sortframe-exit {child.wait()}]") from None
            finally:
                child.kill()
                child.wait()

    return through_node, from_arrow_schema(pa.ipc.open_stream(schema).schema)


def start(node, program, connection, folder):
    node = node or os.environ.get("SORTFRAME_NODE") or "node"
    if shutil.which(node) is None:
        raise RuntimeError(f"[sortframe-no-node {node}]")
    # Spark puts a session's uploaded files in one folder.
    files = os.path.dirname(os.path.abspath(__file__))
    connection.setblocking(True)
    return subprocess.Popen(
        [node, os.path.join(files, program), str(connection.fileno()), files, folder],
        stdin=subprocess.DEVNULL,
        stdout=STDERR,
        pass_fds=[connection.fileno()],
        preexec_fn=die_with_parent if sys.platform == "linux" else None,
    )


def die_with_parent():
    """Spark cancels a task by killing its Python worker, which must take Node with it."""
    ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, signal.SIGKILL)


def converse(connection, task, batches):
    connection.setblocking(True)
    send(connection, task)
    # One batch is fetched ahead, while Node is busy with the one before.
    ahead = encoded(next(batches, None))
    while True:
        kind, length = HEADER.unpack(receive(connection, HEADER.size))
        body = receive(connection, length)
        if kind == b"N":
            send(connection, ahead)
            ahead = encoded(next(batches, None))
        elif kind == b"B":
            yield from pa.ipc.open_stream(pa.py_buffer(body))
        elif kind == b"E":
            raise RuntimeError(f"[sortframe-error {base64.b64encode(body).decode()}]")
        else:
            return


def encoded(batch):
    if batch is None:
        return b""
    sink = pa.BufferOutputStream()
    with pa.ipc.new_stream(sink, batch.schema) as writer:
        writer.write_batch(batch)
    return sink.getvalue()


def send(connection, body):
    connection.sendall(HEADER.pack(b"B", len(body)))
    connection.sendall(body)


def receive(connection, length):
    body = bytearray(length)
    rest = memoryview(body)
    while rest:
        count = connection.recv_into(rest)
        if count == 0:
            raise EOFError
        rest = rest[count:]
    return body
