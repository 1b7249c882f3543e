#!/usr/bin/env python3
"""Writes mannequin.glb: a skinned figure, 1.75 m tall, whose clips have known speeds and footfalls.

    python3 examples/make_mannequin.py examples/mannequin.glb

Y is up and it faces +Z, so its right is -X. These clips loop in place. Footfalls are fractions of the clip.

    clip          seconds  m/s  towards  left footfall  right footfall  a foot is down for
    idle          2.0      0    -        -              -               1
    walk          1.0      1.3  +Z       0              0.5             0.6
    run           0.7      3.5  +Z       0.25           0.75            0.3
    backward      1.1      0.9  -Z       0.6            0.1             0.6
    strafe_left   0.8      0.7  +X       0.4            0.9             0.6
    strafe_right  0.8      0.7  -X       0.85           0.35            0.6

While a foot is down, its toe joint moves against the travel at exactly the clip's speed. So does its ankle, until
the heel lifts for the last third of that time in walk and run.

Two more clips are one-shots for layers. Each starts and ends in the idle's first pose.

    wave          2.0 s, the right arm, for a `replace` layer
    flinch        0.5 s, the spine and the head, for an `add` layer
"""
import argparse
import json
import math
import struct
from functools import partial
from pathlib import Path
from typing import Any, Callable, NamedTuple, Sequence

Vector = tuple[float, ...]
Quaternion = tuple[float, ...]  # x, y, z, w
Json = dict[str, Any]
Pose = tuple[Vector, dict[str, Quaternion]]  # The position of the hips, and the local rotations of other joints.

X, Y, Z = (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)
SIDES = {"left": 1, "right": -1}  # The sign of x.
BONE = 0.43  # Metres, of the thigh and of the shin.
ANKLE_TO_TOE = (0.0, -0.055, 0.13)
TOE_HEIGHT = 0.025
INTERVALS = 40  # Between a clip's keys. Every footfall and lift-off lands on a key.


class Gait(NamedTuple):
    name: str
    seconds: float
    velocity: Vector  # m/s
    left_footfall: float
    down: float  # The fraction of the clip for which a foot is planted.
    hips: float  # Mean height, in metres.
    bob: float = 0.01  # Metres that the hips are above their mean in mid-stance.
    lift: float = 0.07  # Metres that a swinging foot rises.
    track: float = 0.09  # Metres from the midline to each foot.
    heel: float = 0.0  # Radians that the foot has pitched at lift-off.
    arms: float = 0.1  # Radians of swing.
    elbow: float = 0.25  # Radians of bend.
    lean: float = 0.0  # Radians forwards.


GAITS = [
    Gait("idle", 2.0, (0, 0, 0), 0.0, 1.0, 0.93, bob=0.003, arms=0.02),
    Gait("walk", 1.0, (0, 0, 1.3), 0.0, 0.6, 0.875, bob=0.03, heel=0.7, arms=0.45, lean=0.04),
    Gait("run", 0.7, (0, 0, 3.5), 0.25, 0.3, 0.84, bob=-0.02, lift=0.22, heel=0.8, arms=0.7, elbow=1.4, lean=0.2),
    Gait("backward", 1.1, (0, 0, -0.9), 0.6, 0.6, 0.87, bob=0.02, arms=0.25),
    Gait("strafe_left", 0.8, (0.7, 0, 0), 0.4, 0.6, 0.87, track=0.2),
    Gait("strafe_right", 0.8, (-0.7, 0, 0), 0.85, 0.6, 0.87, track=0.2),
]
IDLE = GAITS[0]


def add(a: Vector, b: Vector, times: float = 1.0) -> Vector:
    return tuple(p + times * q for p, q in zip(a, b))


def scaled(a: Vector, factor: float) -> Vector:
    return tuple(p * factor for p in a)


def dot(a: Vector, b: Vector) -> float:
    return sum(p * q for p, q in zip(a, b))


def cross(a: Vector, b: Vector) -> Vector:
    return (a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0])


def unit(a: Vector) -> Vector:
    return scaled(a, 1 / math.hypot(*a))


def turn(axis: Vector, radians: float) -> Quaternion:
    return (*scaled(axis, math.sin(radians / 2)), math.cos(radians / 2))


def product(a: Quaternion, b: Quaternion) -> Quaternion:
    return (*add(add(cross(a, b), b[:3], a[3]), a[:3], b[3]), a[3] * b[3] - dot(a[:3], b[:3]))


def inverse(q: Quaternion) -> Quaternion:
    return (*scaled(q[:3], -1), q[3])


def rotated(q: Quaternion, v: Vector) -> Vector:
    return product(product(q, (*v, 0.0)), inverse(q))[:3]


def nlerp(a: Quaternion, b: Quaternion, share: float) -> Quaternion:
    return unit(add(scaled(a, 1 - share), b, share))


def smoothstep(x: float) -> float:
    x = min(max(x, 0.0), 1.0)
    return x * x * (3 - 2 * x)


def hanging_along(direction: Vector) -> Quaternion:
    """The shortest rotation that takes a bone from straight down to a unit direction."""
    return unit((*cross(direction, Y), 1 - direction[1]))


class Joint(NamedTuple):
    parent: str
    offset: Vector  # Metres from the parent. No joint is rotated at rest.


def skeleton() -> dict[str, Joint]:
    joints = {"hips": Joint("", (0, 0.94, 0)), "spine": Joint("hips", (0, 0.1, 0)),
              "head": Joint("spine", (0, 0.46, 0))}
    for side, x in SIDES.items():
        joints |= {
            f"{side}_arm": Joint("spine", (0.21 * x, 0.38, 0)),
            f"{side}_forearm": Joint(f"{side}_arm", (0, -0.29, 0)),
            f"{side}_thigh": Joint("hips", (0.09 * x, 0, 0)),
            f"{side}_shin": Joint(f"{side}_thigh", (0, -BONE, 0)),
            f"{side}_ankle": Joint(f"{side}_shin", (0, -BONE, 0)),
            f"{side}_toe": Joint(f"{side}_ankle", ANKLE_TO_TOE),
        }
    return joints


JOINTS = skeleton()
INDEX = {name: index for index, name in enumerate(JOINTS)}


def rest_position(name: str) -> Vector:
    return add(rest_position(JOINTS[name].parent), JOINTS[name].offset) if name else (0, 0, 0)


def step(gait: Gait, phase: float) -> tuple[float, float, float]:
    """A foot's lead along the travel (in strides), its height and its pitch, at a phase since its footfall."""
    if phase <= gait.down:
        return gait.down / 2 - phase, 0.0, gait.heel * max(0.0, 3 * phase / gait.down - 2) ** 2
    swing = (phase - gait.down) / (1 - gait.down)
    # Over the ground the foot eases through one stride, so that it leaves and lands at rest.
    eased = smoothstep(swing)
    return gait.down / 2 - phase + eased, gait.lift * math.sin(math.pi * swing), gait.heel * (1 - eased)


def reach(to_ankle: Vector) -> tuple[Quaternion, Quaternion]:
    """Two-bone IK: the model-space rotations of the thigh and the shin, with the knee forwards."""
    half = math.hypot(*to_ankle) / 2
    if half > BONE:
        raise ValueError(f"a leg of {2 * BONE} m cannot reach {2 * half:.3f} m: lower the gait's hips")
    along, bend = hanging_along(unit(to_ankle)), math.acos(half / BONE)
    return product(along, turn(X, -bend)), product(along, turn(X, bend))


def leg_pose(gait: Gait, side: str, phase: float, hips: Vector) -> dict[str, Quaternion]:
    lead, height, pitch = step(gait, phase)
    # A lifted heel lengthens the leg behind, so such a gait steps further back than forwards.
    middle = (gait.track * SIDES[side], TOE_HEIGHT + height, ANKLE_TO_TOE[2] - 0.1 * gait.heel)
    toe = add(middle, gait.velocity, lead * gait.seconds)
    foot = turn(X, pitch)
    ankle = add(toe, rotated(foot, ANKLE_TO_TOE), -1)
    thigh, shin = reach(add(ankle, add(hips, JOINTS[f"{side}_thigh"].offset), -1))
    return {f"{side}_thigh": thigh, f"{side}_shin": product(inverse(thigh), shin),
            f"{side}_ankle": product(inverse(shin), foot), f"{side}_toe": inverse(foot)}


def arm_pose(gait: Gait, side: str, phase: float) -> dict[str, Quaternion]:
    back = math.cos(2 * math.pi * phase) * (-1 if gait.velocity[2] < 0 else 1)  # Against the leg of its side.
    return {f"{side}_arm": product(turn(X, gait.arms * back), turn(Z, 0.08 * SIDES[side])),
            f"{side}_forearm": turn(X, -gait.elbow - 0.3 * gait.arms * (1 - back))}


def pose(gait: Gait, key: int) -> Pose:
    left = (key % INTERVALS / INTERVALS - gait.left_footfall) % 1
    hips = (0.0, gait.hips + gait.bob * math.cos(4 * math.pi * (left - gait.down / 2)), 0.0)
    twist = turn(Y, 0.25 * gait.arms * math.cos(2 * math.pi * left))
    spine = product(turn(X, gait.lean), twist)
    rotations = {"spine": spine, "head": inverse(spine)}
    for side, phase in (("left", left), ("right", (left + 0.5) % 1)):
        rotations |= leg_pose(gait, side, phase, hips) | arm_pose(gait, side, phase)
    return hips, rotations


def wave_pose(key: int) -> Pose:
    """The idle, whose right arm rises for a quarter of the clip, waves from the elbow, and sinks for the last."""
    progress = key / INTERVALS
    hips, rotations = pose(IDLE, key)
    raised = {"right_arm": product(turn(Y, 0.4), turn(Z, -1.75)),
              "right_forearm": turn(Z, -1.15 + 0.45 * math.sin(8 * math.pi * progress))}
    share = smoothstep(4 * min(progress, 1 - progress))
    return hips, rotations | {name: nlerp(rotations[name], rotation, share) for name, rotation in raised.items()}


def flinch_pose(key: int) -> Pose:
    """The idle's first pose, whose spine and head jerk back and aside for a fifth of the clip, and then recover."""
    progress = key / INTERVALS
    hips, rotations = pose(IDLE, 0)
    share = smoothstep(min(progress / 0.2, (1 - progress) / 0.8))
    jerks = {"spine": product(turn(X, -0.3 * share), turn(Y, 0.25 * share)),
             "head": product(turn(X, -0.25 * share), turn(Y, 0.4 * share))}
    return hips, rotations | {name: product(rotations[name], jerk) for name, jerk in jerks.items()}


class Clip(NamedTuple):
    name: str
    seconds: float
    pose_at: Callable[[int], Pose]  # Of a key, from 0 to INTERVALS.


CLIPS = [*(Clip(gait.name, gait.seconds, partial(pose, gait)) for gait in GAITS),
         Clip("wave", IDLE.seconds, wave_pose), Clip("flinch", 0.5, flinch_pose)]


class Part(NamedTuple):
    """An ellipsoid that moves rigidly with one joint."""
    joint: str
    centre: Vector  # Metres from the joint.
    radii: Vector
    colour: Vector  # Linear RGB.


def body() -> list[Part]:
    wood, shirt, trousers, dark = (0.8, 0.55, 0.3), (0.75, 0.12, 0.05), (0.05, 0.13, 0.35), (0.02, 0.02, 0.02)
    parts = [Part("hips", (0, 0.02, 0), (0.17, 0.13, 0.12), trousers),
             Part("spine", (0, 0.21, 0), (0.2, 0.27, 0.125), shirt),
             Part("head", (0, 0.125, 0), (0.095, 0.125, 0.105), wood),
             Part("head", (0, 0.15, 0.07), (0.08, 0.028, 0.05), dark),  # A visor and a nose show the front.
             Part("head", (0, 0.1, 0.105), (0.018, 0.025, 0.03), wood)]
    for side in SIDES:
        parts += [Part(f"{side}_arm", (0, -0.13, 0), (0.055, 0.19, 0.055), shirt),
                  Part(f"{side}_forearm", (0, -0.16, 0), (0.04, 0.2, 0.04), wood),
                  Part(f"{side}_thigh", (0, -0.21, 0), (0.08, 0.28, 0.085), trousers),
                  Part(f"{side}_shin", (0, -0.2, 0), (0.058, 0.26, 0.06), trousers),
                  Part(f"{side}_ankle", (0, -0.035, 0.04), (0.05, 0.045, 0.115), dark),
                  Part(f"{side}_toe", (0, 0, 0.015), (0.045, TOE_HEIGHT, 0.055), dark)]
    return parts


def sphere(rings: int = 6, sectors: int = 8) -> tuple[list[Vector], list[int]]:
    """The points of a unit sphere, and its triangles' corners, anticlockwise from outside."""
    points = [rotated(product(turn(Y, 2 * math.pi * sector / sectors), turn(X, math.pi * ring / rings)), Y)
              for ring in range(rings + 1) for sector in range(sectors)]
    corners = []
    for ring in range(rings):
        for sector in range(sectors):
            a, b = ring * sectors + sector, ring * sectors + (sector + 1) % sectors
            corners += [a, a + sectors, b] if ring > 0 else []
            corners += [b, a + sectors, b + sectors] if ring < rings - 1 else []
    return points, corners


def snapped(value: float) -> float:
    """Rounds to a multiple of 2^-16, and -0 to 0, so that the file does not depend on libm's last bits."""
    return round(value * 65536) / 65536


class Buffer:
    """The binary chunk, and the accessors into it."""
    COMPONENTS = {"f": 5126, "H": 5123, "B": 5121}
    TYPES = {1: "SCALAR", 3: "VEC3", 4: "VEC4", 16: "MAT4"}
    VERTICES, INDICES = 34962, 34963

    def __init__(self) -> None:
        self.data = b""
        self.views: list[Json] = []
        self.accessors: list[Json] = []

    def store(self, rows: Sequence[Vector], code: str = "f", target: int = 0, bounds: bool = False) -> int:
        packed = b"".join(struct.pack(f"<{len(row)}{code}", *row) for row in rows)
        view = {"buffer": 0, "byteOffset": len(self.data), "byteLength": len(packed)}
        accessor: Json = {"bufferView": len(self.views), "componentType": self.COMPONENTS[code],
                          "count": len(rows), "type": self.TYPES[len(rows[0])]}
        if bounds:
            columns = list(zip(*struct.iter_unpack(f"<{len(rows[0])}{code}", packed)))
            accessor |= {"min": [min(column) for column in columns], "max": [max(column) for column in columns]}
        self.data += packed + bytes(-len(packed) % 4)
        self.views.append(view | ({"target": target} if target else {}))
        self.accessors.append(accessor)
        return len(self.accessors) - 1

    def store_snapped(self, rows: Sequence[Vector], target: int = 0, bounds: bool = False) -> int:
        return self.store([tuple(map(snapped, row)) for row in rows], "f", target, bounds)


def mesh(buffer: Buffer) -> Json:
    points, corners = sphere()
    vertices = [(part, point) for part in body() for point in points]
    positions = [add(add(rest_position(part.joint), part.centre), tuple(p * r for p, r in zip(point, part.radii)))
                 for part, point in vertices]
    normals = [unit(tuple(p / r for p, r in zip(point, part.radii))) for part, point in vertices]
    attributes = {
        "POSITION": buffer.store_snapped(positions, Buffer.VERTICES, bounds=True),
        "NORMAL": buffer.store_snapped(normals, Buffer.VERTICES),
        "COLOR_0": buffer.store([part.colour for part, _ in vertices], "f", Buffer.VERTICES),
        "JOINTS_0": buffer.store([(INDEX[part.joint], 0, 0, 0) for part, _ in vertices], "B", Buffer.VERTICES),
        "WEIGHTS_0": buffer.store([(1, 0, 0, 0)] * len(vertices), "f", Buffer.VERTICES),
    }
    indices = [(first + corner,) for first in range(0, len(vertices), len(points)) for corner in corners]
    return {"primitives": [{"attributes": attributes, "material": 0,
                            "indices": buffer.store(indices, "H", Buffer.INDICES)}]}


def skin(buffer: Buffer) -> Json:
    matrices = [(*X, 0, *Y, 0, *Z, 0, *scaled(rest_position(name), -1), 1) for name in JOINTS]
    return {"joints": list(INDEX.values()), "inverseBindMatrices": buffer.store_snapped(matrices)}


def animation(buffer: Buffer, clip: Clip) -> Json:
    keys = range(INTERVALS + 1)
    times = buffer.store([(clip.seconds * key / INTERVALS,) for key in keys], bounds=True)
    poses = [clip.pose_at(key) for key in keys]
    tracks = [("hips", "translation", [hips for hips, _ in poses])]
    tracks += [(name, "rotation", [rotations[name] for _, rotations in poses]) for name in poses[0][1]]
    return {"name": clip.name,
            "samplers": [{"input": times, "output": buffer.store_snapped(values)} for _, _, values in tracks],
            "channels": [{"sampler": index, "target": {"node": INDEX[name], "path": path}}
                         for index, (name, path, _) in enumerate(tracks)]}


def node(name: str) -> Json:
    children = [INDEX[child] for child, joint in JOINTS.items() if joint.parent == name]
    return {"name": name, "translation": JOINTS[name].offset} | ({"children": children} if children else {})


def document(buffer: Buffer) -> Json:
    return {
        "asset": {"version": "2.0", "generator": "crowdblend's make_mannequin.py"},
        "scene": 0,
        "scenes": [{"nodes": [INDEX["hips"], len(JOINTS)]}],
        "nodes": [*map(node, JOINTS), {"name": "mannequin", "mesh": 0, "skin": 0}],
        "materials": [{"pbrMetallicRoughness": {"metallicFactor": 0, "roughnessFactor": 0.7}}],
        "meshes": [mesh(buffer)],
        "skins": [skin(buffer)],
        "animations": [animation(buffer, clip) for clip in CLIPS],
        "accessors": buffer.accessors,
        "bufferViews": buffer.views,
        "buffers": [{"byteLength": len(buffer.data)}],
    }


def glb() -> bytes:
    buffer = Buffer()
    text = json.dumps(document(buffer), separators=(",", ":")).encode()
    text += b" " * (-len(text) % 4)
    chunks = b"".join(struct.pack("<I4s", len(data), kind) + data
                      for kind, data in ((b"JSON", text), (b"BIN\0", buffer.data)))
    return struct.pack("<4sII", b"glTF", 2, 12 + len(chunks)) + chunks


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("output", type=Path, help="the .glb file to write")
    parser.parse_args().output.write_bytes(glb())
