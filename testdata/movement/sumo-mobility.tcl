$node_(0) set X_ 5.1
$node_(0) set Y_ -1.6
$node_(0) set Z_ 0
$ns_ at 21600.0 "$node_(0) setdest 5.1 -1.6 0.00"
$ns_ at 21601.0 "$node_(0) setdest 7.1 -1.6 2.00"
$node_(2) set X_ -40.0
$node_(2) set Y_ 0.0
$node_(2) set Z_ 0
$ns_ at 21601.0 "$node_(2) setdest -40.0 0.0 0.00"
$ns_ at 21602.0 "$node_(0) setdest 11.1 -1.6 4.00"
$ns_ at 21602.0 "$node_(2) setdest -37.0 0.0 3.00"
