# ns-2's own random motion, and bursty sources.
source [file join [file dirname [info script]] parts wireless.tcl]
wireless 3 AODV
$node_(2) random-motion 1
$node_(2) start
$ns at 1 "[cbr 0 1] start"
$ns at 3 "[cbr 1 0] start"
foreach class {Exponential Pareto} {
    cbr 0 1
    set bursts [new Application/Traffic/$class]
    $bursts attach-agent $udp
    $bursts set burst_time_ 200ms
    $bursts set idle_time_ 1
    $bursts set rate_ 10k
    $ns at 1 "$bursts start"
}
$ns at 6.05 finish
$ns run
