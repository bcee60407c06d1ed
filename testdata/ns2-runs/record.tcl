# Records one row of runs.tsv on real ns-2.35, as an uncompressed trace:
#   ns record.tcl TRACE SCENARIO PROTOCOL SEED DURATION FORMAT [KEY=VALUE ...]
lassign $argv traceName scenario protocol seed duration format

array set given {
    energy.initial 0 energy.tx_power 0.66 energy.rx_power 0.395 energy.idle_power 0
    queue.length 50 radio.propagation two-ray mac.type 802.11
}
array set classVariable {
    mac.data_rate {Mac/802_11 dataRate_} mac.basic_rate {Mac/802_11 basicRate_}
    mac.rts_threshold {Mac/802_11 RTSThreshold_}
    radio.rx_threshold {Phy/WirelessPhy RXThresh_} radio.sense_threshold {Phy/WirelessPhy CSThresh_}
}
if {"mac.type=802.11ext" in $argv} {
    array set classVariable {
        mac.rts_threshold {Mac/802_11Ext RTSThreshold_} mac.slot_time {Mac/802_11Ext SlotTime_}
        mac.sifs {Mac/802_11Ext SIFS_} mac.header_time {Mac/802_11Ext HeaderDuration_}
        mac.symbol_time {Mac/802_11Ext SymbolDuration_} radio.header_time {Phy/WirelessPhyExt HeaderDuration_}
        radio.tx_power {Phy/WirelessPhyExt Pt_} radio.sense_threshold {Phy/WirelessPhyExt CSThresh_}
        radio.data_capture {Phy/WirelessPhyExt DataCaptureSwitch_}
        radio.preamble_capture_ratio {Phy/WirelessPhyExt SINR_PreambleCapture_}
        radio.data_capture_ratio {Phy/WirelessPhyExt SINR_DataCapture_}
        mac.short_retry_limit {Mac/802_11Ext ShortRetryLimit_}
        radio.monitor_threshold {Phy/WirelessPhyExt PowerMonitorThresh_}
        radio.nakagami_fading {Propagation/Nakagami use_nakagami_dist_}
    }
}
foreach pair [lrange $argv 6 end] {
    lassign [split $pair =] key value
    if {[info exists classVariable($key)]} {
        lassign $classVariable($key) class variable
        $class set $variable $value
    } elseif {[info exists given($key)]} {
        set given($key) $value
    } elseif {$key ne "dsr.scan_when_empty"} {
        error "no ns-2 equivalent is known for $key"
    }
}

set channel [open $scenario]
set nodeCount [regexp -all {set X_} [read $channel]]
close $channel

$defaultRNG seed $seed
set ns_ [new Simulator]
if {$format eq "new"} { $ns_ use-newtrace }
set traceFile [open [regsub {\.zst$} $traceName ""] w]
$ns_ trace-all $traceFile
set area [new Topography]
$area load_flatgrid 10000 10000
create-god $nodeCount

lassign [dict get {
    802.11 {Mac/802_11 Phy/WirelessPhy}
    802.11ext {Mac/802_11Ext Phy/WirelessPhyExt}
    802.15.4 {Mac/802_15_4 Phy/WirelessPhy/802_15_4}
} $given(mac.type)] mac phy
$ns_ node-config -adhocRouting [string map {DIRECT DumbAgent} [string toupper $protocol]] -topoInstance $area \
    -channel [new Channel/WirelessChannel] -phyType $phy -antType Antenna/OmniAntenna \
    -propType Propagation/[dict get {two-ray TwoRayGround free-space FreeSpace nakagami Nakagami} $given(radio.propagation)] \
    -macType $mac -llType LL -ifqLen $given(queue.length) \
    -ifqType [expr {$protocol eq "dsr" ? "CMUPriQueue" : "Queue/DropTail/PriQueue"}] \
    -agentTrace ON -routerTrace ON -macTrace ON
if {$given(energy.initial) > 0} {
    $ns_ node-config -energyModel EnergyModel -initialEnergy $given(energy.initial) \
        -txPower $given(energy.tx_power) -rxPower $given(energy.rx_power) -idlePower $given(energy.idle_power)
}
for {set id 0} {$id < $nodeCount} {incr id} {
    set node_($id) [$ns_ node]
    $node_($id) random-motion 0
}
source $scenario
$ns_ at $duration "$ns_ flush-trace; close $traceFile; exit"
$ns_ run
