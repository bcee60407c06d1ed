# What most of these scripts have in common. Options after the protocol go to node-config.
proc wireless {count protocol args} {
    global ns tracefd node_ god_ topo
    set ns [new Simulator]
    set tracefd [open out.tr w]
    $ns trace-all $tracefd
    set topo [new Topography]
    $topo load_flatgrid 1000 1000
    set god_ [create-god $count]
    set queue [expr {$protocol eq "DSR" ? "CMUPriQueue" : "Queue/DropTail/PriQueue"}]
    $ns node-config -adhocRouting $protocol -llType LL -macType Mac/802_11 -ifqType $queue -ifqLen 50 \
        -antType Antenna/OmniAntenna -propType Propagation/TwoRayGround -phyType Phy/WirelessPhy \
        -channel [new Channel/WirelessChannel] -topoInstance $topo -agentTrace ON -routerTrace OFF -macTrace OFF
    if {[llength $args]} {eval $ns node-config $args}
    for {set i 0} {$i < $count} {incr i} {
        set node_($i) [$ns node]
        $node_($i) random-motion 0
        $node_($i) set X_ [expr {100 + 150 * $i}]
        $node_($i) set Y_ 100
    }
}

proc cbr {from to {sinkClass Agent/Null}} {
    global ns node_ udp sink
    set udp [new Agent/UDP]
    set sink [new $sinkClass]
    $ns attach-agent $node_($from) $udp
    $ns attach-agent $node_($to) $sink
    $ns connect $udp $sink
    set source [new Application/Traffic/CBR]
    $source attach-agent $udp
    $source set packetSize_ 512
    $source set interval_ 0.7
    return $source
}

proc finish {} {
    global ns tracefd
    $ns flush-trace
    close $tracefd
    exit 0
}
