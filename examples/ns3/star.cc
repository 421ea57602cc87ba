// An IEEE 802.15.4 star: sensors on a circle send readings at Poisson times to a
// sink at its centre, with unslotted CSMA/CA and no acknowledgements. The program
// writes one row to stats.csv. ns-3 itself reads --RngRun, which selects the random streams.
//
// Written for ns-3.37:
//   g++ -std=c++17 -o star star.cc -lns3-core -lns3-network -lns3-mobility -lns3-lr-wpan

#include <ns3/boolean.h>
#include <ns3/command-line.h>
#include <ns3/constant-position-mobility-model.h>
#include <ns3/lr-wpan-helper.h>
#include <ns3/lr-wpan-net-device.h>
#include <ns3/random-variable-stream.h>
#include <ns3/simulator.h>

#include <cmath>
#include <cstdio>
#include <map>

using namespace ns3;

namespace {

constexpr uint32_t payloadBytes = 50;
constexpr double radiusMetres = 10;

struct Star {
  double rate = 1;     // readings from each sensor in a second
  double seconds = 20; // for which they are sent
  Address sink;
  Ptr<ExponentialRandomVariable> gaps;

  std::map<uint64_t, Time> underWay; // when each packet was sent, by its id
  int sent = 0, delivered = 0;
  Time totalDelay;

  void ScheduleReading(Ptr<NetDevice> sensor) {
    Time gap = Seconds(gaps->GetValue(1 / rate, 0));
    if (Simulator::Now() + gap < Seconds(seconds)) {
      Simulator::Schedule(gap, &Star::Send, this, sensor);
    }
  }

  void Send(Ptr<NetDevice> sensor) {
    auto packet = Create<Packet>(payloadBytes);
    underWay[packet->GetUid()] = Simulator::Now();
    sent++;
    sensor->Send(packet, sink, 0);
    ScheduleReading(sensor);
  }

  bool Receive(Ptr<NetDevice>, Ptr<const Packet> packet, uint16_t, const Address&) {
    auto entry = underWay.find(packet->GetUid());
    if (entry != underWay.end()) {
      delivered++;
      totalDelay += Simulator::Now() - entry->second;
      underWay.erase(entry);
    }
    return true;
  }
};

void Place(Ptr<LrWpanNetDevice> device, Vector position) {
  auto place = CreateObject<ConstantPositionMobilityModel>();
  place->SetPosition(position);
  device->GetPhy()->SetMobility(place);
}

} // namespace

int main(int argc, char* argv[]) {
  Star star;
  uint32_t sensors = 5;
  CommandLine options;
  options.AddValue("sensors", "the number of sensors", sensors);
  options.AddValue("rate", "readings from each sensor in a second", star.rate);
  options.AddValue("seconds", "simulated time", star.seconds);
  options.Parse(argc, argv);
  if (sensors < 1 || !(star.rate > 0) || !(star.seconds > 0)) {
    std::fputs("sensors, rate and seconds must be positive\n", stderr);
    return 2;
  }

  NodeContainer nodes;
  nodes.Create(1 + sensors);
  LrWpanHelper radios;
  NetDeviceContainer devices = radios.Install(nodes);
  star.gaps = CreateObject<ExponentialRandomVariable>();
  for (uint32_t i = 0; i <= sensors; i++) {
    auto device = DynamicCast<LrWpanNetDevice>(devices.Get(i));
    device->SetAddress(Mac16Address::Allocate());
    device->SetAttribute("UseAcks", BooleanValue(false));
    if (i == 0) {
      Place(device, Vector(0, 0, 0));
      star.sink = device->GetMac()->GetShortAddress();
      device->SetReceiveCallback(MakeCallback(&Star::Receive, &star));
    } else {
      double angle = 2 * M_PI * i / sensors;
      Place(device, Vector(radiusMetres * std::cos(angle), radiusMetres * std::sin(angle), 0));
      star.ScheduleReading(device);
    }
  }
  Simulator::Run(); // until the last packet has arrived or is lost

  // Without packets these are NaN, which wsnlab reads as a missing value.
  std::FILE* stats = std::fopen("stats.csv", "w");
  if (stats == nullptr) {
    std::perror("stats.csv");
    return 1;
  }
  std::fprintf(stats, "sent,delivery,delay_ms\n%d,%.17g,%.17g\n", star.sent, double(star.delivered) / star.sent,
              1000 * star.totalDelay.GetSeconds() / star.delivered);
  Simulator::Destroy();
}
