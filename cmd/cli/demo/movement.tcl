# 20 nodes on 1000 x 500 m, random waypoint at 1-10 m/s with pauses of 5 s
$node_(0) set X_ 236.81
$node_(0) set Y_ 52.48
$node_(1) set X_ 765.40
$node_(1) set Y_ 111.74
$node_(2) set X_ 829.09
$node_(2) set Y_ 403.52
$node_(3) set X_ 880.17
$node_(3) set Y_ 44.27
$node_(4) set X_ 934.65
$node_(4) set Y_ 432.88
$node_(5) set X_ 431.61
$node_(5) set Y_ 81.50
$node_(6) set X_ 47.28
$node_(6) set Y_ 313.55
$node_(7) set X_ 413.38
$node_(7) set Y_ 102.13
$node_(8) set X_ 229.64
$node_(8) set Y_ 382.82
$node_(9) set X_ 178.36
$node_(9) set Y_ 230.05
$node_(10) set X_ 19.17
$node_(10) set Y_ 145.21
$node_(11) set X_ 943.37
$node_(11) set Y_ 310.63
$node_(12) set X_ 961.85
$node_(12) set Y_ 166.32
$node_(13) set X_ 783.96
$node_(13) set Y_ 182.00
$node_(14) set X_ 56.22
$node_(14) set Y_ 85.17
$node_(15) set X_ 491.18
$node_(15) set Y_ 125.28
$node_(16) set X_ 478.28
$node_(16) set Y_ 121.69
$node_(17) set X_ 243.15
$node_(17) set Y_ 104.82
$node_(18) set X_ 52.22
$node_(18) set Y_ 464.09
$node_(19) set X_ 744.98
$node_(19) set Y_ 247.65
$ns_ at 0.00 "$node_(0) setdest 396.66 78.33 1.60"
$ns_ at 0.00 "$node_(1) setdest 537.14 139.06 2.55"
$ns_ at 0.00 "$node_(2) setdest 800.65 97.52 3.79"
$ns_ at 0.00 "$node_(3) setdest 606.25 336.18 5.55"
$ns_ at 0.00 "$node_(4) setdest 548.09 150.82 9.18"
$ns_ at 0.00 "$node_(5) setdest 305.81 406.48 1.39"
$ns_ at 0.00 "$node_(6) setdest 281.15 267.78 5.24"
$ns_ at 0.00 "$node_(7) setdest 633.03 138.88 4.20"
$ns_ at 0.00 "$node_(8) setdest 615.82 119.47 3.98"
$ns_ at 0.00 "$node_(9) setdest 43.77 348.95 9.06"
$ns_ at 0.00 "$node_(10) setdest 966.04 387.84 4.69"
$ns_ at 0.00 "$node_(11) setdest 818.11 147.41 2.72"
$ns_ at 0.00 "$node_(12) setdest 10.39 23.35 2.53"
$ns_ at 0.00 "$node_(13) setdest 291.04 49.45 9.84"
$ns_ at 0.00 "$node_(14) setdest 677.15 75.67 1.37"
$ns_ at 0.00 "$node_(15) setdest 997.64 62.01 5.76"
$ns_ at 0.00 "$node_(16) setdest 411.21 19.40 4.79"
$ns_ at 0.00 "$node_(17) setdest 232.24 434.99 2.28"
$ns_ at 0.00 "$node_(18) setdest 565.78 495.29 4.63"
$ns_ at 0.00 "$node_(19) setdest 93.82 106.25 8.86"
$ns_ at 24.81 "$node_(9) setdest 954.78 367.70 9.64"
$ns_ at 30.53 "$node_(16) setdest 249.34 444.76 8.48"
$ns_ at 50.47 "$node_(6) setdest 343.50 498.64 2.76"
$ns_ at 56.90 "$node_(13) setdest 424.53 104.75 1.53"
$ns_ at 57.13 "$node_(4) setdest 572.79 441.28 8.63"
$ns_ at 57.99 "$node_(7) setdest 747.20 161.01 6.03"
$ns_ at 77.08 "$node_(3) setdest 178.61 237.32 1.80"
$ns_ at 80.17 "$node_(19) setdest 899.86 462.36 4.03"
$ns_ at 80.57 "$node_(11) setdest 444.70 69.08 4.43"
$ns_ at 82.29 "$node_(7) setdest 904.41 51.39 1.55"
$ns_ at 86.11 "$node_(2) setdest 627.35 366.22 8.69"
$ns_ at 89.21 "$node_(16) setdest 499.08 16.79 3.29"
$ns_ at 93.56 "$node_(15) setdest 774.02 205.25 9.89"
$ns_ at 95.01 "$node_(1) setdest 107.08 107.99 9.35"
$ns_ at 95.90 "$node_(4) setdest 508.86 207.56 6.39"
$ns_ at 106.29 "$node_(0) setdest 402.19 459.06 8.20"
$ns_ at 116.20 "$node_(18) setdest 901.05 327.33 8.12"
