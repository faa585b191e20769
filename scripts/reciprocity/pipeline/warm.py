"""Lets the jobs of a run share a single start-up.

Importing the libraries takes longer than the work of most jobs. So the first job starts a *server*.
The server loads each script when it is first needed, and then forks a fresh copy of itself for each
job. Every job thus begins in a process that has its imports, and has done no job's work.

`python warm.py SCRIPT ARGUMENT...` hands a job to the server, and ends as the job does. They talk
through a socket in the private folder that $RECIPROCITY_WARM names. Without that variable, and on
systems other than Linux, the job is a copy of the command itself. In place of the arguments, `-`
reads them from standard input, which has no limit on their length. Each ends in a zero byte there.

A job and all processes that it has started end when the command does. The command ends when the run
does, which it learns from the lock that $RECIPROCITY_LOCK names. So nothing outlives a killed run.
"""

import fcntl
import gc
import json
import os
import runpy
import signal
import socket
import sys
import threading
import time
import traceback
import zlib
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NoReturn

LOAD_ONLY = "--load-only"  # tells a script to load what it needs, and to do no work
IDLE_SECONDS = 60  # without a job, after which the server ends even if its run has not
_LOOK_SECONDS = 0.5  # between two looks at whether the run has ended
STDIN, STDOUT, STDERR = 0, 1, 2
_SIGNAL = b"."  # carries the streams to the server, and comes back when the job is accepted

Command = list[str]  # a script's path and its arguments


def _run_script(command: Command) -> None:
    """Do in this process what `python SCRIPT ARGUMENT...` would do."""
    sys.argv = list(command)
    runpy.run_path(command[0], run_name="__main__")


# The command's side.


def main(command: Command) -> None:
    if command[1:] == ["-"]:
        *words, _ = sys.stdin.buffer.read().split(b"\0")
        command = [command[0], *map(os.fsdecode, words)]
    connection = _hand_to_server(command) or _hand_to_copy(command)
    if lock := os.environ.get("RECIPROCITY_LOCK"):
        threading.Thread(target=_end_with_run, args=(Path(lock),), daemon=True).start()
    with connection:
        status = connection.recv(1)
    sys.exit(status[0] if status else "error: the job was killed, perhaps for lack of memory")


def _end_with_run(lock: Path) -> None:
    """The run holds this lock as long as it lives, so the wait ends only if the run does."""
    with lock.open() as file:
        fcntl.flock(file, fcntl.LOCK_SH)
    os._exit(1)


def _socket_path() -> Path | None:
    """Where this job's server listens, or None if every job is to start afresh.

    Each conda environment has its own Python, and so its own server. So has each number of threads,
    because the numerical libraries read that number only when they are loaded.
    """
    folder = os.environ.get("RECIPROCITY_WARM")
    if not folder or sys.platform != "linux":
        return None
    python = zlib.crc32(os.fsencode(sys.executable))  # a socket's path must be short
    threads = os.environ.get("OMP_NUM_THREADS", "")
    return Path(folder, f"{python:x}-{threads}")


def _start_server(path: Path) -> None:
    """Fork a server, unless another job has done so."""
    with socket.socket(socket.AF_UNIX) as listener, suppress(OSError):
        listener.bind(str(path))  # fails if another job was first
        listener.listen(socket.SOMAXCONN)
        if os.fork() == 0:
            _serve(listener, path)


def _hand_to_server(command: Command) -> socket.socket | None:
    """Let the server start a job. Return the connection to it, or None if no server took it."""
    path = _socket_path()
    if path is None:
        return None
    _start_server(path)
    connection = socket.socket(socket.AF_UNIX)
    with suppress(OSError):
        connection.connect(str(path))
        socket.send_fds(connection, [_SIGNAL], [STDOUT, STDERR])
        connection.sendall(json.dumps(command).encode() + b"\n")
        if connection.recv(1) == _SIGNAL:
            return connection
    connection.close()
    return None


def _hand_to_copy(command: Command) -> socket.socket:
    """Start a job in a copy of this process, and return the connection to the job."""
    ours, theirs = socket.socketpair()
    if os.fork() == 0:
        ours.close()
        _do_job(theirs, command)
    theirs.close()
    ours.recv(len(_SIGNAL))
    return ours


# The server's side.


def _serve(listener: socket.socket, path: Path) -> NoReturn:
    loaded_scripts = set()
    try:
        _give_up_streams()
        for connection in _connections(listener, path):
            with connection:
                command = _receive_job(connection)
                if command[0] not in loaded_scripts:
                    _load_script(command)
                    loaded_scripts.add(command[0])
                if os.fork() == 0:
                    listener.close()
                    _do_job(connection, command)
                _give_up_streams()
    finally:
        # Whatever ended the server, a waiting job runs its script itself, and a later job starts
        # a new server.
        with suppress(OSError):
            path.unlink()
        os._exit(0)


def _connections(listener: socket.socket, path: Path) -> Iterator[socket.socket]:
    """A connection for each job, until the run ends and removes the socket."""
    listener.settimeout(_LOOK_SECONDS)
    last_job = time.monotonic()
    while path.exists() and time.monotonic() - last_job < IDLE_SECONDS:
        _reap_finished_copies()
        try:
            connection, _ = listener.accept()
        except TimeoutError:
            continue
        yield connection
        last_job = time.monotonic()


def _reap_finished_copies() -> None:
    with suppress(ChildProcessError):
        while os.waitpid(-1, os.WNOHANG)[0]:
            pass


def _receive_job(connection: socket.socket) -> Command:
    """Read a job's command. From now on, all output goes to that job's log."""
    _, streams, _, _ = socket.recv_fds(connection, len(_SIGNAL), 2)
    for theirs, ours in zip(streams, (STDOUT, STDERR), strict=True):
        os.dup2(theirs, ours)
        os.close(theirs)
    with connection.makefile() as lines:
        command: Command = json.loads(lines.readline())
    return command


def _give_up_streams() -> None:
    """Snakemake waits until a job's streams are closed, so the server must not keep them."""
    nowhere = os.open(os.devnull, os.O_RDWR)
    for stream in (STDIN, STDOUT, STDERR):
        os.dup2(nowhere, stream)
    os.close(nowhere)


def _load_script(command: Command) -> None:
    """Import what a script needs. If that fails, its job will fail alike and give the cause."""
    # The calls to gc are what Python advises before forking, so that the copies share their memory.
    gc.disable()
    with suppress(Exception, SystemExit):
        _run_script([*command, LOAD_ONLY])
    gc.freeze()
    gc.enable()
    sys.stdout.flush()


def _do_job(connection: socket.socket, command: Command) -> NoReturn:
    """In a forked copy: run one job, and send its exit status to the waiting command."""
    status = 1
    try:
        os.setpgid(0, 0)  # the job's own processes join this group, and can be ended with it
        connection.sendall(_SIGNAL)
        threading.Thread(target=_end_with_command, args=(connection,), daemon=True).start()
        _run_script(command)
        status = 0
    except SystemExit as ending:
        if ending.code:
            print(ending, file=sys.stderr)
        else:
            status = 0
    except BaseException:
        traceback.print_exc()
    finally:
        with suppress(OSError):
            sys.stdout.flush()
            connection.sendall(bytes([status]))
        os._exit(status)


def _end_with_command(connection: socket.socket) -> None:
    """The command sends nothing more, so this wait ends only if the command does."""
    with suppress(OSError):
        connection.recv(1)
    os.killpg(os.getpid(), signal.SIGTERM)
    os._exit(1)


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except KeyboardInterrupt:  # which the run reports, once for all its jobs
        sys.exit(128 + signal.SIGINT)
