#
# nodes: 3, speed type: 1, min speed: 1.00, max speed: 20.00
# avg speed: 5.98, pause type: 1, pause: 2.00, max x: 500.00, max y: 300.00
#
$node_(0) set X_ 376.106437349259
$node_(0) set Y_ 118.180971704806
$node_(0) set Z_ 0.000000000000
$node_(1) set X_ 123.248250255276
$node_(1) set Y_ 188.823977619267
$node_(1) set Z_ 0.000000000000
$node_(2) set X_ 459.621888376156
$node_(2) set Y_ 24.962177079202
$node_(2) set Z_ 0.000000000000
$ns_ at 0.000000000000 "$node_(0) setdest 291.234253574331 43.585241391726 3.203928869082"
$ns_ at 0.000000000000 "$node_(1) setdest 485.713520210332 128.730180458137 2.148729218621"
$god_ set-dist 0 1 16777215
$god_ set-dist 0 2 1
$god_ set-dist 1 2 16777215
$ns_ at 2.000000000000 "$node_(2) setdest 212.908136957533 170.799973613209 14.240267060924"
$ns_ at 3.275160446950 "$god_ set-dist 0 1 1"
$ns_ at 3.275160446950 "$god_ set-dist 1 2 2"
$ns_ at 9.386532423138 "$god_ set-dist 1 2 1"
$ns_ at 22.125632314936 "$node_(2) setdest 212.908136957533 170.799973613209 0.000000000000"
$ns_ at 24.125632314936 "$node_(2) setdest 18.937893197658 126.228962176392 1.899567130979"
#
# Destination Unreachables: 2
#
# Route Changes: 3
#
# Link Changes: 2
#
# Node | Route Changes | Link Changes
#    0 |             1 |            1
#    1 |             3 |            2
#    2 |             2 |            1
#
