# So few frames are sent that only the old format's totals show the idle power.
Mac/802_11 set dataRate_ 11Mb
Mac/802_11 set RTSThreshold_ 3000
set ns [new Simulator]
set log [open out.tr w]
$ns trace-all $log
set area [new Topography]
$area load_flatgrid 1500 1500
create-god 3
$ns node-config -adhocRouting DSDV -llType LL -macType Mac/802_11 \
    -ifqType Queue/DropTail/PriQueue -ifqLen 50 -antType Antenna/OmniAntenna \
    -propType Propagation/TwoRayGround -phyType Phy/WirelessPhy \
    -channel [new Channel/WirelessChannel] -topoInstance $area \
    -agentTrace ON -routerTrace ON -macTrace OFF -movementTrace ON
$ns node-config -routerTrace OFF -energyModel EnergyModel -initialEnergy 1000 \
    -txPower 0.0522 -rxPower 0.0591 -idlePower 0.001 -macTrace OFF
for {set i 0} {$i < 3} {incr i} {
    set n($i) [$ns node]
    $n($i) set X_ [expr {100 + 200 * $i}]
    $n($i) set Y_ 100
    $n($i) set Z_ 0
    $ns at 0.0 "$n($i) setdest [expr {100 + 200 * $i}] 101 1"
}
set src [new Agent/TCP]
set dst [new Agent/TCPSink]
$ns attach-agent $n(0) $src
$ns attach-agent $n(2) $dst
$ns connect $src $dst
set app [new Application/FTP]
$app attach-agent $src
$ns at 1.0 "$app start"
$ns at 10 "$app stop"
$ns at 60 "$ns flush-trace; close $log; exit 0"
$ns run
