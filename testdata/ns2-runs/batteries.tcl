# 12 nodes on 1200 x 400 m, random waypoint at 10-45 m/s, 4 CBR flows
$node_(0) set X_ 570.01
$node_(0) set Y_ 263.33
$node_(1) set X_ 195.56
$node_(1) set Y_ 362.48
$node_(2) set X_ 1098.13
$node_(2) set Y_ 204.06
$node_(3) set X_ 979.02
$node_(3) set Y_ 160.81
$node_(4) set X_ 808.85
$node_(4) set Y_ 46.42
$node_(5) set X_ 987.26
$node_(5) set Y_ 172.63
$node_(6) set X_ 764.68
$node_(6) set Y_ 21.77
$node_(7) set X_ 1094.54
$node_(7) set Y_ 3.66
$node_(8) set X_ 743.27
$node_(8) set Y_ 393.54
$node_(9) set X_ 767.65
$node_(9) set Y_ 92.58
$node_(10) set X_ 342.74
$node_(10) set Y_ 102.72
$node_(11) set X_ 750.06
$node_(11) set Y_ 368.05
$ns_ at 0.00 "$node_(0) setdest 800.03 57.90 10.38"
$ns_ at 0.00 "$node_(1) setdest 71.53 327.71 12.61"
$ns_ at 0.00 "$node_(2) setdest 110.08 394.87 43.13"
$ns_ at 0.00 "$node_(3) setdest 503.19 238.79 26.69"
$ns_ at 0.00 "$node_(4) setdest 282.73 145.97 27.90"
$ns_ at 0.00 "$node_(5) setdest 623.28 89.65 24.95"
$ns_ at 0.00 "$node_(6) setdest 551.66 84.31 19.87"
$ns_ at 0.00 "$node_(7) setdest 322.64 308.50 21.96"
$ns_ at 0.00 "$node_(8) setdest 1198.20 201.94 10.84"
$ns_ at 0.00 "$node_(9) setdest 633.16 191.48 31.95"
$ns_ at 0.00 "$node_(10) setdest 820.27 277.95 14.61"
$ns_ at 0.00 "$node_(11) setdest 1154.42 304.41 24.62"
$ns_ at 6.23 "$node_(9) setdest 315.95 378.72 41.30"
$ns_ at 11.21 "$node_(1) setdest 824.65 135.46 24.16"
$ns_ at 12.18 "$node_(6) setdest 572.04 383.54 26.84"
$ns_ at 15.96 "$node_(5) setdest 466.51 309.00 13.59"
$ns_ at 16.14 "$node_(9) setdest 195.42 117.24 40.56"
$ns_ at 17.63 "$node_(11) setdest 706.53 360.48 37.62"
$ns_ at 19.07 "$node_(3) setdest 462.11 13.17 35.42"
$ns_ at 20.19 "$node_(4) setdest 972.32 200.50 10.99"
$ns_ at 24.24 "$node_(9) setdest 334.69 377.62 28.03"
$ns_ at 24.33 "$node_(2) setdest 135.92 169.86 14.73"
$ns_ at 24.35 "$node_(6) setdest 1147.11 67.86 42.35"
$ns_ at 26.54 "$node_(3) setdest 1160.98 390.55 33.23"
$ns_ at 30.63 "$node_(11) setdest 696.62 139.64 22.90"
$ns_ at 30.71 "$node_(0) setdest 450.33 110.35 38.36"
$ns_ at 35.78 "$node_(9) setdest 835.47 282.17 17.49"
$ns_ at 35.81 "$node_(10) setdest 1063.84 168.71 18.44"
$ns_ at 36.80 "$node_(5) setdest 660.42 72.04 34.36"
$ns_ at 38.79 "$node_(7) setdest 290.66 4.44 11.40"
$ns_ at 40.71 "$node_(2) setdest 375.74 248.96 15.72"
$ns_ at 40.84 "$node_(6) setdest 437.67 76.50 36.20"
$ns_ at 40.93 "$node_(0) setdest 829.02 240.98 29.54"
$ns_ at 41.28 "$node_(11) setdest 883.27 225.77 10.60"
$ns_ at 44.38 "$node_(1) setdest 1011.04 8.42 12.13"
$ns_ at 46.55 "$node_(8) setdest 387.63 315.17 39.12"
$ns_ at 46.71 "$node_(5) setdest 45.18 111.34 22.05"
$ns_ at 51.29 "$node_(10) setdest 522.90 391.81 29.60"
$ns_ at 51.45 "$node_(3) setdest 428.26 145.89 34.15"
$ns_ at 55.49 "$node_(0) setdest 793.92 58.98 25.40"
$ns_ at 57.77 "$node_(2) setdest 836.50 21.49 15.99"
set udp_(0) [new Agent/UDP]
$ns_ attach-agent $node_(11) $udp_(0)
set null_(0) [new Agent/Null]
$ns_ attach-agent $node_(2) $null_(0)
set cbr_(0) [new Application/Traffic/CBR]
$cbr_(0) set packetSize_ 64
$cbr_(0) set interval_ 0.2
$cbr_(0) set random_ 1
$cbr_(0) attach-agent $udp_(0)
$ns_ connect $udp_(0) $null_(0)
$ns_ at 4.5899 "$cbr_(0) start"
set udp_(1) [new Agent/UDP]
$ns_ attach-agent $node_(6) $udp_(1)
set null_(1) [new Agent/Null]
$ns_ attach-agent $node_(8) $null_(1)
set cbr_(1) [new Application/Traffic/CBR]
$cbr_(1) set packetSize_ 64
$cbr_(1) set interval_ 0.5
$cbr_(1) set random_ 1
$cbr_(1) attach-agent $udp_(1)
$ns_ connect $udp_(1) $null_(1)
$ns_ at 4.1696 "$cbr_(1) start"
set udp_(2) [new Agent/UDP]
$ns_ attach-agent $node_(11) $udp_(2)
set null_(2) [new Agent/Null]
$ns_ attach-agent $node_(5) $null_(2)
set cbr_(2) [new Application/Traffic/CBR]
$cbr_(2) set packetSize_ 64
$cbr_(2) set interval_ 0.5
$cbr_(2) set random_ 1
$cbr_(2) attach-agent $udp_(2)
$ns_ connect $udp_(2) $null_(2)
$ns_ at 2.0828 "$cbr_(2) start"
set udp_(3) [new Agent/UDP]
$ns_ attach-agent $node_(11) $udp_(3)
set null_(3) [new Agent/Null]
$ns_ attach-agent $node_(10) $null_(3)
set cbr_(3) [new Application/Traffic/CBR]
$cbr_(3) set packetSize_ 1200
$cbr_(3) set interval_ 0.5
$cbr_(3) set random_ 1
$cbr_(3) attach-agent $udp_(3)
$ns_ connect $udp_(3) $null_(3)
$ns_ at 3.4884 "$cbr_(3) start"
