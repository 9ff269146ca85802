#!/bin/sh
# Draws the manual's pictures again: those of the named experiments and of "tutorial", or without arguments all.
# It needs pngquant, which makes the files a third as large.
set -eu
pictures=$(cd "$(dirname "$0")" && pwd)
root=$pictures/../..
results=$root/results

# The plot of an experiment that the gallery shows.
plot_of() {
  case $1 in
    american) echo graded ;;
    order_reduction) echo boundary_layer ;;
    patterns) echo u4 ;;
    smoothing) echo gamma_profiles ;;
    stability) echo region_BDF3_unmodified ;;
    *) echo "$1" ;;
  esac
}

keep() {
  pngquant --force --nofs --strip --output "$pictures/$2.png" "$1"
}

draw_tutorial() {
  mkdir -p "$results/tutorial"
  awk '/^```/ { inside = ($0 == "```lua"); next } inside' "$root/docs/tutorial.md" >"$results/tutorial/examples.lua"
  "$root/scripts/run" -o "$results/tutorial" "$results/tutorial/examples.lua"
  for plot in "$results"/tutorial/*.png; do keep "$plot" "$(basename "$plot" .png)"; done
}

[ $# -gt 0 ] || set -- tutorial "$root"/experiments/*.lua
for script; do
  name=$(basename "$script" .lua)
  if [ "$name" = tutorial ]; then
    draw_tutorial
  else
    "$root/scripts/run" -o "$results/$name" "$root/experiments/$name.lua"
    keep "$results/$name/$(plot_of "$name").png" "$name"
  fi
done
