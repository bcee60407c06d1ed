# The old CBR agent, messages sent by hand, and an agent that changes its peer and is detached.
source [file join [file dirname [info script]] parts wireless.tcl]
wireless 3 AODV
set c [cbr 0 1]
set other [new Agent/Null]
$node_(2) attach $other
$ns at 1 "$c start"
$ns at 2.5 "$c stop; $ns connect $udp $other"
$ns at 3 "$c start"
$ns at 3.2 "$udp send 1500"
$ns at 5 "$ns detach-agent $node_(0) $udp"
set old [new Agent/CBR]
$ns attach-agent $node_(1) $old
$ns connect $old $other
$old set interval_ 0.8
$old set packetSize_ 1100
$ns at 1.1 "$old start"
$ns at 7 finish
$ns run
