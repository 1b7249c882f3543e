#!/usr/bin/env bash
# Redraws docs/pictures with build/crowdblend, or with the program that is given.
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

program=${1:-build/crowdblend}
"$program" plot examples/unity/locomotion.controller --trajectory examples/walkers.txt -o docs/pictures/locomotion.svg

clips='{"name": "idle", "position": [0, 0]}, {"name": "forward", "position": [0, 1.4]},
  {"name": "veer", "position": [0.7, 0.7]}, {"name": "right", "position": [1.2, 0]},
  {"name": "back", "position": [0, -0.9]}, {"name": "left", "position": [-1.2, 0]}'
grid='{"name": "idle", "position": [0, 0]}, {"name": "forward", "position": [0, 1.4]},
  {"name": "veer", "position": [1.2, 1.4]}, {"name": "right", "position": [1.2, 0]}'
for algorithm in angular idw simple_directional freeform_directional freeform_cartesian triangulated nearest bilinear; do
  [ "$algorithm" != bilinear ] || clips=$grid
  echo "{\"algorithm\": \"$algorithm\", \"clips\": [$clips]}" | "$program" plot - -o "docs/pictures/$algorithm.svg"
done

# The README's picture: a few seconds of the live example, drawn at twice the size to smooth the edges.
need ffmpeg gifsicle
frames=$(mktemp -d)
trap 'rm -r "$frames"' EXIT
scripts/live.sh --output "$frames" --frames 84 --size 1520,680 >/dev/null
ffmpeg -v error -start_number 30 -framerate 25 -i "$frames/%03d.ppm" -f gif -vf \
  'fps=50/3,scale=760:-1:flags=area,split[a][b];[a]palettegen=max_colors=48[p];[b][p]paletteuse=dither=none' - |
  gifsicle -O3 --lossy=70 >docs/pictures/crowd.gif
