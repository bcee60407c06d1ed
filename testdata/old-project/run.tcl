# AODV on 25 moving nodes. Usage: ns run.tcl
set val(nn)   25
set val(x)    1000
set val(y)    500
set val(stop) 100

Mac/802_11 set dataRate_ 2Mb

set ns_ [new Simulator]
set tracefd [open aodv.tr w]
$ns_ trace-all $tracefd

set topo [new Topography]
$topo load_flatgrid $val(x) $val(y)
set god_ [create-god $val(nn)]

$ns_ node-config -adhocRouting AODV \
    -llType LL \
    -macType Mac/802_11 \
    -ifqType Queue/DropTail/PriQueue \
    -ifqLen 50 \
    -antType Antenna/OmniAntenna \
    -propType Propagation/TwoRayGround \
    -phyType Phy/WirelessPhy \
    -channel [new Channel/WirelessChannel] \
    -topoInstance $topo \
    -agentTrace ON \
    -routerTrace ON \
    -macTrace OFF

for {set i 0} {$i < $val(nn)} {incr i} {
    set node_($i) [$ns_ node]
    $node_($i) random-motion 0
}

source scen-25
source cbr-25

for {set i 0} {$i < $val(nn)} {incr i} {
    $ns_ at $val(stop) "$node_($i) reset"
}
$ns_ at $val(stop).01 "$ns_ flush-trace; close $tracefd; $ns_ halt"
$ns_ run
