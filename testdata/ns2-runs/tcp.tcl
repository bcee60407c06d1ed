# A chain of four whose last node leaves and comes back, with a connection each way.
$node_(0) set X_ 100
$node_(0) set Y_ 100
$node_(1) set X_ 291
$node_(1) set Y_ 31
$node_(2) set X_ 484
$node_(2) set Y_ 149
$node_(3) set X_ 679
$node_(3) set Y_ 163
$ns_ at 4 "$node_(3) setdest 900 163 40"
$ns_ at 9 "$node_(3) setdest 660 163 60"
set tcp_(0) [$ns_ create-connection TCP $node_(0) TCPSink $node_(3) 0]
set app_(0) [new Application/FTP]
$app_(0) attach-agent $tcp_(0)
$ns_ at 1.0173 "$app_(0) start"
set tcp_(1) [$ns_ create-connection TCP $node_(2) TCPSink $node_(0) 0]
set app_(1) [new Application/FTP]
$app_(1) attach-agent $tcp_(1)
$ns_ at 2.5219 "$app_(1) start"
$ns_ at 8.3 "$app_(1) stop"
