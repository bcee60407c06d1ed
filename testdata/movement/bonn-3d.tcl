$node_(0) set X_ 10.0
$node_(0) set Y_ 20.0
$node_(0) set Z_ 5.0
$ns_ at 0.0 "$node_(0) setdest 40.0 20.0 45.0 5.0"
$ns_ at 10.0 "$node_(0) setdest 40.0 100.0 105.0 2.0"
