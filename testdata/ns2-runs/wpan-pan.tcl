# A PAN without beacons: scans, overlapping joins, a join over two hops, and data meanwhile.
$node_(0) set X_ 19.21
$node_(0) set Y_ 18.12
$node_(1) set X_ 47.46
$node_(1) set Y_ 19.89
$node_(2) set X_ 72.88
$node_(2) set Y_ 21.52
$node_(3) set X_ 20.86
$node_(3) set Y_ 47.68
$node_(4) set X_ 45.58
$node_(4) set Y_ 47.20
$node_(5) set X_ 71.78
$node_(5) set Y_ 47.74
$ns_ at 0 "$node_(0) sscs startPANCoord 0"
$ns_ at 0.6011 "$node_(1) sscs startDevice"
$ns_ at 0.7023 "$node_(3) sscs startDevice 0"
$ns_ at 0.9037 "$node_(4) sscs startDevice 1 0"
$ns_ at 1.1041 "$node_(2) sscs startDevice"
$ns_ at 2.5053 "$node_(5) sscs startDevice 0"
set source_(0) [new Agent/UDP]
set sink_(0) [new Agent/Null]
set app_(0) [new Application/Traffic/CBR]
$app_(0) set packetSize_ 60
$app_(0) set interval_ 0.3113
$ns_ attach-agent $node_(5) $source_(0)
$ns_ attach-agent $node_(0) $sink_(0)
$ns_ connect $source_(0) $sink_(0)
$app_(0) attach-agent $source_(0)
$ns_ at 3.0071 "$app_(0) start"
set source_(1) [new Agent/UDP]
set sink_(1) [new Agent/Null]
set app_(1) [new Application/Traffic/CBR]
$app_(1) set packetSize_ 30
$app_(1) set interval_ 0.4127
$ns_ attach-agent $node_(3) $source_(1)
$ns_ attach-agent $node_(2) $sink_(1)
$ns_ connect $source_(1) $sink_(1)
$app_(1) attach-agent $source_(1)
$ns_ at 1.0097 "$app_(1) start"
