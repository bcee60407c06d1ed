# The usual shape of a course exercise: options in an array, nam, resets, and a stop proc.
set val(chan)  Channel/WirelessChannel    ;# channel type
set val(prop)  Propagation/TwoRayGround
set val(ifq)   Queue/DropTail/PriQueue
set val(nn)    3
set val(rp)    AODV
set val(stop)  10

set ns_ [new Simulator]
set tracefd [open out.tr w]
set namtrace [open out.nam w]
$ns_ trace-all $tracefd
$ns_ namtrace-all-wireless $namtrace 500 400
set topo [new Topography]
$topo load_flatgrid 500 400
create-god $val(nn)

$ns_ node-config -adhocRouting $val(rp) \
    -llType LL \
    -macType Mac/802_11 \
    -ifqType $val(ifq) \
    -ifqLen 20 \
    -antType Antenna/OmniAntenna \
    -propType $val(prop) \
    -phyType Phy/WirelessPhy \
    -channelType $val(chan) \
    -topoInstance $topo \
    -agentTrace ON \
    -routerTrace ON \
    -macTrace OFF \
    -movementTrace ON

for {set i 0} {$i < $val(nn)} {incr i} {
    set node_($i) [$ns_ node]
    $node_($i) random-motion 0
    $node_($i) set X_ [expr 50 + $i * 180]
    $node_($i) set Y_ 200.0
    $node_($i) set Z_ 0.0
    $ns_ initial_node_pos $node_($i) 30
}
$ns_ at 3.0 "$node_(1) setdest 250.0 300.0 12.0"

set udp [new Agent/UDP]
set sink [new Agent/Null]
$ns_ attach-agent $node_(0) $udp
$ns_ attach-agent $node_(2) $sink
$ns_ connect $udp $sink
set cbr [new Application/Traffic/CBR]
$cbr set packetSize_ 500
$cbr set rate_ 6.1Kb
$cbr attach-agent $udp
$ns_ at 1.0 "$cbr start"

for {set i 0} {$i < $val(nn)} {incr i} {
    $ns_ at $val(stop) "$node_($i) reset"
}
$ns_ at $val(stop) "$ns_ nam-end-wireless $val(stop)"
$ns_ at $val(stop) "stop"
$ns_ at $val(stop).01 "puts \"done\" ; $ns_ halt"
proc stop {} {
    global ns_ tracefd namtrace
    $ns_ flush-trace
    close $tracefd
    close $namtrace
    catch {exec nam out.nam &}
}
$ns_ run
