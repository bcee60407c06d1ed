# One small run of each shape of network, in each trace format.
#
#     ns record.tcl NETWORK FORMAT FILE
#
# NETWORK is wired, lan, mixed (wired-cum-wireless), flat or hierarchical; FORMAT is old, new, tagged or nam.
# What the agents themselves counted is printed, as an answer that owes nothing to the trace.
lassign $argv network format path
set ns [new Simulator]
set out [open $path w]
switch $format {
    new { $ns use-newtrace }
    tagged { $ns use-taggedtrace }
}
if {$network in {mixed hierarchical lan}} {
    $ns node-config -addressType hierarchical
    AddrParams set domain_num_ 2
    AddrParams set cluster_num_ {2 1}
    AddrParams set nodes_num_ {2 2 4}
}
if {$format eq "nam"} { $ns namtrace-all $out } else { $ns trace-all $out }

proc radios {wiredRouting} {
    global ns topo channel
    if {![info exists topo]} {
        set topo [new Topography]
        $topo load_flatgrid 1000 300
        create-god 4
        set channel [new Channel/WirelessChannel]
    }
    $ns node-config -adhocRouting [expr {$::network eq "flat" ? "AODV" : "DSDV"}] -llType LL -macType Mac/802_11 \
        -ifqType Queue/DropTail/PriQueue -ifqLen 5 -antType Antenna/OmniAntenna -propType Propagation/TwoRayGround \
        -phyType Phy/WirelessPhy -channel $channel -topoInstance $topo -wiredRouting $wiredRouting \
        -agentTrace ON -routerTrace ON -macTrace [expr {$::network eq "flat" ? "ON" : "OFF"}] -movementTrace OFF
}

proc radio {x args} {
    set node [$::ns node {*}$args]
    $node random-motion 0
    $node set X_ $x
    $node set Y_ 100
    $node set Z_ 0
    $::ns at 0 "$node setdest $x 101 1"
    return $node
}

set sinks {}
proc flow {from to start count gap} {
    set udp [new Agent/UDP]
    set sink [new Agent/LossMonitor]
    $::ns attach-agent $from $udp
    $::ns attach-agent $to $sink
    $::ns connect $udp $sink
    set cbr [new Application/Traffic/CBR]
    $cbr set packetSize_ 500
    $cbr set interval_ $gap
    $cbr set maxpkts_ $count
    $cbr attach-agent $udp
    $::ns at $start "$cbr start"
    lappend ::sinks [$from id] [$to id] $count $sink
}

set start 1
switch $network {
    wired {
        foreach i {0 1 2 3} { set n($i) [$ns node] }
        $ns duplex-link $n(0) $n(1) 1Mb 10ms DropTail
        $ns duplex-link $n(1) $n(2) 100kb 20ms DropTail
        $ns duplex-link $n(1) $n(3) 1Mb 5ms DropTail
        $ns queue-limit $n(1) $n(2) 4
        flow $n(0) $n(2) 1 20 0.01
        flow $n(3) $n(1) 1 5 0.1
    }
    lan {
        foreach i {0 1 2 3} address {0.0.0 0.1.0 1.0.0 1.0.1} { set n($i) [$ns node $address] }
        $ns duplex-link $n(0) $n(1) 1Mb 10ms DropTail
        $ns newLan "$n(1) $n(2) $n(3)" 10Mb 1ms -address 1.0.2
        flow $n(0) $n(3) 1 5 0.1
        flow $n(2) $n(0) 1.05 5 0.1
    }
    mixed {
        set n(0) [$ns node 0.0.0]
        set n(1) [$ns node 0.1.0]
        radios ON
        set n(2) [radio 100 1.0.0]
        radios OFF
        foreach i {3 4} { set n($i) [radio [expr {200 * $i - 300}] 1.0.[expr {$i - 2}]] }
        foreach i {3 4} { $n($i) base-station [AddrParams addr2id [$n(2) node-addr]] }
        $ns duplex-link $n(0) $n(1) 1Mb 10ms DropTail
        $ns duplex-link $n(1) $n(2) 1Mb 10ms DropTail
        set start 90
        flow $n(0) $n(4) 90 6 0.2
        flow $n(4) $n(0) 90.1 5 0.2
        flow $n(1) $n(2) 90.03 4 0.2
        flow $n(2) $n(0) 90.07 3 0.2
        flow $n(3) $n(4) 90.15 2 0.2
    }
    flat - hierarchical {
        radios OFF
        foreach i {0 1 2 3} {
            set n($i) [radio [expr {100 + 200 * $i}] {*}[expr {$network eq "flat" ? "" : "1.0.$i"}]]
        }
        if {$network eq "hierarchical"} { set start 90 }
        flow $n(0) $n(3) $start 12 0.002
        flow $n(2) $n(1) $start.5 3 0.1
    }
}
$ns at [expr {$start + 3}] {
    foreach {from to count sink} $sinks { puts "flow $from $to $count [$sink set npkts_]" }
    $ns flush-trace
    close $out
    exit
}
$ns run
