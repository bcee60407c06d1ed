# Vehicles in four lanes, each with ten beacons a second over 802.11p and Nakagami fading.
#   ns highway.tcl ?VEHICLES? ?SECONDS?
lassign [concat $argv [lrange {40 2} [llength $argv] end]] vehicles seconds

foreach {name value} {
    Pt_ 0.002 freq_ 5.9e9 noise_floor_ 1.26e-13 CSThresh_ 3.162e-12 PowerMonitorThresh_ 6.31e-14
    HeaderDuration_ 0.00004 SINR_PreambleCapture_ 2.5118 SINR_DataCapture_ 100
} {Phy/WirelessPhyExt set $name $value}
foreach {name value} {
    SlotTime_ 0.000013 SIFS_ 0.000032 HeaderDuration_ 0.00004 SymbolDuration_ 0.000008 RTSThreshold_ 2346
} {Mac/802_11Ext set $name $value}
Propagation/Nakagami set use_nakagami_dist_ true
Agent/PBC set payloadSize 300
Agent/PBC set periodicBroadcastInterval 0.1
Agent/PBC set periodicBroadcastVariance 0.01

set ns [new Simulator]
set log [open out.tr w]
$ns trace-all $log
set road [new Topography]
$road load_flatgrid 9000 100
create-god $vehicles
$ns node-config -adhocRouting DumbAgent -llType LL -macType Mac/802_11Ext -phyType Phy/WirelessPhyExt \
    -ifqType Queue/DropTail/PriQueue -ifqLen 50 -antType Antenna/OmniAntenna -propType Propagation/Nakagami \
    -channel [new Channel/WirelessChannel] -topoInstance $road -agentTrace ON -routerTrace OFF -macTrace OFF

for {set i 0} {$i < $vehicles} {incr i} {
    set lane [expr {$i % 4}]
    set y [expr {10 + 4 * $lane}]
    set vehicle($i) [$ns node]
    $vehicle($i) set X_ [expr {3000 + 12.3 * $i}]
    $vehicle($i) set Y_ $y
    $ns at 0 "$vehicle($i) setdest [expr {$lane < 2 ? 8999 : 1}] $y [expr {25 + $i % 7}]"
    set beacons [new Agent/PBC]
    $ns attach-agent $vehicle($i) $beacons
    $beacons PeriodicBroadcast ON
}
$ns at $seconds "$ns flush-trace; close $log; exit 0"
$ns run
