"""The script that a background Blender runs to export a file.

    blender -b --factory-startup --disable-autoexec -P export_script.py -- FILE.blend FOLDER

It stays within the Python of any Blender that may run it, so that an old one can be told so.
"""

import os
import sys

import bpy

OLDEST = (4, 2, 0)
REFUSAL = "metrolight refuses: "  # starts the one line that the command shows


def main() -> None:
    if bpy.app.version < OLDEST:
        sys.exit(REFUSAL + f"this is Blender {bpy.app.version_string}, and {OLDEST[0]}.{OLDEST[1]} or later is needed")
    sys.dont_write_bytecode = True
    sys.path.insert(0, os.path.dirname(os.path.abspath(__file__)))
    from exporter import command

    try:
        command.run(sys.argv[sys.argv.index("--") + 1 :])
    except command.Refusal as refusal:
        sys.exit(REFUSAL + str(refusal))


if __name__ == "__main__":
    main()
