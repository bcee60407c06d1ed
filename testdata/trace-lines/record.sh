#!/bin/sh
# Records, with real ns-2.35, the traces that docs/trace-lines.md quotes.
set -e
cd "$(dirname "$0")"

record() {
  name=$1
  shift
  ns record.tcl "$name.tr" "$@" >/dev/null 2>&1
  zstd -q -19 -f --rm "$name.tr"
}

record aodv-old AODV old cbr
record aodv-new AODV new cbr
record aodv-tagged AODV tagged cbr
record energy-old AODV old cbr 10
record tcp-old AODV old tcp
record tcp-new AODV new tcp
record aomdv-old AOMDV old cbr
record dsr-old DSR old cbr
record dsr-new DSR new cbr
record dsdv-old DSDV old cbr
