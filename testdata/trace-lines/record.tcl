# The run that docs/trace-lines.md quotes. Node 0 sends to node 2 through node 1, until node 2 leaves at 3 s.
# Usage: ns record.tcl OUT.tr PROTOCOL old|new|tagged cbr|tcp [JOULES]
lassign $argv out protocol format traffic joules

set ns [new Simulator]
switch $format {
    new    { $ns use-newtrace }
    tagged { $ns use-taggedtrace }
}
set trace [open $out w]
$ns trace-all $trace

set area [new Topography]
$area load_flatgrid 1000 1000
create-god 3

set queue [expr {$protocol eq "DSR" ? "CMUPriQueue" : "Queue/DropTail/PriQueue"}]
$ns node-config -adhocRouting $protocol -llType LL -macType Mac/802_11 -ifqType $queue -ifqLen 50 \
    -antType Antenna/OmniAntenna -propType Propagation/TwoRayGround -phyType Phy/WirelessPhy \
    -channel [new Channel/WirelessChannel] -topoInstance $area \
    -agentTrace ON -routerTrace ON -macTrace ON -movementTrace ON
if {$joules ne ""} {
    $ns node-config -energyModel EnergyModel -initialEnergy $joules -txPower 0.66 -rxPower 0.395 -idlePower 0.035
}
for {set i 0} {$i < 3} {incr i} {
    set node($i) [$ns node]
    $node($i) set X_ [expr {100 + 200 * $i}]
    $node($i) set Y_ 100
    $node($i) set Z_ 0
}
$ns at 3 "$node(2) setdest 900 100 200"

if {$traffic eq "tcp"} {
    set sender [new Agent/TCP]
    set sink [new Agent/TCPSink]
    set source [new Application/FTP]
    $ns at 1.1 "$source stop"
} else {
    set sender [new Agent/UDP]
    set sink [new Agent/Null]
    set source [new Application/Traffic/CBR]
    $source set packetSize_ 512
    $source set interval_ 0.5
}
$ns attach-agent $node(0) $sender
$ns attach-agent $node(2) $sink
$ns connect $sender $sink
$source attach-agent $sender
$ns at 1 "$source start"

$ns at 4.2 "$ns flush-trace; close $trace; exit 0"
$ns run
