# 5 CBR flows of 2 packets/s, 512 bytes each
set udp_(0) [new Agent/UDP]
$ns_ attach-agent $node_(15) $udp_(0)
set null_(0) [new Agent/Null]
$ns_ attach-agent $node_(10) $null_(0)
set cbr_(0) [new Application/Traffic/CBR]
$cbr_(0) set packetSize_ 512
$cbr_(0) set interval_ 0.5
$cbr_(0) set random_ 1
$cbr_(0) attach-agent $udp_(0)
$ns_ connect $udp_(0) $null_(0)
$ns_ at 6.8926 "$cbr_(0) start"
set udp_(1) [new Agent/UDP]
$ns_ attach-agent $node_(8) $udp_(1)
set null_(1) [new Agent/Null]
$ns_ attach-agent $node_(10) $null_(1)
set cbr_(1) [new Application/Traffic/CBR]
$cbr_(1) set packetSize_ 512
$cbr_(1) set interval_ 0.5
$cbr_(1) set random_ 1
$cbr_(1) attach-agent $udp_(1)
$ns_ connect $udp_(1) $null_(1)
$ns_ at 1.6694 "$cbr_(1) start"
set udp_(2) [new Agent/UDP]
$ns_ attach-agent $node_(8) $udp_(2)
set null_(2) [new Agent/Null]
$ns_ attach-agent $node_(6) $null_(2)
set cbr_(2) [new Application/Traffic/CBR]
$cbr_(2) set packetSize_ 512
$cbr_(2) set interval_ 0.5
$cbr_(2) set random_ 1
$cbr_(2) attach-agent $udp_(2)
$ns_ connect $udp_(2) $null_(2)
$ns_ at 9.0907 "$cbr_(2) start"
set udp_(3) [new Agent/UDP]
$ns_ attach-agent $node_(4) $udp_(3)
set null_(3) [new Agent/Null]
$ns_ attach-agent $node_(8) $null_(3)
set cbr_(3) [new Application/Traffic/CBR]
$cbr_(3) set packetSize_ 512
$cbr_(3) set interval_ 0.5
$cbr_(3) set random_ 1
$cbr_(3) attach-agent $udp_(3)
$ns_ connect $udp_(3) $null_(3)
$ns_ at 7.1907 "$cbr_(3) start"
set udp_(4) [new Agent/UDP]
$ns_ attach-agent $node_(14) $udp_(4)
set null_(4) [new Agent/Null]
$ns_ attach-agent $node_(18) $null_(4)
set cbr_(4) [new Application/Traffic/CBR]
$cbr_(4) set packetSize_ 512
$cbr_(4) set interval_ 0.5
$cbr_(4) set random_ 1
$cbr_(4) attach-agent $udp_(4)
$ns_ connect $udp_(4) $null_(4)
$ns_ at 9.3473 "$cbr_(4) start"
