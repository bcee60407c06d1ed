# For timing 802.15.4: on a grid of 64 sensors with batteries, 16 pairs exchange readings over two hops, for 600 s.
Phy/WirelessPhy set RXThresh_ 2.13643e-07 ;# 30 m
Phy/WirelessPhy set CSThresh_ 7.69113e-08 ;# 50 m
set ns [new Simulator]
$ns trace-all [open /dev/null w]
set area [new Topography]
$area load_flatgrid 200 200
create-god 64
$ns node-config -adhocRouting AODV -llType LL -macType Mac/802_15_4 -phyType Phy/WirelessPhy/802_15_4 \
    -ifqType Queue/DropTail/PriQueue -ifqLen 50 -antType Antenna/OmniAntenna -propType Propagation/TwoRayGround \
    -channel [new Channel/WirelessChannel] -topoInstance $area -agentTrace ON -routerTrace OFF -macTrace OFF \
    -energyModel EnergyModel -initialEnergy 100 -txPower 0.0313 -rxPower 0.0353 -idlePower 0.0007
for {set i 0} {$i < 64} {incr i} {
    set node($i) [$ns node]
    $node($i) set X_ [expr {10 + 20 * ($i % 8)}]
    $node($i) set Y_ [expr {10 + 20 * ($i / 8)}]
}
for {set pair 0} {$pair < 16} {incr pair} {
    foreach {from to} [list 0 2 2 0] {
        set source [new Agent/UDP]
        set sink [new Agent/Null]
        $ns attach-agent $node([expr {4 * $pair + $from}]) $source
        $ns attach-agent $node([expr {4 * $pair + $to}]) $sink
        $ns connect $source $sink
        set readings [new Application/Traffic/CBR]
        $readings set packetSize_ 50
        $readings set interval_ 0.5
        $readings set random_ 1
        $readings attach-agent $source
        $ns at [expr {1 + $pair + 0.2 * $from}] "$readings start"
    }
}
$ns at 600 "$ns halt"
$ns run
