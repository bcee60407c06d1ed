# Twelve nodes that never move, in three rows, with a flow along each diagonal. For real ns-2:
#   ns mesh.tcl TRACE [COMMAND ...]
# The commands run first, and may change ns-2's defaults or these variables.
set step 150
set protocol AODV
set queue Queue/DropTail/PriQueue
set queueLength 50
set propagation Propagation/TwoRayGround
set interval 0.25
set end 5
set more {}
foreach command [lrange $argv 1 end] { eval $command }

set ns [new Simulator]
set log [open [lindex $argv 0] w]
$ns trace-all $log
set area [new Topography]
$area load_flatgrid 5000 5000
create-god 12
$ns node-config -adhocRouting $protocol -llType LL -macType Mac/802_11 -ifqType $queue -ifqLen $queueLength \
    -antType Antenna/OmniAntenna -propType $propagation -phyType Phy/WirelessPhy \
    -channel [new Channel/WirelessChannel] -topoInstance $area -agentTrace ON -routerTrace ON -macTrace OFF {*}$more
for {set i 0} {$i < 12} {incr i} {
    set n($i) [$ns node]
    $n($i) set X_ [expr {10 + $step * ($i % 4)}]
    $n($i) set Y_ [expr {10 + $step * ($i / 4)}]
    $n($i) set Z_ 0
}
foreach {from to start} {0 11 1.0 3 8 1.3} {
    set source [new Agent/UDP]
    set sink [new Agent/Null]
    $ns attach-agent $n($from) $source
    $ns attach-agent $n($to) $sink
    $ns connect $source $sink
    set app [new Application/Traffic/CBR]
    $app set packetSize_ 512
    $app set interval_ $interval
    $app attach-agent $source
    $ns at $start "$app start"
}
$ns at $end {$ns flush-trace; close $log; exit 0}
$ns run
