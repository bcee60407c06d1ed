# 12 nodes on 1200 x 400 m, random waypoint at 10-45 m/s, 4 CBR flows
$node_(0) set X_ 556.15
$node_(0) set Y_ 149.95
$node_(1) set X_ 665.57
$node_(1) set Y_ 247.04
$node_(2) set X_ 1108.67
$node_(2) set Y_ 236.58
$node_(3) set X_ 320.81
$node_(3) set Y_ 84.75
$node_(4) set X_ 455.20
$node_(4) set Y_ 197.19
$node_(5) set X_ 21.94
$node_(5) set Y_ 34.85
$node_(6) set X_ 728.05
$node_(6) set Y_ 60.57
$node_(7) set X_ 1036.98
$node_(7) set Y_ 234.07
$node_(8) set X_ 597.30
$node_(8) set Y_ 284.07
$node_(9) set X_ 728.26
$node_(9) set Y_ 5.74
$node_(10) set X_ 169.63
$node_(10) set Y_ 225.21
$node_(11) set X_ 119.97
$node_(11) set Y_ 20.34
$ns_ at 0.00 "$node_(0) setdest 167.11 346.76 10.23"
$ns_ at 0.00 "$node_(1) setdest 50.03 152.23 34.62"
$ns_ at 0.00 "$node_(2) setdest 929.28 154.08 36.11"
$ns_ at 0.00 "$node_(3) setdest 338.14 323.99 16.98"
$ns_ at 0.00 "$node_(4) setdest 29.16 170.47 41.72"
$ns_ at 0.00 "$node_(5) setdest 596.59 368.45 24.70"
$ns_ at 0.00 "$node_(6) setdest 322.70 397.96 44.93"
$ns_ at 0.00 "$node_(7) setdest 542.11 161.47 44.51"
$ns_ at 0.00 "$node_(8) setdest 298.66 295.31 24.88"
$ns_ at 0.00 "$node_(9) setdest 74.03 84.23 23.61"
$ns_ at 0.00 "$node_(10) setdest 165.62 35.55 29.46"
$ns_ at 0.00 "$node_(11) setdest 635.08 70.16 32.04"
$ns_ at 6.47 "$node_(2) setdest 122.90 117.18 33.60"
$ns_ at 7.44 "$node_(10) setdest 835.49 27.17 25.80"
$ns_ at 11.23 "$node_(4) setdest 135.34 239.14 14.24"
$ns_ at 12.24 "$node_(7) setdest 689.75 8.33 37.98"
$ns_ at 12.74 "$node_(6) setdest 146.48 282.48 43.28"
$ns_ at 13.01 "$node_(8) setdest 277.91 385.67 24.03"
$ns_ at 15.13 "$node_(3) setdest 1063.79 351.87 11.92"
$ns_ at 17.15 "$node_(11) setdest 102.04 312.28 17.78"
$ns_ at 17.87 "$node_(8) setdest 448.19 344.10 22.93"
$ns_ at 18.61 "$node_(6) setdest 284.91 244.84 11.51"
$ns_ at 18.84 "$node_(7) setdest 395.13 174.00 17.47"
$ns_ at 18.99 "$node_(1) setdest 542.97 290.30 15.50"
$ns_ at 21.11 "$node_(4) setdest 694.86 358.23 17.11"
$ns_ at 26.52 "$node_(8) setdest 801.34 69.25 39.51"
$ns_ at 27.90 "$node_(5) setdest 478.36 255.85 13.27"
$ns_ at 28.91 "$node_(9) setdest 734.25 386.61 22.41"
$ns_ at 31.49 "$node_(2) setdest 871.12 169.28 13.07"
$ns_ at 32.07 "$node_(6) setdest 439.77 269.98 30.66"
$ns_ at 34.41 "$node_(10) setdest 844.91 305.90 23.41"
$ns_ at 38.19 "$node_(6) setdest 929.78 35.61 22.15"
$ns_ at 38.84 "$node_(8) setdest 311.44 21.15 44.13"
$ns_ at 39.19 "$node_(7) setdest 533.37 130.56 13.11"
$ns_ at 41.20 "$node_(5) setdest 696.18 69.85 31.31"
$ns_ at 43.64 "$node_(0) setdest 603.84 359.42 12.83"
$ns_ at 47.32 "$node_(10) setdest 1064.72 68.46 35.04"
$ns_ at 51.00 "$node_(8) setdest 208.13 378.66 44.52"
$ns_ at 51.07 "$node_(11) setdest 16.60 71.16 25.98"
$ns_ at 51.24 "$node_(7) setdest 755.78 42.12 37.44"
$ns_ at 51.35 "$node_(5) setdest 1150.03 22.62 29.43"
$ns_ at 53.01 "$node_(1) setdest 286.38 45.27 27.72"
$ns_ at 55.55 "$node_(4) setdest 10.89 34.32 28.89"
$ns_ at 57.56 "$node_(10) setdest 926.27 352.22 27.31"
$ns_ at 58.63 "$node_(7) setdest 31.44 312.51 38.26"
set udp_(0) [new Agent/UDP]
$ns_ attach-agent $node_(8) $udp_(0)
set null_(0) [new Agent/Null]
$ns_ attach-agent $node_(11) $null_(0)
set cbr_(0) [new Application/Traffic/CBR]
$cbr_(0) set packetSize_ 512
$cbr_(0) set interval_ 0.2
$cbr_(0) set random_ 1
$cbr_(0) attach-agent $udp_(0)
$ns_ connect $udp_(0) $null_(0)
$ns_ at 1.6922 "$cbr_(0) start"
set udp_(1) [new Agent/UDP]
$ns_ attach-agent $node_(7) $udp_(1)
set null_(1) [new Agent/Null]
$ns_ attach-agent $node_(9) $null_(1)
set cbr_(1) [new Application/Traffic/CBR]
$cbr_(1) set packetSize_ 512
$cbr_(1) set interval_ 1
$cbr_(1) set random_ 1
$cbr_(1) attach-agent $udp_(1)
$ns_ connect $udp_(1) $null_(1)
$ns_ at 1.2663 "$cbr_(1) start"
set udp_(2) [new Agent/UDP]
$ns_ attach-agent $node_(10) $udp_(2)
set null_(2) [new Agent/Null]
$ns_ attach-agent $node_(0) $null_(2)
set cbr_(2) [new Application/Traffic/CBR]
$cbr_(2) set packetSize_ 1200
$cbr_(2) set interval_ 1
$cbr_(2) set random_ 1
$cbr_(2) attach-agent $udp_(2)
$ns_ connect $udp_(2) $null_(2)
$ns_ at 4.5560 "$cbr_(2) start"
set udp_(3) [new Agent/UDP]
$ns_ attach-agent $node_(8) $udp_(3)
set null_(3) [new Agent/Null]
$ns_ attach-agent $node_(4) $null_(3)
set cbr_(3) [new Application/Traffic/CBR]
$cbr_(3) set packetSize_ 1200
$cbr_(3) set interval_ 1
$cbr_(3) set random_ 1
$cbr_(3) attach-agent $udp_(3)
$ns_ connect $udp_(3) $null_(3)
$ns_ at 3.1485 "$cbr_(3) start"
