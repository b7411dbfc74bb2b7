"""The program that runs Netgen, in a process of its own. mesher.py starts it as a script, so it needs no package.

It reads pickled jobs from standard input until that closes, and answers each with a mesh's arrays or a message.
"""

import os
import pickle
import signal
import sys
from contextlib import suppress
from typing import Any


def triangulate(
    nodes: list[list[float]], pieces: list[list[int]], sizes: list[list[float]], settings: dict[str, Any]
) -> Any:
    """Each piece is its two nodes, and the faces to its left and right. Those count from 1, and 0 is the outside.

    Each of the sizes is x, y and the size allowed there. Gives the arrays of `Triangulation`, since Netgen's own
    meshes do not come through pickling safely.
    """
    from netgen.geom2d import SplineGeometry
    from netgen.meshing import MeshingParameters

    geometry = SplineGeometry()
    for x, y in nodes:
        geometry.AppendPoint(x, y)
    for start, end, left, right in pieces:
        geometry.Append(["line", start, end], leftdomain=left, rightdomain=right)
    parameters = MeshingParameters(**settings, segmentsperedge=0.5, optsteps2d=0)
    for x, y, size in sizes:
        parameters.RestrictH(x, y, 0, size)
    mesh = geometry.GenerateMesh(mp=parameters)
    # Swap sides and move nodes. Netgen's default also merges triangles, which leaves some far larger than was asked.
    mesh.OptimizeMesh2d(MeshingParameters(optimize2d="smSm", optsteps2d=1))
    triangles, sides = mesh.Elements2D().NumPy(), mesh.Elements1D().NumPy()
    numbers = triangles["nodes"], triangles["index"], sides["nodes"][:, :2], sides["index"]
    return mesh.Coordinates().copy(), *(from_1 - 1 for from_1 in numbers)


def serve() -> None:
    """Until the process that started this one ends."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for that process, which then stops this one
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # Netgen prints its complaints
    sys.path[:] = pickle.load(sys.stdin.buffer)
    import netgen.geom2d  # noqa: F401

    while True:
        seconds, job = pickle.load(sys.stdin.buffer)
        if hasattr(signal, "setitimer"):  # it ends this process. Unlike a clock, it is not misled by a busy machine.
            signal.setitimer(signal.ITIMER_VIRTUAL, seconds)
        try:
            answer = triangulate(*job)
        except Exception as error:
            answer = str(error)
        pickle.dump(answer, answers)
        answers.flush()


if __name__ == "__main__":
    with suppress(EOFError):
        serve()
