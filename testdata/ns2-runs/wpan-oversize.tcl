# Packets that wrap round at 256 bytes, and one that jams its node, among walking nodes.
$node_(0) set X_ 21.52
$node_(0) set Y_ 18.39
$node_(1) set X_ 44.54
$node_(1) set Y_ 18.87
$node_(2) set X_ 73.86
$node_(2) set Y_ 19.74
$node_(3) set X_ 20.51
$node_(3) set Y_ 45.20
$node_(4) set X_ 46.03
$node_(4) set Y_ 45.54
$node_(5) set X_ 71.40
$node_(5) set Y_ 46.34
$ns_ at 1.0 "$node_(1) setdest 80.0 90.0 6.0"
$ns_ at 2.0 "$node_(4) setdest 40.0 15.0 5.0"
set source_(0) [new Agent/UDP]
set sink_(0) [new Agent/Null]
set app_(0) [new Application/Traffic/CBR]
$app_(0) set packetSize_ 512
$app_(0) set interval_ 0.101317
$ns_ attach-agent $node_(0) $source_(0)
$ns_ attach-agent $node_(5) $sink_(0)
$ns_ connect $source_(0) $sink_(0)
$app_(0) attach-agent $source_(0)
$ns_ at 0.5013 "$app_(0) start"
set source_(1) [new Agent/UDP]
set sink_(1) [new Agent/Null]
set app_(1) [new Application/Traffic/CBR]
$app_(1) set packetSize_ 1000
$app_(1) set interval_ 0.0917
$ns_ attach-agent $node_(3) $source_(1)
$ns_ attach-agent $node_(2) $sink_(1)
$ns_ connect $source_(1) $sink_(1)
$app_(1) attach-agent $source_(1)
$ns_ at 0.7019 "$app_(1) start"
set source_(2) [new Agent/UDP]
set sink_(2) [new Agent/Null]
set app_(2) [new Application/Traffic/CBR]
$app_(2) set packetSize_ 210
$app_(2) set interval_ 0.5
$ns_ attach-agent $node_(4) $source_(2)
$ns_ attach-agent $node_(0) $sink_(2)
$ns_ connect $source_(2) $sink_(2)
$app_(2) attach-agent $source_(2)
$ns_ at 6.0131 "$app_(2) start"
