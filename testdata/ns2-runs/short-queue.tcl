# 12 nodes on 1200 x 400 m, random waypoint at 10-45 m/s, 4 CBR flows
$node_(0) set X_ 218.34
$node_(0) set Y_ 264.91
$node_(1) set X_ 285.64
$node_(1) set Y_ 294.20
$node_(2) set X_ 712.56
$node_(2) set Y_ 211.17
$node_(3) set X_ 641.52
$node_(3) set Y_ 136.51
$node_(4) set X_ 95.53
$node_(4) set Y_ 259.68
$node_(5) set X_ 500.07
$node_(5) set Y_ 109.08
$node_(6) set X_ 551.25
$node_(6) set Y_ 41.38
$node_(7) set X_ 71.19
$node_(7) set Y_ 331.11
$node_(8) set X_ 360.78
$node_(8) set Y_ 235.31
$node_(9) set X_ 1194.67
$node_(9) set Y_ 5.40
$node_(10) set X_ 195.61
$node_(10) set Y_ 55.41
$node_(11) set X_ 995.86
$node_(11) set Y_ 310.51
$ns_ at 0.00 "$node_(0) setdest 402.14 79.98 27.13"
$ns_ at 0.00 "$node_(1) setdest 691.08 81.55 33.72"
$ns_ at 0.00 "$node_(2) setdest 990.81 240.37 20.61"
$ns_ at 0.00 "$node_(3) setdest 974.09 329.76 29.07"
$ns_ at 0.00 "$node_(4) setdest 652.64 82.34 41.86"
$ns_ at 0.00 "$node_(5) setdest 476.95 281.05 15.02"
$ns_ at 0.00 "$node_(6) setdest 922.63 308.37 24.77"
$ns_ at 0.00 "$node_(7) setdest 1116.22 303.69 35.76"
$ns_ at 0.00 "$node_(8) setdest 78.46 132.07 31.10"
$ns_ at 0.00 "$node_(9) setdest 1110.71 321.24 11.60"
$ns_ at 0.00 "$node_(10) setdest 811.41 175.69 13.75"
$ns_ at 0.00 "$node_(11) setdest 636.76 36.08 34.81"
$ns_ at 10.61 "$node_(0) setdest 593.35 192.43 26.04"
$ns_ at 10.66 "$node_(8) setdest 1124.27 288.02 23.88"
$ns_ at 12.55 "$node_(5) setdest 406.82 338.58 20.55"
$ns_ at 13.98 "$node_(11) setdest 1049.66 354.87 43.25"
$ns_ at 14.23 "$node_(3) setdest 107.33 60.02 15.33"
$ns_ at 14.57 "$node_(2) setdest 138.68 191.48 42.30"
$ns_ at 14.58 "$node_(1) setdest 1048.03 334.48 17.56"
$ns_ at 14.97 "$node_(4) setdest 756.11 317.07 38.63"
$ns_ at 17.96 "$node_(5) setdest 152.14 397.75 28.94"
$ns_ at 19.47 "$node_(6) setdest 485.29 244.57 26.52"
$ns_ at 20.13 "$node_(0) setdest 318.17 102.27 34.22"
$ns_ at 22.61 "$node_(4) setdest 818.15 211.18 44.47"
$ns_ at 26.37 "$node_(4) setdest 160.35 276.02 40.95"
$ns_ at 27.04 "$node_(11) setdest 195.66 390.40 13.27"
$ns_ at 28.00 "$node_(5) setdest 22.73 228.95 15.11"
$ns_ at 29.17 "$node_(9) setdest 308.35 110.13 17.54"
$ns_ at 29.59 "$node_(0) setdest 390.00 270.25 37.55"
$ns_ at 30.23 "$node_(7) setdest 1167.31 209.95 42.55"
$ns_ at 33.74 "$node_(7) setdest 315.45 31.48 39.38"
$ns_ at 35.46 "$node_(0) setdest 1039.27 377.67 18.21"
$ns_ at 35.75 "$node_(2) setdest 175.10 273.89 32.09"
$ns_ at 37.13 "$node_(6) setdest 498.97 350.58 41.67"
$ns_ at 39.56 "$node_(2) setdest 193.15 83.53 34.02"
$ns_ at 40.49 "$node_(1) setdest 359.44 3.66 44.15"
$ns_ at 40.70 "$node_(6) setdest 181.89 69.69 37.46"
$ns_ at 43.07 "$node_(5) setdest 196.19 295.77 32.83"
$ns_ at 43.51 "$node_(4) setdest 574.59 327.06 16.35"
$ns_ at 46.18 "$node_(2) setdest 524.95 163.40 26.81"
$ns_ at 46.64 "$node_(10) setdest 1012.23 334.23 19.11"
$ns_ at 49.74 "$node_(5) setdest 512.24 206.25 29.55"
$ns_ at 53.01 "$node_(6) setdest 1149.23 292.38 20.39"
$ns_ at 55.94 "$node_(8) setdest 490.09 205.63 35.95"
$ns_ at 56.84 "$node_(7) setdest 838.68 318.79 14.56"
$ns_ at 58.79 "$node_(1) setdest 265.31 291.11 28.83"
$ns_ at 59.91 "$node_(2) setdest 122.37 282.14 30.59"
set udp_(0) [new Agent/UDP]
$ns_ attach-agent $node_(5) $udp_(0)
set null_(0) [new Agent/Null]
$ns_ attach-agent $node_(8) $null_(0)
set cbr_(0) [new Application/Traffic/CBR]
$cbr_(0) set packetSize_ 1200
$cbr_(0) set interval_ 0.5
$cbr_(0) set random_ 1
$cbr_(0) attach-agent $udp_(0)
$ns_ connect $udp_(0) $null_(0)
$ns_ at 3.1186 "$cbr_(0) start"
set udp_(1) [new Agent/UDP]
$ns_ attach-agent $node_(8) $udp_(1)
set null_(1) [new Agent/Null]
$ns_ attach-agent $node_(6) $null_(1)
set cbr_(1) [new Application/Traffic/CBR]
$cbr_(1) set packetSize_ 512
$cbr_(1) set interval_ 1
$cbr_(1) set random_ 1
$cbr_(1) attach-agent $udp_(1)
$ns_ connect $udp_(1) $null_(1)
$ns_ at 2.2328 "$cbr_(1) start"
set udp_(2) [new Agent/UDP]
$ns_ attach-agent $node_(0) $udp_(2)
set null_(2) [new Agent/Null]
$ns_ attach-agent $node_(8) $null_(2)
set cbr_(2) [new Application/Traffic/CBR]
$cbr_(2) set packetSize_ 1200
$cbr_(2) set interval_ 0.2
$cbr_(2) set random_ 1
$cbr_(2) attach-agent $udp_(2)
$ns_ connect $udp_(2) $null_(2)
$ns_ at 3.6272 "$cbr_(2) start"
set udp_(3) [new Agent/UDP]
$ns_ attach-agent $node_(3) $udp_(3)
set null_(3) [new Agent/Null]
$ns_ attach-agent $node_(0) $null_(3)
set cbr_(3) [new Application/Traffic/CBR]
$cbr_(3) set packetSize_ 64
$cbr_(3) set interval_ 0.5
$cbr_(3) set random_ 1
$cbr_(3) attach-agent $udp_(3)
$ns_ connect $udp_(3) $null_(3)
$ns_ at 3.6451 "$cbr_(3) start"
