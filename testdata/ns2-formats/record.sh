#!/bin/sh
# Records this folder's traces, and in NETWORK.flows what each flow's own agents counted. Needs ns-2.35 and zstd.
set -e
cd "$(dirname "$0")"
for run in wired-old wired-tagged lan-old lan-tagged mixed-old mixed-new mixed-tagged \
    flat-old flat-tagged hierarchical-old hierarchical-new hierarchical-tagged wired-nam; do
    ns record.tcl "${run%-*}" "${run#*-}" "$run.tr" 2>&1 | sed -n 's/^flow //p' | sort >"${run%-*}.flows"
    zstd -q -19 -f --rm "$run.tr"
done
