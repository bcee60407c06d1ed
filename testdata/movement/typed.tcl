$ns_ at 20 "$alice setdest 100 50 10"
$ns_ at 5 "$alice setdest 100 100 10"
$ns_ at 5 "$alice setdest 100 100 10"
$alice set X_ 0
$alice set Y_ 100
$alice random-motion 0
$node_(veh10) set X_ -30
$node_(veh10) set Y_ 40
$node_(veh2) set X_ 200
$node_(veh2) set Y_ 10
$ns_ at 2 "$node_(veh2) setdest 200 110 4"
$node_(7) set X_ 70
$node_(7) set Y_ 70
$node_(flow1.3) set X_ 13
$node_(flow1.3) set Y_ 31
