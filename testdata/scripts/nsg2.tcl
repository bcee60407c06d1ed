# This script is in the style of the NSG2 generator, and has Windows line ends.
#===================================
#     Simulation parameters setup
#===================================
set val(chan)   Channel/WirelessChannel    ;# channel type
set val(stop)   8.0                         ;# time of simulation end
set ns [new Simulator]
set topo       [new Topography]
$topo load_flatgrid 900 700
create-god 2
set tracefile [open out.tr w]
$ns trace-all $tracefile
set namfile [open out.nam w]
$ns namtrace-all $namfile
$ns namtrace-all-wireless $namfile 900 700
set chan [new $val(chan)];#Create wireless channel
$ns node-config -adhocRouting  DSDV \
                -llType        LL \
                -macType       Mac/802_11 \
                -ifqType       Queue/DropTail/PriQueue \
                -ifqLen        50 \
                -antType       Antenna/OmniAntenna \
                -propType      Propagation/TwoRayGround \
                -phyType       Phy/WirelessPhy \
                -channel       $chan \
                -topoInstance  $topo \
                -agentTrace    ON \
                -routerTrace   ON \
                -macTrace      ON \
                -movementTrace ON
set n0 [$ns node]
$n0 set X_ 301
$n0 set Y_ 402
$n0 set Z_ 0.0
$ns initial_node_pos $n0 20
set n1 [$ns node]
$n1 set X_ 503
$n1 set Y_ 404
$n1 set Z_ 0.0
$ns at 2 " $n1 setdest 400 300 20 " 
set udp0 [new Agent/UDP]
$ns attach-agent $n0 $udp0
set null1 [new Agent/Null]
$ns attach-agent $n1 $null1
$ns connect $udp0 $null1
$udp0 set packetSize_ 1500
set cbr0 [new Application/Traffic/CBR]
$cbr0 attach-agent $udp0
$cbr0 set packetSize_ 1200
$cbr0 set rate_ 0.013Mb
$cbr0 set random_ null
$ns at 1.0 "$cbr0 start"
$ns at 6.0 "$cbr0 stop"
proc finish {} {
    global ns tracefile namfile
    $ns flush-trace
    close $tracefile
    close $namfile
    exit 0
}
for {set i 0} {$i < 2 } { incr i } {
    $ns at $val(stop) "\$n$i reset"
}
$ns at $val(stop) "$ns nam-end-wireless $val(stop)"
$ns at $val(stop) "finish"
$ns run
