# Four nodes in a row. The last one walks, so the trace places only that one.
#   ns row.tcl row 0 after      writes row.tr and row.nam
#   ns row.tcl other 10 after   the same with node 2 elsewhere; only other.nam is kept
#   ns row.tcl early 0 before   draws the nodes before it places them; only early.nam is kept
lassign $argv name shift drawn
set ns_ [new Simulator]
set log [open $name.tr w]
$ns_ trace-all $log
set nam [open $name.nam w]
$ns_ namtrace-all-wireless $nam 900 500
set area [new Topography]
$area load_flatgrid 900 500
create-god 5
$ns_ node-config -adhocRouting AODV -llType LL -macType Mac/802_11 -ifqType Queue/DropTail/PriQueue -ifqLen 50 \
    -antType Antenna/OmniAntenna -propType Propagation/TwoRayGround -phyType Phy/WirelessPhy \
    -channel [new Channel/WirelessChannel] -topoInstance $area -agentTrace ON -routerTrace ON -macTrace OFF
for {set i 0} {$i < 4} {incr i} {
    set node_($i) [$ns_ node]
    if {$drawn == "before"} {$ns_ initial_node_pos $node_($i) 20}
    $node_($i) set X_ [expr {200 * $i + ($i == 2 ? $shift : 0)}]
    $node_($i) set Y_ [expr {10 * $i}]
    if {$drawn == "after"} {$ns_ initial_node_pos $node_($i) 20}
}
$ns_ at 1.2 "$node_(3) setdest 600 130 50"
$ns_ at 1.3 "$node_(2) label relay"
$ns_ at 1.6 "$node_(3) setdest 500 50 10"
set udp [$ns_ create-connection UDP $node_(0) Null $node_(3) 0]
set cbr [$udp attach-app Traffic/CBR]
$cbr set interval_ 0.5
$ns_ at 1 "$cbr start"
$ns_ at 1.9 "$ns_ nam-end-wireless 1.9; $ns_ flush-trace; close $log; close $nam; exit 0"
$ns_ run
