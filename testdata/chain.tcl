# Three nodes in a row. The last drives away after 5 s, and out of range after 7.5 s.
$node_(0) set X_ 100
$node_(0) set Y_ 100
$node_(1) set X_ 300
$node_(1) set Y_ 100
$node_(2) set X_ 500
$node_(2) set Y_ 100
$ns_ at 5.0 "$node_(2) setdest 900 100 20"

set udp_(0) [new Agent/UDP]
$ns_ attach-agent $node_(0) $udp_(0)
set null_(0) [new Agent/Null]
$ns_ attach-agent $node_(2) $null_(0)
set cbr_(0) [new Application/Traffic/CBR]
$cbr_(0) set packetSize_ 512
$cbr_(0) set interval_ 0.4
$cbr_(0) attach-agent $udp_(0)
$ns_ connect $udp_(0) $null_(0)
$ns_ at 1.0 "$cbr_(0) start"
$ns_ at 8.9 "$cbr_(0) stop"
$ns_ at 10.0 "$ns_ halt"
