$node_(0) set X_ 10.0
$node_(0) set Y_ 20.0
$ns_ at 0.0 "$node_(0) setdest 40.0 60.0 5.0 0.0"
$ns_ at 10.0 "$node_(0) setdest 140.0 60.0 1.5 2.0"
