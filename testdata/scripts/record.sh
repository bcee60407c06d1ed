#!/usr/bin/env bash
# Runs each script here on real ns-2, and keeps its CBR sends (time, node, size) and setdests (time, node, x, y, speed) in NAME.ns2.
# A first line of "# args: ..." gives a script's arguments, and "# stdin: a | b" its lines of input.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
for script in "$here"/*.tcl; do
  scratch=$(mktemp -d)
  cp -r "$here"/parts "$script" "$scratch"
  # shellcheck disable=SC2046
  (cd "$scratch" && sed -n '1s/^# stdin: //p' "$script" | sed 's/ | /\n/g' |
    timeout 20 ns "$(basename "$script")" $(sed -n '1s/^# args: //p' "$script") >log 2>&1) || { cat "$scratch/log"; exit 1; }
  awk '$1 == "s" && $4 == "AGT" && $7 == "cbr" { gsub("_", "", $3); print "send", $2, $3, $8 }
       $1 == "s" && $19 == "AGT" && $35 == "cbr" { print "send", $3, $9, $37 }
       $1 == "M" { gsub("[(),]", ""); print "move", $2, $3, $7, $8, $9 }' "$scratch/out.tr" >"${script%.tcl}.ns2"
  rm -r "$scratch"
done
