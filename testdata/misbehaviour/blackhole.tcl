# A script for a patched ns-2. Node 0 sends 80 packets along a chain to node 4. Node 5 hears only node 0.
set ns [new Simulator]
$ns trace-all [open out.tr w]
set topo [new Topography]
$topo load_flatgrid 1000 1000
create-god 6
Mac/802_11 set dataRate_ 2Mb
$ns node-config -adhocRouting AODV -llType LL -macType Mac/802_11 -ifqType Queue/DropTail/PriQueue -ifqLen 50 \
    -antType Antenna/OmniAntenna -propType Propagation/TwoRayGround -phyType Phy/WirelessPhy \
    -channel [new Channel/WirelessChannel] -topoInstance $topo -agentTrace ON -routerTrace ON -macTrace OFF
foreach {i x y} {0 100 500  1 300 500  2 500 500  3 700 500  4 900 500  5 100 700} {
    set node_($i) [$ns node]
    $node_($i) set X_ $x
    $node_($i) set Y_ $y
}

$ns at 0.0 "[$node_(5) set ragent_] blackhole"

set udp [new Agent/UDP]
set sink [new Agent/Null]
$ns attach-agent $node_(0) $udp
$ns attach-agent $node_(4) $sink
$ns connect $udp $sink
set cbr [new Application/Traffic/CBR]
$cbr set packetSize_ 512
$cbr set interval_ 0.25
$cbr set maxpkts_ 80
$cbr attach-agent $udp
$ns at 1.0 "$cbr start"
$ns at 25.0 "$ns halt"
$ns run
