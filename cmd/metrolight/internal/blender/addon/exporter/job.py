"""What every part of one export shares: its folder, its warnings and the files that it reads."""

import hashlib
import os
import re
from collections import Counter
from pathlib import Path

import bpy

MOST_ALIKE = 20


class Refusal(Exception):
    """A reason, in one line, why a file cannot be exported."""


class Job:
    """One export. The same file must give the same bytes, so nothing here depends on the folder's name."""

    def __init__(self, folder: Path, scene: bpy.types.Scene, size: tuple[int, int], for_addon: bool = False) -> None:
        self.folder = folder
        self.scene = scene  # the original, at the frame that is exported
        self.size = size  # of the whole picture, in pixels
        self.for_addon = for_addon  # then Blender itself draws lines over the picture, and composites it
        self._warnings: dict[str, dict[str, None]] = {}  # in order, by their words without the names in quotes
        self.sources: set[str] = set()
        self._names: Counter[str] = Counter()

    def warn(self, message: str) -> None:
        """Tells the user, once, of something that does not carry over, and of what is done instead."""
        self._warnings.setdefault(re.sub(r'"[^"]*"', "", message), {})[message] = None

    @property
    def warnings(self) -> list[str]:
        """The warnings, with a count in the place of most of those that differ only in their names."""
        lines = []
        for alike in self._warnings.values():
            lines += list(alike)[:MOST_ALIKE]
            if len(alike) > MOST_ALIKE:
                lines[-1] += f" (and {len(alike) - MOST_ALIKE} more like it)"
        return lines

    def depend_on(self, path: str, library: bpy.types.Library | None = None) -> Path:
        """Notes a file that the export must be made again for if it changes, appears or goes.

        The path is as Blender keeps it in a data-block of that library. The result is absolute.
        """
        absolute = os.path.normpath(os.path.abspath(bpy.path.abspath(path, library=library)))
        self.sources.add(absolute)
        return Path(absolute)

    def unique(self, name: str) -> str:
        """Returns a name like the one given that is safe in any file system, and is not yet in use."""
        stem = re.sub(r"[^A-Za-z0-9_-]+", "_", name)[:48] or "_"
        self._names[stem.lower()] += 1
        return f"{stem}.{self._names[stem.lower()]}"

    def new_asset(self, name: str, suffix: str) -> tuple[Path, str]:
        """Returns where to write a new file, and what statements call it."""
        return self._asset(self.unique(name) + suffix)

    def add_asset(self, data: bytes, suffix: str) -> str:
        """Writes a file, unless one has those bytes already, and returns what statements call it."""
        path, reference = self._asset(hashlib.sha256(data).hexdigest()[:16] + suffix)
        if not path.exists():
            path.write_bytes(data)
        return reference

    def _asset(self, filename: str) -> tuple[Path, str]:
        (self.folder / "assets").mkdir(exist_ok=True)
        return self.folder / "assets" / filename, "assets/" + filename
