# Five nodes 200 m apart, for ns-2.35 with the UM-OLSR patch. Node 1 prints its lists.
set ns [new Simulator]
$ns trace-all [open out.tr w]
set topo [new Topography]
$topo load_flatgrid 10000 10000
create-god 5
Mac/802_11 set dataRate_ 2Mb
$ns node-config -adhocRouting OLSR -llType LL -macType Mac/802_11 -ifqType Queue/DropTail/PriQueue -ifqLen 50 \
    -antType Antenna/OmniAntenna -propType Propagation/TwoRayGround -phyType Phy/WirelessPhy \
    -channel [new Channel/WirelessChannel] -topoInstance $topo -agentTrace ON -routerTrace ON -macTrace OFF
foreach {i x y} {0 100 500  1 300 500  2 500 500  3 700 500  4 900 500} {
    set node($i) [$ns node]
    $node($i) set X_ $x
    $node($i) set Y_ $y
}

set udp [new Agent/UDP]
set sink [new Agent/Null]
$ns attach-agent $node(0) $udp
$ns attach-agent $node(4) $sink
$ns connect $udp $sink
set cbr [new Application/Traffic/CBR]
$cbr set packetSize_ 512
$cbr set interval_ 0.25
$cbr attach-agent $udp
$ns at 1 "$cbr start"

foreach list {rtable linkset nbset nb2hopset mprset mprselset topologyset} {
    $ns at 29 "[$node(1) agent 255] print_$list"
}
$ns at 30 "$ns halt"
$ns run
