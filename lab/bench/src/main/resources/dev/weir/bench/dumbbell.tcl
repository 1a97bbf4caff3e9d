# The dumbbell of dumbbell.yaml for ns-2. Runs for the seconds given, and prints the packets delivered.
remove-all-packet-headers
add-packet-header IP TCP Flags
Agent/TCP set packetSize_ 1460
Agent/TCP set window_ 10000
Agent/TCP set windowInit_ 10
Agent/TCP set minrto_ 0.005
Agent/TCP set tcpTick_ 0.000001

set ns [new Simulator]
set switch [$ns node]
set receiver [$ns node]
$ns duplex-link $switch $receiver 10Gb 21us DropTail
$ns queue-limit $switch $receiver 128
for {set i 0} {$i < 16} {incr i} {
    set sender [$ns node]
    $ns duplex-link $sender $switch 10Gb 21us DropTail
    $ns queue-limit $sender $switch 10000
    set tcp [new Agent/TCP/Sack1]
    set sink($i) [new Agent/TCPSink/Sack1]
    $ns attach-agent $sender $tcp
    $ns attach-agent $receiver $sink($i)
    $ns connect $tcp $sink($i)
    $ns at [expr {$i * 0.00001}] "[$tcp attach-app FTP] start"
    set source($i) $tcp
}
proc finish {} {
    global source
    set packets 0
    foreach i [array names source] { incr packets [$source($i) set ack_] }
    puts $packets
    exit 0
}
$ns at [lindex $argv 0] finish
$ns run
