# 12 nodes on 1200 x 400 m, random waypoint at 3-30 m/s, 4 CBR flows
$node_(0) set X_ 162.10
$node_(0) set Y_ 339.13
$node_(1) set X_ 113.54
$node_(1) set Y_ 12.31
$node_(2) set X_ 275.29
$node_(2) set Y_ 378.16
$node_(3) set X_ 650.15
$node_(3) set Y_ 375.72
$node_(4) set X_ 263.32
$node_(4) set Y_ 184.38
$node_(5) set X_ 399.90
$node_(5) set Y_ 288.87
$node_(6) set X_ 606.84
$node_(6) set Y_ 236.01
$node_(7) set X_ 527.31
$node_(7) set Y_ 203.86
$node_(8) set X_ 844.36
$node_(8) set Y_ 393.29
$node_(9) set X_ 1148.58
$node_(9) set Y_ 3.28
$node_(10) set X_ 1044.14
$node_(10) set Y_ 228.43
$node_(11) set X_ 748.56
$node_(11) set Y_ 245.37
$ns_ at 0.00 "$node_(0) setdest 916.77 102.77 16.38"
$ns_ at 0.00 "$node_(1) setdest 1003.08 173.67 23.58"
$ns_ at 0.00 "$node_(10) setdest 240.61 202.38 16.09"
$ns_ at 0.00 "$node_(11) setdest 550.32 12.16 9.20"
$ns_ at 0.00 "$node_(2) setdest 1081.81 13.21 3.69"
$ns_ at 0.00 "$node_(3) setdest 458.06 87.42 14.40"
$ns_ at 0.00 "$node_(4) setdest 348.45 9.57 25.61"
$ns_ at 0.00 "$node_(5) setdest 853.72 374.64 14.40"
$ns_ at 0.00 "$node_(6) setdest 42.40 97.85 24.53"
$ns_ at 0.00 "$node_(7) setdest 934.35 208.85 13.62"
$ns_ at 0.00 "$node_(8) setdest 712.23 158.05 7.60"
$ns_ at 0.00 "$node_(9) setdest 940.60 328.37 26.93"
$ns_ at 8.09 "$node_(4) setdest 668.19 257.28 8.02"
$ns_ at 14.83 "$node_(9) setdest 888.86 323.85 17.00"
$ns_ at 18.39 "$node_(9) setdest 674.07 171.01 4.52"
$ns_ at 24.19 "$node_(6) setdest 497.76 70.03 17.82"
$ns_ at 24.56 "$node_(3) setdest 35.82 89.45 14.82"
$ns_ at 30.39 "$node_(7) setdest 588.14 12.80 4.17"
$ns_ at 32.58 "$node_(5) setdest 996.21 268.45 11.19"
$ns_ at 33.77 "$node_(11) setdest 213.48 234.20 26.25"
$ns_ at 36.00 "$node_(8) setdest 603.18 392.85 23.80"
$ns_ at 38.84 "$node_(1) setdest 3.53 178.71 22.48"
$ns_ at 47.38 "$node_(8) setdest 648.00 344.26 9.27"
$ns_ at 48.79 "$node_(0) setdest 539.94 260.99 24.30"
$ns_ at 48.96 "$node_(5) setdest 705.51 353.11 25.85"
$ns_ at 49.64 "$node_(11) setdest 958.33 319.04 25.04"
$ns_ at 50.29 "$node_(6) setdest 843.95 270.12 13.12"
$ns_ at 50.46 "$node_(10) setdest 428.79 139.09 17.54"
$ns_ at 53.55 "$node_(3) setdest 595.48 94.00 9.23"
$ns_ at 55.01 "$node_(8) setdest 617.01 381.03 18.60"
$ns_ at 58.10 "$node_(8) setdest 551.50 108.44 17.80"
$ns_ at 59.03 "$node_(4) setdest 1191.06 344.12 6.26"
set udp_(0) [new Agent/UDP]
$ns_ attach-agent $node_(4) $udp_(0)
set null_(0) [new Agent/Null]
$ns_ attach-agent $node_(0) $null_(0)
set cbr_(0) [new Application/Traffic/CBR]
$cbr_(0) set packetSize_ 512
$cbr_(0) set interval_ 0.25
$cbr_(0) set random_ 1
$cbr_(0) attach-agent $udp_(0)
$ns_ connect $udp_(0) $null_(0)
$ns_ at 4.3670 "$cbr_(0) start"
set udp_(1) [new Agent/UDP]
$ns_ attach-agent $node_(10) $udp_(1)
set null_(1) [new Agent/Null]
$ns_ attach-agent $node_(1) $null_(1)
set cbr_(1) [new Application/Traffic/CBR]
$cbr_(1) set packetSize_ 512
$cbr_(1) set interval_ 0.25
$cbr_(1) set random_ 1
$cbr_(1) attach-agent $udp_(1)
$ns_ connect $udp_(1) $null_(1)
$ns_ at 1.3329 "$cbr_(1) start"
set udp_(2) [new Agent/UDP]
$ns_ attach-agent $node_(0) $udp_(2)
set null_(2) [new Agent/Null]
$ns_ attach-agent $node_(7) $null_(2)
set cbr_(2) [new Application/Traffic/CBR]
$cbr_(2) set packetSize_ 512
$cbr_(2) set interval_ 0.25
$cbr_(2) set random_ 1
$cbr_(2) attach-agent $udp_(2)
$ns_ connect $udp_(2) $null_(2)
$ns_ at 1.0582 "$cbr_(2) start"
set udp_(3) [new Agent/UDP]
$ns_ attach-agent $node_(4) $udp_(3)
set null_(3) [new Agent/Null]
$ns_ attach-agent $node_(3) $null_(3)
set cbr_(3) [new Application/Traffic/CBR]
$cbr_(3) set packetSize_ 512
$cbr_(3) set interval_ 0.25
$cbr_(3) set random_ 1
$cbr_(3) attach-agent $udp_(3)
$ns_ connect $udp_(3) $null_(3)
$ns_ at 2.0746 "$cbr_(3) start"
