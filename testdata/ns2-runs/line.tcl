# Nine nodes on one straight line, where signals tie with slots, and five flows that saturate it.
$node_(0) set X_ 100
$node_(0) set Y_ 100
$node_(0) set Z_ 0
$node_(1) set X_ 197
$node_(1) set Y_ 100
$node_(1) set Z_ 0
$node_(2) set X_ 308
$node_(2) set Y_ 100
$node_(2) set Z_ 0
$node_(3) set X_ 398
$node_(3) set Y_ 100
$node_(3) set Z_ 0
$node_(4) set X_ 467
$node_(4) set Y_ 100
$node_(4) set Z_ 0
$node_(5) set X_ 550
$node_(5) set Y_ 100
$node_(5) set Z_ 0
$node_(6) set X_ 647
$node_(6) set Y_ 100
$node_(6) set Z_ 0
$node_(7) set X_ 758
$node_(7) set Y_ 100
$node_(7) set Z_ 0
$node_(8) set X_ 848
$node_(8) set Y_ 100
$node_(8) set Z_ 0
set udp_(0) [new Agent/UDP]
set null_(0) [new Agent/Null]
$ns_ attach-agent $node_(0) $udp_(0)
$ns_ attach-agent $node_(2) $null_(0)
$ns_ connect $udp_(0) $null_(0)
set cbr_(0) [new Application/Traffic/CBR]
$cbr_(0) set packetSize_ 300
$cbr_(0) set interval_ 0.0041034675
$cbr_(0) attach-agent $udp_(0)
$ns_ at 1.10048408 "$cbr_(0) start"
set udp_(1) [new Agent/UDP]
set null_(1) [new Agent/Null]
$ns_ attach-agent $node_(3) $udp_(1)
$ns_ attach-agent $node_(1) $null_(1)
$ns_ connect $udp_(1) $null_(1)
set cbr_(1) [new Application/Traffic/CBR]
$cbr_(1) set packetSize_ 700
$cbr_(1) set interval_ 0.0044738709
$cbr_(1) attach-agent $udp_(1)
$ns_ at 1.11399219 "$cbr_(1) start"
set udp_(2) [new Agent/UDP]
set null_(2) [new Agent/Null]
$ns_ attach-agent $node_(4) $udp_(2)
$ns_ attach-agent $node_(6) $null_(2)
$ns_ connect $udp_(2) $null_(2)
set cbr_(2) [new Application/Traffic/CBR]
$cbr_(2) set packetSize_ 150
$cbr_(2) set interval_ 0.0048412102
$cbr_(2) attach-agent $udp_(2)
$ns_ at 1.12619398 "$cbr_(2) start"
set udp_(3) [new Agent/UDP]
set null_(3) [new Agent/Null]
$ns_ attach-agent $node_(8) $udp_(3)
$ns_ attach-agent $node_(5) $null_(3)
$ns_ connect $udp_(3) $null_(3)
set cbr_(3) [new Application/Traffic/CBR]
$cbr_(3) set packetSize_ 500
$cbr_(3) set interval_ 0.0052154845
$cbr_(3) attach-agent $udp_(3)
$ns_ at 1.1398927 "$cbr_(3) start"
set udp_(4) [new Agent/UDP]
set null_(4) [new Agent/Null]
$ns_ attach-agent $node_(5) $udp_(4)
$ns_ attach-agent $node_(3) $null_(4)
$ns_ connect $udp_(4) $null_(4)
set cbr_(4) [new Application/Traffic/CBR]
$cbr_(4) set packetSize_ 900
$cbr_(4) set interval_ 0.0055866947
$cbr_(4) attach-agent $udp_(4)
$ns_ at 1.15267806 "$cbr_(4) start"
