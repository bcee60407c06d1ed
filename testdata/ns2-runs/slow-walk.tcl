# 12 nodes on 1200 x 400 m, random waypoint at 3-15 m/s, 4 CBR flows
$node_(0) set X_ 286.32
$node_(0) set Y_ 218.15
$node_(1) set X_ 1041.79
$node_(1) set Y_ 209.75
$node_(2) set X_ 862.87
$node_(2) set Y_ 351.65
$node_(3) set X_ 752.35
$node_(3) set Y_ 121.11
$node_(4) set X_ 1032.90
$node_(4) set Y_ 385.89
$node_(5) set X_ 1187.78
$node_(5) set Y_ 36.32
$node_(6) set X_ 862.41
$node_(6) set Y_ 133.05
$node_(7) set X_ 490.12
$node_(7) set Y_ 244.58
$node_(8) set X_ 518.00
$node_(8) set Y_ 288.40
$node_(9) set X_ 498.84
$node_(9) set Y_ 232.41
$node_(10) set X_ 811.55
$node_(10) set Y_ 385.36
$node_(11) set X_ 267.82
$node_(11) set Y_ 321.72
$ns_ at 0.00 "$node_(0) setdest 444.58 241.96 10.51"
$ns_ at 0.00 "$node_(1) setdest 889.76 268.89 3.77"
$ns_ at 0.00 "$node_(10) setdest 302.10 183.07 10.11"
$ns_ at 0.00 "$node_(11) setdest 287.20 75.77 8.22"
$ns_ at 0.00 "$node_(2) setdest 857.24 368.52 7.74"
$ns_ at 0.00 "$node_(3) setdest 609.18 154.96 7.21"
$ns_ at 0.00 "$node_(4) setdest 1085.73 228.07 11.57"
$ns_ at 0.00 "$node_(5) setdest 960.91 164.77 4.81"
$ns_ at 0.00 "$node_(6) setdest 1057.21 392.27 9.07"
$ns_ at 0.00 "$node_(7) setdest 188.28 17.93 13.41"
$ns_ at 0.00 "$node_(8) setdest 285.93 121.13 14.73"
$ns_ at 0.00 "$node_(9) setdest 25.04 246.70 10.59"
$ns_ at 2.80 "$node_(2) setdest 961.29 178.40 14.23"
$ns_ at 14.89 "$node_(4) setdest 254.14 332.81 9.88"
$ns_ at 15.73 "$node_(0) setdest 79.57 6.25 13.05"
$ns_ at 18.53 "$node_(2) setdest 1054.76 39.88 4.63"
$ns_ at 19.92 "$node_(8) setdest 625.83 219.82 3.14"
$ns_ at 20.90 "$node_(3) setdest 702.50 234.12 13.85"
$ns_ at 28.64 "$node_(7) setdest 377.28 383.51 13.76"
$ns_ at 30.24 "$node_(3) setdest 818.70 371.65 13.28"
$ns_ at 30.50 "$node_(11) setdest 837.98 41.63 6.86"
$ns_ at 36.27 "$node_(6) setdest 1198.21 124.56 3.92"
$ns_ at 43.79 "$node_(1) setdest 910.12 236.85 6.62"
$ns_ at 44.30 "$node_(3) setdest 1189.20 268.84 4.96"
$ns_ at 45.28 "$node_(9) setdest 73.04 251.31 8.60"
$ns_ at 49.53 "$node_(0) setdest 311.97 94.50 14.95"
$ns_ at 50.03 "$node_(1) setdest 38.18 346.35 8.67"
$ns_ at 51.39 "$node_(9) setdest 815.46 141.68 11.48"
$ns_ at 54.71 "$node_(10) setdest 384.71 146.22 6.75"
$ns_ at 54.71 "$node_(5) setdest 353.38 307.75 13.47"
$ns_ at 55.11 "$node_(2) setdest 261.17 386.23 8.23"
$ns_ at 59.05 "$node_(7) setdest 453.97 184.70 9.24"
$ns_ at 66.66 "$node_(0) setdest 564.85 334.75 8.72"
$ns_ at 68.60 "$node_(10) setdest 443.62 238.65 6.60"
$ns_ at 82.61 "$node_(7) setdest 773.02 238.66 9.71"
$ns_ at 85.70 "$node_(10) setdest 453.22 309.14 3.32"
$ns_ at 100.20 "$node_(4) setdest 342.66 26.32 13.25"
$ns_ at 101.53 "$node_(5) setdest 53.98 246.20 3.54"
$ns_ at 107.17 "$node_(0) setdest 767.24 61.10 10.62"
$ns_ at 107.61 "$node_(10) setdest 683.54 294.33 6.72"
$ns_ at 111.40 "$node_(11) setdest 401.17 333.58 8.26"
$ns_ at 113.89 "$node_(6) setdest 720.12 13.52 5.37"
$ns_ at 116.43 "$node_(7) setdest 744.53 376.31 9.08"
$ns_ at 117.24 "$node_(9) setdest 885.90 9.85 3.73"
set udp_(0) [new Agent/UDP]
$ns_ attach-agent $node_(2) $udp_(0)
set null_(0) [new Agent/Null]
$ns_ attach-agent $node_(1) $null_(0)
set cbr_(0) [new Application/Traffic/CBR]
$cbr_(0) set packetSize_ 512
$cbr_(0) set interval_ 1
$cbr_(0) set random_ 1
$cbr_(0) attach-agent $udp_(0)
$ns_ connect $udp_(0) $null_(0)
$ns_ at 2.3468 "$cbr_(0) start"
set udp_(1) [new Agent/UDP]
$ns_ attach-agent $node_(10) $udp_(1)
set null_(1) [new Agent/Null]
$ns_ attach-agent $node_(3) $null_(1)
set cbr_(1) [new Application/Traffic/CBR]
$cbr_(1) set packetSize_ 512
$cbr_(1) set interval_ 1
$cbr_(1) set random_ 1
$cbr_(1) attach-agent $udp_(1)
$ns_ connect $udp_(1) $null_(1)
$ns_ at 4.5396 "$cbr_(1) start"
set udp_(2) [new Agent/UDP]
$ns_ attach-agent $node_(7) $udp_(2)
set null_(2) [new Agent/Null]
$ns_ attach-agent $node_(4) $null_(2)
set cbr_(2) [new Application/Traffic/CBR]
$cbr_(2) set packetSize_ 512
$cbr_(2) set interval_ 1
$cbr_(2) set random_ 1
$cbr_(2) attach-agent $udp_(2)
$ns_ connect $udp_(2) $null_(2)
$ns_ at 1.9001 "$cbr_(2) start"
set udp_(3) [new Agent/UDP]
$ns_ attach-agent $node_(1) $udp_(3)
set null_(3) [new Agent/Null]
$ns_ attach-agent $node_(0) $null_(3)
set cbr_(3) [new Application/Traffic/CBR]
$cbr_(3) set packetSize_ 512
$cbr_(3) set interval_ 1
$cbr_(3) set random_ 1
$cbr_(3) attach-agent $udp_(3)
$ns_ connect $udp_(3) $null_(3)
$ns_ at 3.1185 "$cbr_(3) start"
