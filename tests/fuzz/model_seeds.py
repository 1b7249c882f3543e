"""model_seeds.py FOLDER: writes the model fuzzer's seeds, which are walkers of a few kilobytes each."""
import base64
import json
import math
import struct
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

Json = dict[str, Any]
FORMATS = {5121: "B", 5126: "f"}
TYPES = {1: "SCALAR", 3: "VEC3", 4: "VEC4"}
HIPS, LEFT, RIGHT = range(3)
FOOT: list[Sequence[float]] = [(0, -1, -0.1), (0, -1, 0.1), (0, 0, 0)]
TRUNK: list[Sequence[float]] = [(-0.1, 0, 0), (0.1, 0, 0), (0, 0.8, 0)]


class Walker:
    """Hips at y = 1 with two legs, each of one joint."""

    def __init__(self) -> None:
        self.binary = b""
        self.nodes: list[Json] = [{"name": "hips", "translation": [0, 1, 0], "children": [LEFT, RIGHT]},
                                  {"name": "leg.L", "translation": [0.1, 0, 0], "scale": [1, 1, 1]},
                                  {"name": "leg.R", "translation": [-0.1, 0, 0], "rotation": [0, 0, 0, 1]}]
        self.file: Json = {"asset": {"version": "2.0"}, "nodes": self.nodes}

    def add(self, kind: str, item: Json) -> int:
        self.file.setdefault(kind, []).append(item)
        return len(self.file[kind]) - 1

    def view(self, data: bytes) -> int:
        index = self.add("bufferViews", {"buffer": 0, "byteOffset": len(self.binary), "byteLength": len(data)})
        self.binary += data + bytes(-len(data) % 4)
        return index

    def accessor(self, rows: Sequence[Sequence[float]], component: int = 5126) -> int:
        data = b"".join(struct.pack(f"<{len(row)}{FORMATS[component]}", *row) for row in rows)
        return self.add("accessors", {"bufferView": self.view(data), "componentType": component, "count": len(rows),
                                      "type": TYPES[len(rows[0])]})

    def mesh(self, places: Sequence[Sequence[float]], **attributes: int) -> int:
        return self.add("meshes", {"primitives": [{"attributes": {"POSITION": self.accessor(places), **attributes}}]})

    def skin(self) -> None:
        joints = self.accessor([(joint, HIPS, 0, 0) for joint in (HIPS, LEFT, RIGHT) for _ in range(3)], 5121)
        mesh = self.mesh(TRUNK + FOOT + FOOT, JOINTS_0=joints, WEIGHTS_0=self.accessor([(1, 0, 0, 0)] * 9))
        self.add("nodes", {"mesh": mesh, "skin": self.add("skins", {"joints": [HIPS, LEFT, RIGHT]})})

    def clip(self, name: str, seconds: float, tracks: Sequence[tuple[int, str, Sequence[Sequence[float]]]],
             interpolation: str = "LINEAR") -> Json:
        keys = len(tracks[0][2]) // (3 if interpolation == "CUBICSPLINE" else 1)
        times = self.accessor([(seconds * key / (keys - 1),) for key in range(keys)])
        clip: Json = {
            "name": name,
            "samplers": [{"input": times, "output": self.accessor(values), "interpolation": interpolation}
                         for _, _, values in tracks],
            "channels": [{"sampler": i, "target": {"node": node, "path": path}}
                         for i, (node, path, _) in enumerate(tracks)]}
        self.add("animations", clip)
        return clip

    def glb(self) -> bytes:
        text = json.dumps({**self.file, "buffers": [{"byteLength": len(self.binary)}]}, separators=(",", ":")).encode()
        text += b" " * (-len(text) % 4)
        chunks = struct.pack("<I4s", len(text), b"JSON") + text + struct.pack("<I4s", len(self.binary), b"BIN")
        return struct.pack("<4sII", b"glTF", 2, 12 + len(chunks) + len(self.binary)) + chunks + self.binary

    def gltf(self) -> bytes:
        uri = "data:application/octet-stream;base64," + base64.b64encode(self.binary).decode()
        return json.dumps({**self.file, "buffers": [{"byteLength": len(self.binary), "uri": uri}]}).encode()


def phases(side: int, keys: int) -> list[float]:
    return [2 * math.pi * key / (keys - 1) + (math.pi if side == RIGHT else 0) for key in range(keys)]


def steps(side: int, keys: int) -> list[tuple[float, float, float]]:
    """Translations of a leg that lifts on its way forward."""
    return [(0.1 if side == LEFT else -0.1, max(0, 0.1 * math.cos(phase)), 0.3 * math.sin(phase))
            for phase in phases(side, keys)]


def swings(side: int) -> list[tuple[float, float, float, float]]:
    """Rotations of a leg that is a pendulum."""
    return [(0.2 * math.sin(phase), 0, 0, 1) for phase in phases(side, 5)]


def skinned() -> Walker:
    walker = Walker()
    walker.skin()
    walker.clip("Walk", 0.5, [(side, "translation", steps(side, 9)) for side in (LEFT, RIGHT)], "STEP")
    return walker


def rigid() -> Walker:
    walker = Walker()
    walker.nodes[HIPS]["mesh"] = walker.mesh(TRUNK)
    walker.nodes[LEFT]["mesh"] = walker.nodes[RIGHT]["mesh"] = walker.mesh(FOOT)
    walker.clip("Take 001", 0.5, [(side, "rotation", swings(side)) for side in (LEFT, RIGHT)])
    return walker


def travelling() -> Walker:
    """Its walk moves the hips, and its idle is a spline."""
    walker = Walker()
    walker.skin()
    walker.clip("Armature|Walk", 0.5, [(HIPS, "translation", [(0, 1, 0.3 * key) for key in range(5)]),
                                       *((side, "translation", steps(side, 5)) for side in (LEFT, RIGHT))])
    walker.clip("Idle", 0.1, [(HIPS, "scale", [(0, 0.1, 0), (1, 1, 1), (0, 0.1, 0)] * 2)], "CUBICSPLINE")
    return walker


def odd() -> Walker:
    """It has a textured prop, a pointer channel and a clip that cannot be read."""
    walker = skinned()
    prop = walker.mesh(TRUNK)
    image = walker.add("images", {"bufferView": walker.view(b"\x89PNG")})
    texture = walker.add("textures", {"source": image, "sampler": walker.add("samplers", {"wrapS": 33071})})
    material = walker.add("materials", {"pbrMetallicRoughness": {"baseColorTexture": {"index": texture}},
                                        "extensions": {"KHR_materials_unlit": {}}})
    indices = walker.accessor([(0,), (1,), (2,)], 5121)
    walker.file["meshes"][prop]["primitives"][0].update(material=material, indices=indices, mode=4)
    walker.nodes[HIPS]["children"].append(walker.add("nodes", {
        "name": "hat", "mesh": prop, "matrix": [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0.1, 0, 1],
        "extensions": {"KHR_node_visibility": {"visible": True}}}))
    walker.file["animations"][0]["channels"][0]["target"] = {
        "path": "pointer", "extensions": {"KHR_animation_pointer": {"pointer": f"/nodes/{LEFT}/translation"}}}
    walker.add("animations", {"name": "Run", "channels": [{"sampler": 3, "target": {"path": "scale"}}], "samplers": []})
    walker.file.update(scene=0, scenes=[{"nodes": [HIPS, 3]}])
    return walker


def main() -> None:
    folder = Path(sys.argv[1])
    folder.mkdir(parents=True, exist_ok=True)
    for make in (skinned, rigid, travelling, odd):
        (folder / f"{make.__name__}.glb").write_bytes(make().glb())
    (folder / "skinned.gltf").write_bytes(skinned().gltf())


if __name__ == "__main__":
    main()
