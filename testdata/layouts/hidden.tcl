# Three nodes in a line, whose ends cannot sense each other. Node 0 keeps the medium so busy that every frame of
# node 2 collides at node 1. For real ns-2:
#   ns hidden.tcl TRACE
Mac/802_11 set RTSThreshold_ 3000
Phy/WirelessPhy set CSThresh_ 3.652e-10
set ns [new Simulator]
set log [open [lindex $argv 0] w]
$ns trace-all $log
set area [new Topography]
$area load_flatgrid 500 500
create-god 3
$ns node-config -adhocRouting DumbAgent -llType LL -macType Mac/802_11 -ifqType Queue/DropTail/PriQueue -ifqLen 50 \
    -antType Antenna/OmniAntenna -propType Propagation/TwoRayGround -phyType Phy/WirelessPhy \
    -channel [new Channel/WirelessChannel] -topoInstance $area -agentTrace ON -routerTrace OFF -macTrace ON
foreach {i x} {0 10 1 210 2 390} {
    set n($i) [$ns node]
    $n($i) set X_ $x
    $n($i) set Y_ 10
}
foreach {from start interval} {0 1.0 0.008 2 1.1 0.03} {
    set app [[$ns create-connection UDP $n($from) Null $n(1) 0] attach-app Traffic/CBR]
    $app set packetSize_ 1000
    $app set interval_ $interval
    $ns at $start "$app start"
}
$ns at 1.6 {$ns flush-trace; close $log; exit 0}
$ns run
