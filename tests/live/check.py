#!/usr/bin/env python3
"""Has the live example draw a few people without a display, and checks from the pixels that they are there and walk."""
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
WIDTH, HEIGHT = 240, 180
Pixels = set[tuple[int, int]]


def people_in(frame: Path) -> Pixels:
    """The (x, y) of each coloured pixel, with y down. The ground and the sky are grey."""
    data = frame.read_bytes()[-3 * WIDTH * HEIGHT:]
    return {(i % WIDTH, i // WIDTH) for i in range(WIDTH * HEIGHT)
            if max(data[3 * i:3 * i + 3]) - min(data[3 * i:3 * i + 3]) > 30}


def film(*options: str) -> list[Pixels]:
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([ROOT / "scripts/live.sh", "--output", folder, "--size", f"{WIDTH},{HEIGHT}", "--colour-by-clip",
                        *options], check=True, stdout=subprocess.DEVNULL)
        return [people_in(frame) for frame in sorted(Path(folder).glob("*.ppm"))]


def stride_of(person: Pixels) -> float:
    """The width of the lowest fifth of a silhouette, as a share of its height."""
    top, bottom = min(y for _, y in person), max(y for _, y in person)
    feet = [x for x, y in person if y > bottom - (bottom - top) / 5]
    return (max(feet) - min(feet)) / (bottom - top)


def expect(holds: bool, claim: str) -> None:
    if not holds:
        sys.exit(f"the live example: expected that {claim}")


def main() -> None:
    # The camera turns and moves with this person, so only their limbs can change the silhouette.
    one = film("--people", "1", "--follow", "--frames", "30")
    expect(len(one) == 30 and all(len(person) > 800 for person in one), "the person is drawn in every frame")
    strides = [stride_of(person) for person in one]
    expect(max(strides) > 0.4 and min(strides) < 0.3, f"the feet part and pass each other, but they span {strides}")
    # Feet pass each other at up to 6 m/s, which is 0.14 of the height per frame.
    expect(all(abs(a - b) < 0.16 for a, b in zip(strides, strides[1:])),
           f"the legs never jump, but they span {strides}")

    many = film("--people", "300", "--frames", "6")
    expect(all(len({x // 8 for x, _ in crowd}) > 25 for crowd in many), "people fill the picture from side to side")
    expect(len(many[0] ^ many[-1]) > len(many[0]) / 4, "the crowd moves")
    print(f"The live example draws people, whose feet span {min(strides):.2f} to {max(strides):.2f} of their height.")


if __name__ == "__main__":
    main()
