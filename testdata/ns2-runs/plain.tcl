# 12 nodes on 1200 x 400 m, random waypoint at 10-45 m/s, 4 CBR flows
$node_(0) set X_ 1158.33
$node_(0) set Y_ 5.65
$node_(1) set X_ 406.36
$node_(1) set Y_ 283.57
$node_(2) set X_ 278.43
$node_(2) set Y_ 182.76
$node_(3) set X_ 1125.74
$node_(3) set Y_ 276.50
$node_(4) set X_ 215.87
$node_(4) set Y_ 379.31
$node_(5) set X_ 1089.06
$node_(5) set Y_ 318.66
$node_(6) set X_ 1072.83
$node_(6) set Y_ 377.86
$node_(7) set X_ 1012.65
$node_(7) set Y_ 228.26
$node_(8) set X_ 456.37
$node_(8) set Y_ 139.58
$node_(9) set X_ 803.33
$node_(9) set Y_ 139.89
$node_(10) set X_ 383.13
$node_(10) set Y_ 242.34
$node_(11) set X_ 402.44
$node_(11) set Y_ 357.69
$ns_ at 0.00 "$node_(0) setdest 883.45 64.05 44.52"
$ns_ at 0.00 "$node_(1) setdest 337.42 106.06 18.00"
$ns_ at 0.00 "$node_(2) setdest 504.43 32.50 29.76"
$ns_ at 0.00 "$node_(3) setdest 863.18 115.36 27.32"
$ns_ at 0.00 "$node_(4) setdest 425.21 94.87 20.89"
$ns_ at 0.00 "$node_(5) setdest 569.86 47.04 27.24"
$ns_ at 0.00 "$node_(6) setdest 190.89 200.47 26.83"
$ns_ at 0.00 "$node_(7) setdest 555.28 311.32 30.77"
$ns_ at 0.00 "$node_(8) setdest 742.65 282.38 30.84"
$ns_ at 0.00 "$node_(9) setdest 466.75 207.72 15.04"
$ns_ at 0.00 "$node_(10) setdest 842.79 136.67 12.07"
$ns_ at 0.00 "$node_(11) setdest 155.38 40.18 22.03"
$ns_ at 7.31 "$node_(0) setdest 21.24 351.92 33.85"
$ns_ at 10.12 "$node_(2) setdest 432.60 228.28 42.56"
$ns_ at 11.37 "$node_(8) setdest 374.77 328.88 38.02"
$ns_ at 11.58 "$node_(1) setdest 1029.55 349.94 37.92"
$ns_ at 12.27 "$node_(3) setdest 1064.59 40.85 14.07"
$ns_ at 16.02 "$node_(2) setdest 775.04 162.64 40.23"
$ns_ at 16.11 "$node_(7) setdest 831.22 102.99 12.97"
$ns_ at 17.90 "$node_(4) setdest 990.09 127.99 41.67"
$ns_ at 19.26 "$node_(11) setdest 885.54 219.56 26.95"
$ns_ at 22.12 "$node_(8) setdest 1072.30 357.14 10.53"
$ns_ at 22.51 "$node_(5) setdest 452.00 336.16 42.48"
$ns_ at 23.84 "$node_(9) setdest 300.07 394.52 21.59"
$ns_ at 25.69 "$node_(2) setdest 1194.21 196.61 43.08"
$ns_ at 28.54 "$node_(3) setdest 57.85 188.00 39.42"
$ns_ at 30.86 "$node_(5) setdest 889.59 115.60 11.45"
$ns_ at 31.93 "$node_(1) setdest 268.85 370.01 27.90"
$ns_ at 32.48 "$node_(4) setdest 404.08 177.18 12.60"
$ns_ at 34.52 "$node_(6) setdest 1171.74 18.18 12.16"
$ns_ at 35.17 "$node_(0) setdest 1028.95 399.93 18.39"
$ns_ at 36.43 "$node_(9) setdest 1095.69 274.08 21.02"
$ns_ at 36.45 "$node_(2) setdest 23.48 56.99 16.03"
$ns_ at 40.09 "$node_(10) setdest 207.49 344.41 35.51"
$ns_ at 43.76 "$node_(7) setdest 11.70 133.91 32.70"
$ns_ at 48.17 "$node_(11) setdest 1088.19 158.18 37.58"
$ns_ at 54.80 "$node_(11) setdest 6.49 313.40 15.44"
$ns_ at 55.35 "$node_(3) setdest 666.43 161.18 27.57"
$ns_ at 59.91 "$node_(10) setdest 130.82 334.21 30.16"
set udp_(0) [new Agent/UDP]
$ns_ attach-agent $node_(10) $udp_(0)
set null_(0) [new Agent/Null]
$ns_ attach-agent $node_(7) $null_(0)
set cbr_(0) [new Application/Traffic/CBR]
$cbr_(0) set packetSize_ 64
$cbr_(0) set interval_ 1
$cbr_(0) set random_ 1
$cbr_(0) attach-agent $udp_(0)
$ns_ connect $udp_(0) $null_(0)
$ns_ at 1.7839 "$cbr_(0) start"
set udp_(1) [new Agent/UDP]
$ns_ attach-agent $node_(8) $udp_(1)
set null_(1) [new Agent/Null]
$ns_ attach-agent $node_(11) $null_(1)
set cbr_(1) [new Application/Traffic/CBR]
$cbr_(1) set packetSize_ 1200
$cbr_(1) set interval_ 0.5
$cbr_(1) set random_ 1
$cbr_(1) attach-agent $udp_(1)
$ns_ connect $udp_(1) $null_(1)
$ns_ at 2.4751 "$cbr_(1) start"
set udp_(2) [new Agent/UDP]
$ns_ attach-agent $node_(3) $udp_(2)
set null_(2) [new Agent/Null]
$ns_ attach-agent $node_(8) $null_(2)
set cbr_(2) [new Application/Traffic/CBR]
$cbr_(2) set packetSize_ 1200
$cbr_(2) set interval_ 1
$cbr_(2) set random_ 1
$cbr_(2) attach-agent $udp_(2)
$ns_ connect $udp_(2) $null_(2)
$ns_ at 3.5148 "$cbr_(2) start"
set udp_(3) [new Agent/UDP]
$ns_ attach-agent $node_(8) $udp_(3)
set null_(3) [new Agent/Null]
$ns_ attach-agent $node_(7) $null_(3)
set cbr_(3) [new Application/Traffic/CBR]
$cbr_(3) set packetSize_ 1200
$cbr_(3) set interval_ 0.2
$cbr_(3) set random_ 1
$cbr_(3) attach-agent $udp_(3)
$ns_ connect $udp_(3) $null_(3)
$ns_ at 4.3220 "$cbr_(3) start"
