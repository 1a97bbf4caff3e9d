// The dumbbell of dumbbell.yaml for ns-3. Runs for the seconds given, and prints the packets delivered.
#include <iostream>

#include "ns3/bulk-send-helper.h"
#include "ns3/core-module.h"
#include "ns3/internet-module.h"
#include "ns3/packet-sink-helper.h"
#include "ns3/packet-sink.h"
#include "ns3/point-to-point-module.h"
#include "ns3/traffic-control-helper.h"

using namespace ns3;

int main(int, char** argv) {
  const int senders = 16;
  const int segment = 1460;
  Config::SetDefault("ns3::TcpL4Protocol::SocketType", StringValue("ns3::TcpLinuxReno"));
  Config::SetDefault("ns3::TcpSocket::SegmentSize", UintegerValue(segment));
  Config::SetDefault("ns3::TcpSocket::DelAckCount", UintegerValue(1));
  Config::SetDefault("ns3::TcpSocketBase::Timestamp", BooleanValue(false));
  Config::SetDefault("ns3::TcpSocketBase::MinRto", StringValue("5ms"));

  NodeContainer hosts(senders + 1), hub(1);
  InternetStackHelper().InstallAll();
  PointToPointHelper link;
  link.SetDeviceAttribute("DataRate", StringValue("10Gbps"));
  link.SetChannelAttribute("Delay", StringValue("21us"));
  link.SetQueue("ns3::DropTailQueue", "MaxSize", StringValue("128p"));
  Ipv4AddressHelper addresses("10.0.0.0", "255.255.255.0");
  Ipv4Address last;
  for (int i = 0; i <= senders; i++) {
    NetDeviceContainer ends = link.Install(hosts.Get(i), hub.Get(0));
    last = addresses.Assign(ends).GetAddress(0);
    TrafficControlHelper().Uninstall(ends);
    addresses.NewNetwork();
  }
  Ipv4GlobalRoutingHelper::PopulateRoutingTables();

  InetSocketAddress target(last, 5000);
  auto sink = PacketSinkHelper("ns3::TcpSocketFactory", target).Install(hosts.Get(senders));
  BulkSendHelper bulk("ns3::TcpSocketFactory", target);
  bulk.SetAttribute("SendSize", UintegerValue(segment));
  for (int i = 0; i < senders; i++) {
    bulk.Install(hosts.Get(i)).Start(MicroSeconds(10 * i));
  }
  Simulator::Stop(Seconds(std::stod(argv[1])));
  Simulator::Run();
  std::cout << DynamicCast<PacketSink>(sink.Get(0))->GetTotalRx() / segment << "\n";
}
