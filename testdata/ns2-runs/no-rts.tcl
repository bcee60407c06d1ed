# 12 nodes on 1200 x 400 m, random waypoint at 10-45 m/s, 4 CBR flows
$node_(0) set X_ 952.21
$node_(0) set Y_ 328.96
$node_(1) set X_ 962.50
$node_(1) set Y_ 292.20
$node_(2) set X_ 960.54
$node_(2) set Y_ 322.11
$node_(3) set X_ 434.29
$node_(3) set Y_ 241.10
$node_(4) set X_ 581.01
$node_(4) set Y_ 56.10
$node_(5) set X_ 153.07
$node_(5) set Y_ 399.95
$node_(6) set X_ 955.52
$node_(6) set Y_ 207.16
$node_(7) set X_ 27.23
$node_(7) set Y_ 50.27
$node_(8) set X_ 171.48
$node_(8) set Y_ 151.61
$node_(9) set X_ 539.78
$node_(9) set Y_ 23.78
$node_(10) set X_ 1024.34
$node_(10) set Y_ 25.85
$node_(11) set X_ 117.69
$node_(11) set Y_ 43.07
$ns_ at 0.00 "$node_(0) setdest 582.56 105.39 10.02"
$ns_ at 0.00 "$node_(1) setdest 497.39 215.78 33.87"
$ns_ at 0.00 "$node_(2) setdest 534.81 38.42 16.90"
$ns_ at 0.00 "$node_(3) setdest 365.88 236.07 13.14"
$ns_ at 0.00 "$node_(4) setdest 252.65 346.35 34.44"
$ns_ at 0.00 "$node_(5) setdest 65.53 169.73 36.12"
$ns_ at 0.00 "$node_(6) setdest 565.64 282.56 24.32"
$ns_ at 0.00 "$node_(7) setdest 707.71 145.06 18.97"
$ns_ at 0.00 "$node_(8) setdest 367.50 322.09 21.32"
$ns_ at 0.00 "$node_(9) setdest 37.11 309.66 13.92"
$ns_ at 0.00 "$node_(10) setdest 231.97 379.01 31.47"
$ns_ at 0.00 "$node_(11) setdest 775.04 185.62 41.49"
$ns_ at 6.22 "$node_(3) setdest 1056.21 210.58 14.09"
$ns_ at 7.82 "$node_(5) setdest 477.92 392.41 18.59"
$ns_ at 13.19 "$node_(8) setdest 791.43 388.34 42.31"
$ns_ at 13.73 "$node_(4) setdest 16.01 311.44 10.60"
$ns_ at 14.92 "$node_(1) setdest 232.39 221.89 38.18"
$ns_ at 17.21 "$node_(11) setdest 755.41 280.85 14.45"
$ns_ at 17.33 "$node_(6) setdest 104.03 298.86 19.30"
$ns_ at 22.86 "$node_(1) setdest 319.36 321.54 34.00"
$ns_ at 24.33 "$node_(8) setdest 451.88 241.61 21.20"
$ns_ at 24.94 "$node_(11) setdest 999.36 34.33 31.63"
$ns_ at 27.75 "$node_(1) setdest 1013.29 134.90 13.26"
$ns_ at 28.57 "$node_(10) setdest 507.11 313.13 38.47"
$ns_ at 31.27 "$node_(2) setdest 762.27 117.18 43.30"
$ns_ at 34.03 "$node_(5) setdest 1175.13 357.01 33.46"
$ns_ at 36.91 "$node_(11) setdest 1093.77 363.18 41.27"
$ns_ at 36.92 "$node_(10) setdest 590.54 188.09 13.51"
$ns_ at 37.22 "$node_(7) setdest 542.39 371.11 18.92"
$ns_ at 37.30 "$node_(4) setdest 400.16 361.87 31.71"
$ns_ at 37.83 "$node_(2) setdest 706.70 81.15 32.94"
$ns_ at 40.84 "$node_(2) setdest 433.10 373.16 41.83"
$ns_ at 42.26 "$node_(6) setdest 585.71 313.83 16.02"
$ns_ at 42.53 "$node_(9) setdest 862.49 145.44 42.85"
$ns_ at 42.77 "$node_(8) setdest 478.54 195.71 37.77"
$ns_ at 44.13 "$node_(0) setdest 795.72 188.63 36.59"
$ns_ at 45.18 "$node_(8) setdest 1124.00 117.03 10.22"
$ns_ at 46.20 "$node_(11) setdest 542.93 277.83 37.70"
$ns_ at 49.05 "$node_(10) setdest 435.00 58.84 31.90"
$ns_ at 50.52 "$node_(4) setdest 368.04 151.58 23.62"
$ns_ at 51.39 "$node_(0) setdest 448.42 308.29 19.54"
$ns_ at 51.41 "$node_(2) setdest 618.07 258.18 34.43"
$ns_ at 53.02 "$node_(7) setdest 493.28 351.84 31.43"
$ns_ at 55.70 "$node_(7) setdest 322.26 190.41 26.75"
$ns_ at 55.90 "$node_(5) setdest 1067.53 179.43 39.09"
$ns_ at 56.25 "$node_(3) setdest 795.63 125.60 16.87"
$ns_ at 56.39 "$node_(10) setdest 728.29 58.57 31.98"
$ns_ at 58.73 "$node_(2) setdest 966.80 390.57 10.99"
set udp_(0) [new Agent/UDP]
$ns_ attach-agent $node_(2) $udp_(0)
set null_(0) [new Agent/Null]
$ns_ attach-agent $node_(3) $null_(0)
set cbr_(0) [new Application/Traffic/CBR]
$cbr_(0) set packetSize_ 512
$cbr_(0) set interval_ 0.5
$cbr_(0) set random_ 1
$cbr_(0) attach-agent $udp_(0)
$ns_ connect $udp_(0) $null_(0)
$ns_ at 4.1140 "$cbr_(0) start"
set udp_(1) [new Agent/UDP]
$ns_ attach-agent $node_(7) $udp_(1)
set null_(1) [new Agent/Null]
$ns_ attach-agent $node_(8) $null_(1)
set cbr_(1) [new Application/Traffic/CBR]
$cbr_(1) set packetSize_ 512
$cbr_(1) set interval_ 0.5
$cbr_(1) set random_ 1
$cbr_(1) attach-agent $udp_(1)
$ns_ connect $udp_(1) $null_(1)
$ns_ at 3.8499 "$cbr_(1) start"
set udp_(2) [new Agent/UDP]
$ns_ attach-agent $node_(1) $udp_(2)
set null_(2) [new Agent/Null]
$ns_ attach-agent $node_(4) $null_(2)
set cbr_(2) [new Application/Traffic/CBR]
$cbr_(2) set packetSize_ 512
$cbr_(2) set interval_ 0.5
$cbr_(2) set random_ 1
$cbr_(2) attach-agent $udp_(2)
$ns_ connect $udp_(2) $null_(2)
$ns_ at 2.4406 "$cbr_(2) start"
set udp_(3) [new Agent/UDP]
$ns_ attach-agent $node_(0) $udp_(3)
set null_(3) [new Agent/Null]
$ns_ attach-agent $node_(1) $null_(3)
set cbr_(3) [new Application/Traffic/CBR]
$cbr_(3) set packetSize_ 1200
$cbr_(3) set interval_ 0.5
$cbr_(3) set random_ 1
$cbr_(3) attach-agent $udp_(3)
$ns_ connect $udp_(3) $null_(3)
$ns_ at 2.1192 "$cbr_(3) start"
