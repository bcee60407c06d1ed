$ns_ at 21600.0 "$g(0) start"; # SUMO-ID: veh0
$ns_ at 21603.0 "$g(0) stop"; # SUMO-ID: veh0
$ns_ at 21601.0 "$g(2) start"; # SUMO-ID: flow1.3
$ns_ at 21603.0 "$g(2) stop"; # SUMO-ID: flow1.3
