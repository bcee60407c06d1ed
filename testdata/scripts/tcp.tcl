# TCP in each of its spellings.
source [file join [file dirname [info script]] parts wireless.tcl]
Agent/TCP set packetSize_ 512
wireless 4 AODV
set first [$ns create-connection TCP $node_(0) TCPSink $node_(1) 0]
$first set window_ 4
set ftp [$first attach-app FTP]
$ns at 1 "$ftp produce 5"
foreach variant {Reno Newreno} sinkClass {TCPSink/DelAck TCPSink} from {1 2} {
    set tcp [new Agent/TCP/$variant]
    set acker [new Agent/$sinkClass]
    $ns attach-agent $node_($from) $tcp
    $ns attach-agent $node_(3) $acker
    $ns connect $tcp $acker
    set ftp [new Application/FTP]
    $ftp attach-agent $tcp
    $ns at 2 "$ftp start"
    $ns at 2.2 "$ftp stop"
}
$ns at 3 "[cbr 3 0] start"
$ns at 5 finish
$ns run
