"""The metrolight program, as a child process. Its side of the protocol is stream.go."""

import contextlib
import json
import os
import queue
import shutil
import subprocess
import threading
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import IO

import numpy as np
from numpy.typing import NDArray

PROGRAM = Path(__file__).parent / "bin" / ("metrolight.exe" if os.name == "nt" else "metrolight")


@dataclass
class Folder:
    """Where the renderer waits for the scene."""

    path: Path


@dataclass
class Status:
    text: str
    done: float


@dataclass
class Picture:
    planes: dict[str, NDArray[np.float32]]  # by row from the bottom, column and channel
    manifests: dict[str, str]  # the JSON of each plane that is a Cryptomatte
    final: bool


@dataclass
class Notice:
    """A warning."""

    text: str


class End:
    """The renderer will say no more."""


Message = Folder | Status | Picture | Notice | End


class Renderer:
    """One run of the program. No method but close blocks for longer than it is told."""

    def __init__(self, flags: list[str]) -> None:
        if not os.access(PROGRAM, os.X_OK):  # Blender unpacks an extension without its permissions
            PROGRAM.chmod(0o755)
        self._process = subprocess.Popen(
            [str(PROGRAM), "engine", *flags],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        self._messages: queue.SimpleQueue[Message] = queue.SimpleQueue()
        self._folder: Path | None = None
        self._complaints: list[str] = []
        self._errors = _start(self._read_errors, self._process.stderr)
        _start(self._read_output, self._process.stdout)

    def receive(self, seconds: float) -> Message | None:
        """Returns None if no message comes in that time."""
        try:
            return self._messages.get(timeout=seconds)
        except queue.Empty:
            return None

    def begin(self) -> None:
        """Says that the scene is saved."""
        with contextlib.suppress(OSError):  # its death is told by End
            if self._process.stdin:
                self._process.stdin.write(b"\n")
                self._process.stdin.flush()

    def stop(self) -> None:
        """Asks for the picture as it is."""
        with contextlib.suppress(OSError):
            if self._process.stdin:
                self._process.stdin.close()

    def close(self) -> None:
        """Ends the process, and removes whatever it has left."""
        self.stop()
        try:
            self._process.wait(2)
        except subprocess.TimeoutExpired:
            self._process.kill()
            with contextlib.suppress(subprocess.TimeoutExpired):
                self._process.wait(5)
        if self._folder:
            shutil.rmtree(self._folder, ignore_errors=True)

    def failure(self) -> str:
        """Says why a renderer that is closed gave no picture."""
        status = self._process.returncode
        if self._complaints:
            return self._complaints[0].removeprefix("metrolight: ")
        if status is not None and status < 0:
            return f"the renderer was killed by signal {-status}"
        return f"the renderer ended with status {status}, and gave no picture"

    def _read_output(self, pipe: IO[bytes]) -> None:
        try:
            for line in pipe:
                self._messages.put(self._decode(line, pipe))
        except (ValueError, KeyError, TypeError):
            pass  # the renderer died within a message
        finally:
            self._errors.join(2)
            self._messages.put(End())

    def _decode(self, line: bytes, pipe: IO[bytes]) -> Message:
        fields = json.loads(line)
        if "folder" in fields:
            self._folder = Path(fields["folder"])
            return Folder(self._folder)
        if "status" in fields:
            return Status(fields["status"], fields.get("done", 0))
        planes, width, height = {}, fields["width"], fields["height"]
        for plane in fields["planes"]:
            values = np.frombuffer(pipe.read(4 * width * height * plane["channels"]), dtype="<f4")
            planes[plane["name"]] = values.reshape(height, width, plane["channels"])[::-1]
        manifests = {plane["name"]: plane["manifest"] for plane in fields["planes"] if "manifest" in plane}
        return Picture(planes, manifests, fields.get("final", False))

    def _read_errors(self, pipe: IO[bytes]) -> None:
        for line in pipe:
            text = line.decode(errors="replace").strip()
            if self._folder:  # the user knows nothing of the copy
                text = text.replace(f"{self._folder / 'scene.blend'}: ", "")
            if text.startswith("warning: "):
                self._messages.put(Notice(text.removeprefix("warning: ")))
            elif text:
                self._complaints.append(text)


def _start(read: Callable[[IO[bytes]], None], pipe: IO[bytes] | None) -> threading.Thread:
    """Reads a pipe to its end on a thread of its own, and then closes it."""

    def run() -> None:
        if pipe:
            with pipe:
                read(pipe)

    thread = threading.Thread(target=run, daemon=True)
    thread.start()
    return thread
