"""Binary PLY files of triangles."""

import numpy as np

from .model import Floats, Integers


def encode(properties: list[str], vertices: Floats, triangles: Integers) -> bytes:
    """Returns a file whose vertices have a column for each of the properties."""
    header = [
        "ply",
        "format binary_little_endian 1.0",
        f"element vertex {len(vertices)}",
        *[f"property float {name}" for name in properties],
        f"element face {len(triangles)}",
        "property list uchar int vertex_indices",
        "end_header\n",
    ]
    faces = np.empty(len(triangles), dtype=[("count", "u1"), ("corners", "<i4", 3)])
    faces["count"], faces["corners"] = 3, triangles
    return "\n".join(header).encode() + vertices.astype("<f4", copy=False).tobytes() + faces.tobytes()
