# Only the silences that end in an RTS show that idling is free.
Mac/802_11 set dataRate_ 2Mb
set ns [new Simulator]
$ns use-newtrace
set log [open out.tr w]
$ns trace-all $log
set area [new Topography]
$area load_flatgrid 1500 1500
create-god 3
$ns node-config -adhocRouting AOMDV -llType LL -macType Mac/802_11 \
    -ifqType Queue/DropTail/PriQueue -ifqLen 50 -antType Antenna/OmniAntenna \
    -propType Propagation/TwoRayGround -phyType Phy/WirelessPhy \
    -channel [new Channel/WirelessChannel] -topoInstance $area \
    -agentTrace ON -routerTrace ON -macTrace OFF -movementTrace ON
$ns node-config -routerTrace OFF -energyModel EnergyModel -initialEnergy 1000 \
    -txPower 1.4 -rxPower 0.95 -idlePower 0 -macTrace ON
for {set i 0} {$i < 3} {incr i} {
    set n($i) [$ns node]
    $n($i) set X_ [expr {100 + 100 * $i}]
    $n($i) set Y_ 100
    $n($i) set Z_ 0
    $ns at 0.0 "$n($i) setdest [expr {100 + 100 * $i}] 101 1"
}
set src [new Agent/UDP]
set dst [new Agent/Null]
$ns attach-agent $n(0) $src
$ns attach-agent $n(2) $dst
$ns connect $src $dst
set app [new Application/Traffic/CBR]
$app set interval_ 0.5
$app attach-agent $src
$ns at 1.0 "$app start"
$ns at 10 "$app stop"
$ns at 60 "$ns flush-trace; close $log; exit 0"
$ns run
