# Two ways from node 0 to node 3, for ns-2.35 with the UM-OLSR patch. The relay in use leaves.
set ns [new Simulator]
$ns trace-all [open out.tr w]
set topo [new Topography]
$topo load_flatgrid 10000 10000
create-god 4
Mac/802_11 set dataRate_ 2Mb
$ns node-config -adhocRouting OLSR -llType LL -macType Mac/802_11 -ifqType Queue/DropTail/PriQueue -ifqLen 50 \
    -antType Antenna/OmniAntenna -propType Propagation/TwoRayGround -phyType Phy/WirelessPhy \
    -channel [new Channel/WirelessChannel] -topoInstance $topo -agentTrace ON -routerTrace ON -macTrace OFF
foreach {i x y} {0 100 500  1 300 600  2 300 400  3 500 500} {
    set node($i) [$ns node]
    $node($i) set X_ $x
    $node($i) set Y_ $y
}

set udp [new Agent/UDP]
set sink [new Agent/Null]
$ns attach-agent $node(0) $udp
$ns attach-agent $node(3) $sink
$ns connect $udp $sink
set cbr [new Application/Traffic/CBR]
$cbr set packetSize_ 512
$cbr set interval_ 0.25
$cbr attach-agent $udp
$ns at 10 "$cbr start"

$ns at 20.1 "$node(1) setdest 300 9000 5000"
$ns at 50 "$ns halt"
$ns run
