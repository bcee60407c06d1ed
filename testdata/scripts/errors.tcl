# An error model on every node.
source [file join [file dirname [info script]] parts wireless.tcl]
proc lossy {} {
    set model [new ErrorModel]
    $model unit packet
    $model set rate_ 0.05
    $model ranvar [new RandomVariable/Uniform]
    return $model
}
wireless 2 AODV -IncomingErrProc lossy -wiredRouting OFF
$ns at 1 "[cbr 0 1] start"
$ns at 4 finish
$ns run
