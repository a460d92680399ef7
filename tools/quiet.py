"""Keeping Blender's own log off the terminal."""

import ctypes
import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager

_STDOUT, _STDERR = 1, 2


@contextmanager
def quietly() -> Iterator[None]:
    """Hold back all that is printed, from C too, and show it only if the block fails."""
    _flush()
    originals = {stream: os.dup(stream) for stream in (_STDOUT, _STDERR)}
    with tempfile.TemporaryFile("w+", errors="replace") as log:
        for stream in originals:
            os.dup2(log.fileno(), stream)
        failed = True
        try:
            yield
            failed = False
        finally:
            _flush()
            for stream, original in originals.items():
                os.dup2(original, stream)
                os.close(original)
            if failed:
                log.seek(0)
                print(log.read(), file=sys.stderr)


def _flush() -> None:
    sys.stdout.flush()
    ctypes.CDLL("ucrtbase" if os.name == "nt" else None).fflush(None)
