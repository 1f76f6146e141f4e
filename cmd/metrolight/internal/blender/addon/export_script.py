"""The script that a background Blender runs to export a file.

    blender -b --factory-startup --disable-autoexec -P export_script.py -- FILE.blend FOLDER

It stays within the Python of any Blender that may run it, so that an old one can be told so.
"""

import os
import sys

import bpy

OLDEST = (4, 2, 0)

# These start the lines that the Go side looks for.
STARTED = "metrolight: started: "
TOO_OLD = "metrolight: too old: "
REFUSED = "metrolight: refused: "


def main() -> None:
    print("\n" + STARTED + bpy.app.version_string, flush=True)
    if bpy.app.version < OLDEST:
        print("\n" + TOO_OLD + bpy.app.version_string, flush=True)
        return
    sys.dont_write_bytecode = True
    sys.path.insert(0, os.path.dirname(os.path.abspath(__file__)))
    from exporter import command, job  # type: ignore[import-not-found]

    try:
        command.run(sys.argv[sys.argv.index("--") + 1 :])
    except job.Refusal as refusal:
        print("\n" + REFUSED + str(refusal), flush=True)


if __name__ == "__main__":
    main()
