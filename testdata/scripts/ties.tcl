# Packets that are due just as their flows stop, or the run ends. ns-2's rounding decides each.
source [file join [file dirname [info script]] parts wireless.tcl]
wireless 2 AODV
foreach interval {0.1 0.2 0.25 0.3 0.4 0.05} {
    foreach stop {2.2 5 9} {
        set c [cbr 0 1]
        $c set packetSize_ [incr size]
        $c set interval_ $interval
        $ns at 1 "$c start"
        $ns at $stop "$c stop"
    }
}
$ns at 7 finish
$ns run
