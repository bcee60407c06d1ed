# A 4 by 3 grid with hidden nodes, for 802.15.4: floods, stalls, and CBR beside TCP.
$node_(0) set X_ 18.95
$node_(0) set Y_ 20.18
$node_(1) set X_ 45.48
$node_(1) set Y_ 20.42
$node_(2) set X_ 72.50
$node_(2) set Y_ 18.26
$node_(3) set X_ 96.05
$node_(3) set Y_ 21.35
$node_(4) set X_ 19.04
$node_(4) set Y_ 44.94
$node_(5) set X_ 47.98
$node_(5) set Y_ 45.88
$node_(6) set X_ 73.35
$node_(6) set Y_ 45.91
$node_(7) set X_ 98.56
$node_(7) set Y_ 44.60
$node_(8) set X_ 20.54
$node_(8) set Y_ 73.47
$node_(9) set X_ 46.09
$node_(9) set Y_ 72.97
$node_(10) set X_ 72.69
$node_(10) set Y_ 70.26
$node_(11) set X_ 99.03
$node_(11) set Y_ 72.36
set source_(0) [new Agent/UDP]
set sink_(0) [new Agent/Null]
set app_(0) [new Application/Traffic/CBR]
$app_(0) set packetSize_ 70
$app_(0) set interval_ 0.0731
$ns_ attach-agent $node_(0) $source_(0)
$ns_ attach-agent $node_(11) $sink_(0)
$ns_ connect $source_(0) $sink_(0)
$app_(0) attach-agent $source_(0)
$ns_ at 0.5013 "$app_(0) start"
set source_(1) [new Agent/UDP]
set sink_(1) [new Agent/Null]
set app_(1) [new Application/Traffic/CBR]
$app_(1) set packetSize_ 40
$app_(1) set interval_ 0.0517
$ns_ attach-agent $node_(8) $source_(1)
$ns_ attach-agent $node_(3) $sink_(1)
$ns_ connect $source_(1) $sink_(1)
$app_(1) attach-agent $source_(1)
$ns_ at 0.5207 "$app_(1) start"
set source_(2) [new Agent/TCP]
set sink_(2) [new Agent/TCPSink]
set app_(2) [new Application/FTP]
$source_(2) set packetSize_ 50
$ns_ attach-agent $node_(5) $source_(2)
$ns_ attach-agent $node_(7) $sink_(2)
$ns_ connect $source_(2) $sink_(2)
$app_(2) attach-agent $source_(2)
$ns_ at 1.3019 "$app_(2) start"
