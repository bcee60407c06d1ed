#!/usr/bin/env bash
# Records the variants of mesh.tcl on real ns-2. The drawn-N traces are what
# "go test ./analyze/recorded -run LayoutStudy -layouts 1 -first-layout N -keep-layouts FOLDER" leaves.
set -euo pipefail
cd "$(dirname "$0")"
record() {
  ns mesh.tcl "$1.tr" "${@:2}" >/dev/null 2>&1
  zstd -q -f -19 --rm "$1.tr"
}
busy='set interval 0.01'
record plain
record weak 'set step 80' 'Phy/WirelessPhy set Pt_ 7.214e-3' "$busy" 'set end 3'
record senses-little 'Phy/WirelessPhy set CSThresh_ 3.652e-10' 'set more {-energyModel EnergyModel -initialEnergy 10}'
record free-space 'set step 420' 'set propagation Propagation/FreeSpace'
record fast 'Mac/802_11 set dataRate_ 11Mb' 'Mac/802_11 set basicRate_ 11Mb'
record drop-tail 'set queue Queue/DropTail' 'set queueLength 10' 'set protocol AOMDV' "$busy"
record long-queue 'set queueLength 500' "$busy" 'set end 4'
record dsr-queue 'set protocol DSR' 'set queueLength 20' "$busy" 'set end 3'
record short-preamble 'Mac/802_11 set PreambleLength_ 72'
record short-slot 'Mac/802_11 set SlotTime_ 0.000009'
record shadowing 'set propagation Propagation/Shadowing' 'Propagation/Shadowing set pathlossExp_ 2.6' 'set protocol AOMDV' 'set step 100'
record dumb 'set protocol DumbAgent' 'set step 50'
ns hidden.tcl hidden.tr >/dev/null 2>&1
zstd -q -f -19 --rm hidden.tr
