# Without RTS, an ACK and 16 slots of backoff take as long as an RTS and its CTS.
Mac/802_11 set dataRate_ 1Mb
Mac/802_11 set RTSThreshold_ 3000
set ns [new Simulator]
$ns use-newtrace
set log [open out.tr w]
$ns trace-all $log
set area [new Topography]
$area load_flatgrid 1500 1500
create-god 3
$ns node-config -adhocRouting AODV -llType LL -macType Mac/802_11 \
    -ifqType Queue/DropTail/PriQueue -ifqLen 50 -antType Antenna/OmniAntenna \
    -propType Propagation/TwoRayGround -phyType Phy/WirelessPhy \
    -channel [new Channel/WirelessChannel] -topoInstance $area \
    -agentTrace ON -routerTrace ON -macTrace OFF -movementTrace ON
$ns node-config -routerTrace OFF -energyModel EnergyModel -initialEnergy 1000 \
    -txPower 2 -rxPower 1 -idlePower 0.2 -macTrace OFF
for {set i 0} {$i < 3} {incr i} {
    set n($i) [$ns node]
    $n($i) set X_ [expr {100 + 200 * $i}]
    $n($i) set Y_ 100
    $n($i) set Z_ 0
    $ns at 0.0 "$n($i) setdest [expr {100 + 200 * $i}] 101 1"
}
set src [new Agent/UDP]
set dst [new Agent/Null]
$ns attach-agent $n(0) $src
$ns attach-agent $n(2) $dst
$ns connect $src $dst
set app [new Application/Traffic/CBR]
$app set interval_ 0.01
$app attach-agent $src
$ns at 1.0 "$app start"
$ns at 4 "$app stop"
$ns at 60 "$ns flush-trace; close $log; exit 0"
$ns run
