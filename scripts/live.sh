#!/usr/bin/env bash
# live.sh [MODEL.glb] [OPTION...]: builds the live example, and opens a window in which 5,000 people cross a plaza.
# docs/live.md has the options and the keys.
start=$PWD
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

need "${product_packages[@]}" librecast-dev libglfw3-dev libopengl-dev libegl-dev libegl-mesa0 libglx-mesa0 libgl1-mesa-dri
configure build -DCROWDBLEND_LIVE_EXAMPLE=ON >&2
build build crowdblend_cli live >&2

built=$PWD/build
model=$PWD/examples/mannequin.glb
cd "$start"
if [ $# -gt 0 ] && [[ $1 != -* ]]; then
  model=$1
  shift
fi

# The space must be measured from the same clips and meshes as are drawn.
model_options=()
previous=
for word in "$@"; do
  if [[ $word =~ ^--(clips-from|hide)(=|$) || $previous =~ ^--(clips-from|hide)$ ]]; then model_options+=("$word"); fi
  previous=$word
done
"$built/crowdblend" measure "$model" --height 1.75 "${model_options[@]}" -o "$built/live.json" >&2
"$built/examples/live/live" "$model" "$built/live.json" "$@"
