# Four nodes in a line, with a flow each way between its ends. Only neighbours are in range, but for 802.11Ext.
#   ns record.tcl NAME old|new|tagged && zstd -19 --rm NAME-*.tr
lassign $argv name format
array set stacks {
    dcf    {Mac/802_11    Phy/WirelessPhy          AODV 0.01}
    dsr    {Mac/802_11    Phy/WirelessPhy          DSR  0.25}
    ext    {Mac/802_11Ext Phy/WirelessPhyExt       AODV 0.1}
    simple {Mac/Simple    Phy/WirelessPhy          AODV 0.1}
    smac   {Mac/SMAC      Phy/WirelessPhy          AODV 0.5}
    tdma   {Mac/Tdma      Phy/WirelessPhy          AODV 0.25}
    wpan   {Mac/802_15_4  Phy/WirelessPhy/802_15_4 AODV 0.1}
}
lassign $stacks($name) mac phy routing interval

set ns [new Simulator]
if {$format eq "new"} { $ns use-newtrace }
if {$format eq "tagged"} { $ns use-taggedtrace }
set out [open $name-$format.tr w]
$ns trace-all $out
set field [new Topography]
$field load_flatgrid 1000 200
create-god 4
$ns node-config -adhocRouting $routing -llType LL -macType $mac -phyType $phy -ifqLen 50 \
    -ifqType [expr {$routing eq "DSR" ? "CMUPriQueue" : "Queue/DropTail/PriQueue"}] \
    -antType Antenna/OmniAntenna -propType Propagation/TwoRayGround -channel [new Channel/WirelessChannel] \
    -topoInstance $field -agentTrace ON -routerTrace ON -macTrace ON
for {set i 0} {$i < 4} {incr i} {
    set node($i) [$ns node]
    $node($i) set X_ [expr {10 + 200 * $i}]
    $node($i) set Y_ 100
    $ns at 0 "$node($i) setdest [expr {10 + 200 * $i}] 100 0"
}
foreach {from to start} {0 3 1 3 0 1.5} {
    set source [new Agent/UDP]
    set sink [new Agent/Null]
    $ns attach-agent $node($from) $source
    $ns attach-agent $node($to) $sink
    $ns connect $source $sink
    set cbr [new Application/Traffic/CBR]
    $cbr set packetSize_ 80
    $cbr set interval_ $interval
    $cbr attach-agent $source
    $ns at $start "$cbr start"
}
$ns at [expr {1.5 + 12 * $interval}] "\$ns flush-trace; close $out; exit"
$ns run
