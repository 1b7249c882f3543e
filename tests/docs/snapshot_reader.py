#!/usr/bin/env python3
"""Reads snapshots by docs/snapshots.md alone, to show that the page is right and complete.

usage: snapshot_reader.py WRITER
"""
import json
import struct
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

Json = dict[str, Any]
Word = int | float
RELEASED = Path(__file__).resolve().parents[1] / "released"
NONE = 0xFFFFFFFF
ALGORITHMS = ["angular", "idw", "simple_directional", "freeform_cartesian", "freeform_directional", "bilinear",
              "triangulated", "linear", "nearest", "direct", "states"]
TIES = ["earlier", "later", "split"]
LOOPS = ["repeat", "once", "ping_pong"]
MODES = ["none", "lerp", "linear", "spring"]


def single(value: float) -> float:
    return float(struct.unpack("<f", struct.pack("<f", value))[0])


def hash_of(words: Iterable[Word]) -> int:
    value = 0xCBF29CE484222325
    for word in words:
        bits = struct.unpack("<I", struct.pack("<f", word or 0.0))[0] if isinstance(word, float) else word
        value = (value ^ bits) * 0x100000001B3 % 2**64
        value ^= value >> 32
    return value


def number_of(name: Any, names: list[Any]) -> int:
    if name not in names:
        names.append(name)
    return names.index(name)


class Leaf(NamedTuple):
    state: int = 0
    name: str = ""
    duration: float = 1.0
    speed: float = 1.0
    offset: float = 0.0
    mirror: bool = False
    sync: bool = True
    loop: str = "repeat"
    velocity: tuple[float, ...] = (0.0, 0.0)
    events: tuple[tuple[str, float], ...] = ()

    def through(self, clip: Json, state: int) -> "Leaf":
        loop = clip.get("loop", "repeat")
        return Leaf(state, clip.get("name", ""), single(clip.get("duration", 1)),
                    self.speed * single(clip.get("speed", 1)), self.offset + single(clip.get("offset", 0)),
                    self.mirror != clip.get("mirror", False), self.sync and clip.get("sync", True),
                    self.loop if loop == "repeat" else loop, tuple(map(single, clip.get("velocity", (0, 0)))),
                    tuple((event["name"], single(event["at"])) for event in clip.get("events", [])))


@dataclass
class Space:
    source: Json
    parameters: list[int]
    first_leaves: list[int] = field(default_factory=list)
    end: int = 0


class Tree:
    def __init__(self, root: Json) -> None:
        self.spaces: list[Space] = []
        self.leaves: list[Leaf] = []
        self.parameters: list[str] = []
        self.states = len(root["clips"]) if root["algorithm"] == "states" else 0
        self.walk(root, Leaf())

    def walk(self, source: Json, above: Leaf) -> None:
        names = source.get("parameters", ["x", "y"])
        if source["algorithm"] in ("linear", "states"):
            names = names[:1] * 2
        if source["algorithm"] == "direct":
            names = [clip["parameter"] for clip in source["clips"]]
        space = Space(source, [number_of(name, self.parameters) for name in names])
        self.spaces.append(space)
        for index, clip in enumerate(source["clips"]):
            space.first_leaves.append(len(self.leaves))
            leaf = above.through(clip, index if source["algorithm"] == "states" else above.state)
            if "space" in clip:
                self.walk(clip["space"], leaf)
            else:
                self.leaves.append(leaf._replace(speed=single(leaf.speed), offset=single(leaf.offset % 1) % 1))
        space.end = len(self.spaces)

    def has_playback_keys(self) -> bool:
        return any(not leaf.sync or leaf.loop != "repeat" or any(leaf.velocity) or leaf.events for leaf in self.leaves)


def layout_words(space: Json) -> Iterator[Word]:
    linear, ties = space["algorithm"] == "linear", TIES.index(space.get("ties", "earlier"))
    if linear and TIES[ties] == "split":
        yield ties
    for clip in space["clips"]:
        position = clip["position"] if isinstance(clip["position"], list) else [clip["position"], 0]
        yield from (float(position[0]), 0.0 if linear else float(position[1]))
    yield space.get("normalize_axes", False)
    for axis in (space.get("axes", []) + [None, None])[:1 if linear else 2]:
        yield from (1, float(axis["min"]), float(axis["max"]), axis.get("wrap", False)) if axis else (0,)
    if space["algorithm"] == "triangulated":
        triangles = space.get("triangles", [])
        yield from (ties, len(triangles), *(index for triangle in triangles for index in triangle))


def tree_words(tree: Tree) -> Iterator[Word]:
    for space in tree.spaces:
        algorithm, clips = space.source["algorithm"], space.source["clips"]
        normalize = algorithm == "direct" and space.source.get("normalize", False)
        yield from (ALGORITHMS.index(algorithm), normalize, len(clips), space.end, *space.first_leaves)
        yield from space.parameters
        if algorithm == "states":
            yield from (float(clip.get("fade", 0.2)) for clip in clips)
        elif algorithm != "direct":
            yield from layout_words(space.source)
    for leaf in tree.leaves:
        yield from (leaf.duration, leaf.speed, leaf.offset)
    event_names: list[str] = []
    for leaf in tree.leaves if tree.has_playback_keys() else []:
        yield from (leaf.mirror, leaf.sync, LOOPS.index(leaf.loop), *leaf.velocity, len(leaf.events))
        for name, at in leaf.events:
            yield from (number_of(name, event_names), at)


class Settings(NamedTuple):
    following: tuple[float, ...] = ()
    unit_scale: float = 1.0
    dead_zone: tuple[float, int] = (0.0, 0)
    smoothing_speed: float = 0.0
    mode: str = "none"
    value: float = 0.0
    active_slots: int = 4
    truncation: int = 0
    playing: int = 0
    playback: bool = False  # The writer's stride, rates and outputs.
    fade_restarts: bool = False


def duplicate_words(tree: Tree) -> Iterator[Word]:
    sets = [leaf for i, leaf in enumerate(tree.leaves) if leaf.name and tree.leaves[:i].count(leaf) == 1]
    for space in tree.spaces:
        duplicates = [(index, sets.index(tree.leaves[leaf])) for index, leaf in enumerate(space.first_leaves)
                      if "space" not in space.source["clips"][index] and tree.leaves[leaf] in sets]
        yield from (len(duplicates), *(word for duplicate in duplicates for word in duplicate))


def fades_restarts(tree: Tree, settings: Settings) -> bool:
    return settings.fade_restarts and tree.states > 0 and settings.playing > 1


def settings_words(tree: Tree, settings: Settings) -> Iterator[Word]:
    moving = tree.spaces[1 if tree.states else 0]
    x, y = (NONE, NONE) if moving.source["algorithm"] == "direct" else moving.parameters
    yield from (x, NONE if y == x else y, bool(settings.following), *settings.following)
    yield from (settings.unit_scale, *settings.dead_zone, settings.smoothing_speed)
    yield from (MODES.index(settings.mode), settings.value)
    if not settings.playing:
        yield from (settings.active_slots, settings.truncation)
    if settings.playback:
        yield from (0.5, 2.0, settings.playing, True, True, True, not settings.playing)
    if settings.playing:
        yield from duplicate_words(tree)
    if fades_restarts(tree, settings):
        yield 1


def remembers_clocks(tree: Tree, settings: Settings) -> bool:
    return bool(settings.playing and tree.states) and any(not leaf.sync and leaf.loop != "once" for leaf in tree.leaves)


def version_of(tree: Tree, settings: Settings, wants_progress: bool = False) -> int:
    """The version that a crowd writes."""
    starts_late = any(leaf.loop == "once" and leaf.speed and leaf.offset for leaf in tree.leaves)
    if starts_late or remembers_clocks(tree, settings) or fades_restarts(tree, settings) or wants_progress:
        return 3
    splits = any(space.source["algorithm"] == "linear" and space.source.get("ties") == "split" for space in tree.spaces)
    return 2 if tree.states or splits or tree.has_playback_keys() or settings.playback else 1


def value_formats(tree: Tree, settings: Settings, version: int) -> dict[str, str]:
    """For each row of the page's table, a letter of the struct module for each value."""
    playing, states = settings.playing, bool(tree.states)
    slots, active = "f" * (playing or len(tree.leaves)), playing or settings.active_slots
    unsynced = any(not leaf.sync for leaf in tree.leaves)
    once = any(leaf.sync and leaf.loop == "once" for leaf in tree.leaves)
    direct = any(space.source["algorithm"] == "direct" for space in tree.spaces)
    remembers = version >= 3 and remembers_clocks(tree, settings)
    return {
        "parameters": "f" * len(tree.parameters),
        "smoothed": "f" * len(tree.parameters) * (settings.smoothing_speed > 0),
        "facing": "ff" * bool(settings.following), "new": "f", "weights": slots,
        "speeds": slots * (settings.mode == "spring"), "phase": "f", "duration": "f",
        "leaves": "I" * active, "active weights": "f" * active * (not playing), "active times": "f" * active,
        "rate": "f" * settings.playback, "progress": "f" * once, "restart": "f" * (once or unsynced),
        "positions": slots * (once or unsynced or states), "clock": "fif" * (playing > 0 and unsynced),
        "state": "f" * states, "share": "f" * states, "mix": slots * states, "paces": slots * states,
        "sums": "f" * tree.states * direct, "lag": "f" * (states and playing > 1 and settings.mode == "none"),
        "root motion": "ff" * settings.playback, "events": "III" * settings.playback,
        "times": slots * (settings.playback and not playing),
        "earlier seconds": "if" * remembers, "left phases": slots * remembers,
        "left seconds": "if" * playing * remembers, "wanted progress": "f" * (version >= 3 and once),
    }


def check_handles(table: list[tuple[int, ...]], free: int, count: int) -> None:
    assert sorted(link for generation, link in table if generation % 2) == list(range(count))
    for _ in range(len(table) - count):
        assert table[free][0] % 2 == 0
        free = table[free][1]
    assert free == NONE


def read(data: bytes, tree: Tree, settings: Settings, expected_version: int) -> list[dict[str, list[Word]]]:
    """Checks the header, the hashes and the handles, and returns each character's values."""
    magic, version, of_tree, of_settings, chosen, n, v, h, free, zero = struct.unpack_from("<4sIQQ6I", data)
    assert (magic, version, zero) == (b"CBSN", expected_version, 0)
    assert len(data) == 48 + 4 * v * n + 8 * h + 8
    assert hash_of(word for word, in struct.iter_unpack("<I", data[:-8])) == int.from_bytes(data[-8:], "little")
    assert of_tree == hash_of(tree_words(tree))
    assert of_settings == hash_of(settings_words(tree, settings))
    check_handles(list(struct.iter_unpack("<II", data[48 + 4 * v * n:-8])), free, 0 if chosen else n)
    planes = [(name, letter) for name, letters in value_formats(tree, settings, version).items() for letter in letters]
    assert v == len(planes)
    characters: list[dict[str, list[Word]]] = [{} for _ in range(n)]
    for plane, (name, letter) in enumerate(planes):
        for character, value in zip(characters, struct.unpack_from(f"<{n}{letter}", data, 48 + 4 * n * plane)):
            character.setdefault(name, []).append(value)
    return characters


def expect(character: dict[str, list[Word]], expected: dict[str, list[Word]]) -> None:
    for name, values in expected.items():
        assert [round(value, 4) for value in character[name][:len(values)]] == values, (name, character[name])


def check_version_1() -> None:
    """The settings and values are those of tests/released/released_test.cpp."""
    conditioned = Settings((5.0, 0.2), 0.9, (0.05, 1), 15.0, active_slots=3)
    for name, settings in {"none": Settings(), "lerp": conditioned._replace(mode="lerp", value=8.0),
                           "linear": conditioned._replace(mode="linear", value=0.4),
                           "spring": conditioned._replace(mode="spring", value=0.25),
                           "direct": Settings(mode="spring", value=0.3, active_slots=8, truncation=1)}.items():
        stem = RELEASED / "1.0.0" / name
        tree = Tree(json.loads(stem.with_suffix(".json").read_bytes()))
        assert version_of(tree, settings) == 1
        whole = read(stem.with_suffix(".whole").read_bytes(), tree, settings, 1)
        assert read(stem.with_suffix(".chosen").read_bytes(), tree, settings, 1) == [whole[5], whole[0]]
        expect(whole[5], {"new": [1], "phase": [0.375]})
        heaviest = max(range(len(tree.leaves)), key=lambda leaf: whole[0]["weights"][leaf])
        expect(whole[0], {"new": [0], "leaves": [heaviest]})


def check_version_2() -> None:
    """The settings and values are those of tests/released/fades_test.cpp. These crowds now write version 3."""
    tree = Tree(json.loads((RELEASED / "1.1.0" / "states.json").read_bytes()))
    for name, playing in {"leaves": 0, "slots": 8}.items():
        settings = Settings((5.0, 0.2), 0.9, (0.05, 1), 15.0, "spring", 0.2, playing=playing, playback=True)
        whole = read((RELEASED / "1.1.0" / f"{name}.whole").read_bytes(), tree, settings, 2)
        expect(whole[4], {"state": [2], "share": [0.4], "progress": [0.2]})


def written(writer: str, folder: Path, playing: int, offset: float, restarts: bool) -> list[dict[str, list[Word]]]:
    steps = [{"name": "left", "at": 0.5}, {"name": "right", "at": 0}]
    walk: Json = {"name": "walk", "velocity": [0, 1], "events": steps}
    gait = {"algorithm": "linear", "parameters": ["speed"], "ties": "split", "clips": [
        {"name": "idle", "position": 0, "sync": False}, {**walk, "position": 1}, {**walk, "position": 2}]}
    sway = {"name": "sway", "parameter": "sway", "position": [0, 1], "mirror": True, "offset": -0.25}
    swaying = {"algorithm": "idw" if playing else "direct", "clips": [sway, sway]}
    root = {"algorithm": "states", "parameters": ["state"], "clips": [
        {"space": gait}, {"name": "wave", "duration": 2, "offset": offset, "loop": "once", "fade": 1},
        {"space": swaying, "loop": "ping_pong", "speed": -2}]}
    (folder / "tree.json").write_text(json.dumps(root), encoding="utf-8")
    subprocess.run([writer, str(folder / "tree.json"), str(playing), str(int(restarts)), str(folder / "snapshot")],
                   check=True)
    tree, settings = Tree(root), Settings(playing=playing, playback=True, fade_restarts=restarts)
    return read((folder / "snapshot").read_bytes(), tree, settings, version_of(tree, settings, restarts))


def check_written(writer: str, folder: Path, playing: int, offset: float) -> None:
    waver, returner, walker = written(writer, folder, playing, offset, False)
    expect(walker, {"parameters": [0, 1], "phase": [0.75], "duration": [1], "leaves": [1], "active times": [0.75],
                    "rate": [2], "state": [0], "share": [1], "root motion": [0, 0.5], "events": [1]})
    expect(walker, {"clock": [0.25, 0, 0.5], "mix": [1], "paces": [1], "positions": [0.75]} if playing else
           {"mix": [0, 1], "times": [0.75, 0.75]})
    expect(waver, {"progress": [0.125 / (1 - offset)], "restart": [0], "state": [1], "share": [0.25],
                   "weights": [0.75]})
    if playing:
        expect(waver, {"earlier seconds": [0, 0], "left phases": [0.375], "left seconds": [1, 0.75]})
        expect(returner, {"clock": [0.5, 0, 0.25], "earlier seconds": [1, 0.75]})


def check_restarted(writer: str, folder: Path, playing: int) -> None:
    waver, returner, walker = written(writer, folder, playing, 0, True)
    assert [each["wanted progress"] for each in (waver, returner, walker)] == [[0.5], [0], [single(1e-30)]]
    expect(waver, {"progress": [0.25], "state": [1], "share": [0.5 if playing else 0.75]})
    if playing:
        waves = [(weight, mix) for leaf, weight, mix in zip(waver["leaves"], waver["weights"], waver["mix"])
                 if leaf == 3 and weight > 0]
        assert sorted(waves) == [(0.125, 0), (0.5, 1)], waves


def main() -> None:
    check_version_1()
    check_version_2()
    with tempfile.TemporaryDirectory() as folder:
        for playing, offset in ((0, 0), (0, 0.5), (4, 0)):
            check_written(sys.argv[1], Path(folder), playing, offset)
        for playing in (0, 4):
            check_restarted(sys.argv[1], Path(folder), playing)


if __name__ == "__main__":
    main()
