"""Lets a script's later jobs begin where its first one ended, with everything loaded.

Importing takes as long as a short job's work. So the first job leaves a process behind, which
forks a copy of itself for each later one. `python warm.py SCRIPT ARGUMENT...` hands a job to that
process, or runs the script as usual if there is none. The socket lies in a private folder of the
present run, which $RECIPROCITY_WARM names. Without that, every job starts afresh.
"""

import json
import os
import signal
import socket
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

IDLE = 3  # seconds without a job, after which the process ends


def _address(script: str) -> str:
    folder = os.environ.get("RECIPROCITY_WARM")
    return f"{folder}/{Path(script).name}" if folder and sys.platform == "linux" else ""


def hand_over(script: str, arguments: list[str]) -> int | None:
    """The job's exit status, or None if nobody took it."""
    with socket.socket(socket.AF_UNIX) as line:
        try:
            line.connect(_address(script))
            socket.send_fds(line, [b"."], [1, 2])
            line.sendall(json.dumps(arguments).encode() + b"\n")
            if not line.recv(1):
                return None
        except OSError:
            return None
        if status := line.recv(1):
            return status[0]
    sys.exit("error: the job was killed, perhaps for lack of memory")


def stay(do: Callable[[list[str]], None]) -> None:
    """Leave a process behind that calls `do` for each later job, unless there is one already."""
    if not (address := _address(sys.argv[0])):
        return
    with socket.socket(socket.AF_UNIX) as listener, suppress(OSError):
        listener.bind(address)
        listener.listen(1024)
        sys.stdout.flush()
        if os.fork():
            return
        try:
            for stream in range(3):
                os.dup2(os.open(os.devnull, os.O_RDWR), stream)
            signal.signal(signal.SIGCHLD, signal.SIG_IGN)
            listener.settimeout(IDLE)
            while True:
                with listener.accept()[0] as line:
                    if not os.fork():
                        listener.close()
                        _take(line, do)
        finally:
            with suppress(OSError):
                Path(address).unlink()
            os._exit(0)


def _take(line: socket.socket, do: Callable[[list[str]], None]) -> None:
    """One job, which ends at once if the command that handed it over does."""
    import threading
    import traceback

    def end_with_command() -> None:
        with suppress(OSError):
            line.recv(1)
        os._exit(1)

    status = 1
    try:
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
        for stream, given in enumerate(socket.recv_fds(line, 1, 2)[1], 1):
            os.dup2(given, stream)
        arguments = json.loads(line.makefile().readline())
        line.sendall(b".")
        threading.Thread(target=end_with_command, daemon=True).start()
        do(arguments)
        status = 0
    except SystemExit as error:
        print(error, file=sys.stderr)
    except BaseException:
        traceback.print_exc()
    finally:
        with suppress(OSError):
            sys.stdout.flush()
            line.sendall(bytes([status]))
        os._exit(status)


if __name__ == "__main__":
    if (ended := hand_over(sys.argv[1], sys.argv[2:])) is not None:
        sys.exit(ended)
    os.execv(sys.executable, [word for word in sys.orig_argv if word != sys.argv[0]])
