# Twelve vehicles on a road, whose beacons crowd the channel.
$node_(0) set X_ 1000.0
$node_(0) set Y_ 10
$node_(0) set Z_ 0
$ns_ at 0.0 "$node_(0) setdest 3000 10 25"
set pbc_(0) [new Agent/PBC]
$ns_ attach-agent $node_(0) $pbc_(0)
$pbc_(0) set payloadSize 200
$pbc_(0) set modulationScheme 0
$pbc_(0) set periodicBroadcastInterval 0.012
$pbc_(0) set periodicBroadcastVariance 0.004
$ns_ at 0.100 "$pbc_(0) PeriodicBroadcast ON"
$node_(1) set X_ 1050.4
$node_(1) set Y_ 14
$node_(1) set Z_ 0
$ns_ at 0.0 "$node_(1) setdest 3000 14 26"
set pbc_(1) [new Agent/PBC]
$ns_ attach-agent $node_(1) $pbc_(1)
$pbc_(1) set payloadSize 260
$pbc_(1) set modulationScheme 0
$pbc_(1) set periodicBroadcastInterval 0.012
$pbc_(1) set periodicBroadcastVariance 0.004
$ns_ at 0.101 "$pbc_(1) PeriodicBroadcast ON"
$node_(2) set X_ 1107.0
$node_(2) set Y_ 18
$node_(2) set Z_ 0
$ns_ at 0.0 "$node_(2) setdest 10 18 27"
set pbc_(2) [new Agent/PBC]
$ns_ attach-agent $node_(2) $pbc_(2)
$pbc_(2) set payloadSize 320
$pbc_(2) set modulationScheme 1
$pbc_(2) set periodicBroadcastInterval 0.012
$pbc_(2) set periodicBroadcastVariance 0.004
$ns_ at 0.102 "$pbc_(2) PeriodicBroadcast ON"
$node_(3) set X_ 1148.1
$node_(3) set Y_ 22
$node_(3) set Z_ 0
$ns_ at 0.0 "$node_(3) setdest 10 22 28"
set pbc_(3) [new Agent/PBC]
$ns_ attach-agent $node_(3) $pbc_(3)
$pbc_(3) set payloadSize 380
$pbc_(3) set modulationScheme 0
$pbc_(3) set periodicBroadcastInterval 0.012
$pbc_(3) set periodicBroadcastVariance 0.004
$ns_ at 0.103 "$pbc_(3) PeriodicBroadcast ON"
$node_(4) set X_ 1195.4
$node_(4) set Y_ 10
$node_(4) set Z_ 0
$ns_ at 0.0 "$node_(4) setdest 3000 10 29"
set pbc_(4) [new Agent/PBC]
$ns_ attach-agent $node_(4) $pbc_(4)
$pbc_(4) set payloadSize 440
$pbc_(4) set modulationScheme 2
$pbc_(4) set periodicBroadcastInterval 0.012
$pbc_(4) set periodicBroadcastVariance 0.004
$ns_ at 0.104 "$pbc_(4) PeriodicBroadcast ON"
$node_(5) set X_ 1248.9
$node_(5) set Y_ 14
$node_(5) set Z_ 0
$ns_ at 0.0 "$node_(5) setdest 3000 14 30"
set pbc_(5) [new Agent/PBC]
$ns_ attach-agent $node_(5) $pbc_(5)
$pbc_(5) set payloadSize 500
$pbc_(5) set modulationScheme 0
$pbc_(5) set periodicBroadcastInterval 0.012
$pbc_(5) set periodicBroadcastVariance 0.004
$ns_ at 0.105 "$pbc_(5) PeriodicBroadcast ON"
$node_(6) set X_ 1286.9
$node_(6) set Y_ 18
$node_(6) set Z_ 0
$ns_ at 0.0 "$node_(6) setdest 10 18 31"
set pbc_(6) [new Agent/PBC]
$ns_ attach-agent $node_(6) $pbc_(6)
$pbc_(6) set payloadSize 560
$pbc_(6) set modulationScheme 0
$pbc_(6) set periodicBroadcastInterval 0.012
$pbc_(6) set periodicBroadcastVariance 0.004
$ns_ at 0.106 "$pbc_(6) PeriodicBroadcast ON"
$node_(7) set X_ 1331.1
$node_(7) set Y_ 22
$node_(7) set Z_ 0
$ns_ at 0.0 "$node_(7) setdest 10 22 32"
set pbc_(7) [new Agent/PBC]
$ns_ attach-agent $node_(7) $pbc_(7)
$pbc_(7) set payloadSize 620
$pbc_(7) set modulationScheme 0
$pbc_(7) set periodicBroadcastInterval 0.012
$pbc_(7) set periodicBroadcastVariance 0.004
$ns_ at 0.107 "$pbc_(7) PeriodicBroadcast ON"
$node_(8) set X_ 1381.5
$node_(8) set Y_ 10
$node_(8) set Z_ 0
$ns_ at 0.0 "$node_(8) setdest 3000 10 33"
set pbc_(8) [new Agent/PBC]
$ns_ attach-agent $node_(8) $pbc_(8)
$pbc_(8) set payloadSize 680
$pbc_(8) set modulationScheme 1
$pbc_(8) set periodicBroadcastInterval 0.012
$pbc_(8) set periodicBroadcastVariance 0.004
$ns_ at 0.108 "$pbc_(8) PeriodicBroadcast ON"
$node_(9) set X_ 1438.1
$node_(9) set Y_ 14
$node_(9) set Z_ 0
$ns_ at 0.0 "$node_(9) setdest 3000 14 34"
set pbc_(9) [new Agent/PBC]
$ns_ attach-agent $node_(9) $pbc_(9)
$pbc_(9) set payloadSize 740
$pbc_(9) set modulationScheme 0
$pbc_(9) set periodicBroadcastInterval 0.012
$pbc_(9) set periodicBroadcastVariance 0.004
$ns_ at 0.109 "$pbc_(9) PeriodicBroadcast ON"
$node_(10) set X_ 1479.2
$node_(10) set Y_ 18
$node_(10) set Z_ 0
$ns_ at 0.0 "$node_(10) setdest 10 18 35"
set pbc_(10) [new Agent/PBC]
$ns_ attach-agent $node_(10) $pbc_(10)
$pbc_(10) set payloadSize 800
$pbc_(10) set modulationScheme 2
$pbc_(10) set periodicBroadcastInterval 0.012
$pbc_(10) set periodicBroadcastVariance 0.004
$ns_ at 0.110 "$pbc_(10) PeriodicBroadcast ON"
$node_(11) set X_ 1526.5
$node_(11) set Y_ 22
$node_(11) set Z_ 0
$ns_ at 0.0 "$node_(11) setdest 10 22 36"
set pbc_(11) [new Agent/PBC]
$ns_ attach-agent $node_(11) $pbc_(11)
$pbc_(11) set payloadSize 860
$pbc_(11) set modulationScheme 0
$pbc_(11) set periodicBroadcastInterval 0.012
$pbc_(11) set periodicBroadcastVariance 0.004
$ns_ at 0.111 "$pbc_(11) PeriodicBroadcast ON"
$ns_ at 0.3 "$pbc_(3) unicast 4"
$ns_ at 0.4 "$pbc_(0) unicast 11"
$ns_ at 0.5 "$pbc_(5) set payloadSize 90"
$ns_ at 0.6 "$pbc_(7) PeriodicBroadcast OFF"
$ns_ at 0.7 "$pbc_(7) singleBroadcast"
