#include "bqemu/monitor.hpp"
#include "sim/real/adapter.hpp"
#include "support/rig.hpp"

namespace bqemu::test {
namespace {

// Lets `before` bytes pass, and then loses one or turns it into the other bit.
Adapter::Fate mishap(int before, bool lost, Bus bus, bool& happened) {
  return [=, &happened](std::uint8_t byte) mutable -> std::optional<std::uint8_t> {
    if (before-- != 0) return byte;
    happened = true;
    if (lost) return std::nullopt;
    if (bus == Bus::Hdq) return byte == 0xFE ? 0xC0 : 0xFE;
    return byte == 0xFF ? 0x00 : 0xFF;
  };
}

std::uint16_t ram_start(const ChipType& type) {
  return type.bus == Bus::Hdq ? 0x00 : 0xE0;
}

TEST_CASE("a serial host reads each corner within the datasheet, however late its bytes come") {
  for (const ChipType* type : {&bq2019_type(), &bq2023_type()}) {
    for (const auto& [corner, latency] : {std::pair<Corner, Duration>{Corner::Fast, 0ms},
                                          {Corner::Typical, 16ms},
                                          {Corner::Slow, 400ms}}) {
      ChipConfig config(*type);
      config.corner = corner;
      Desk desk(config);
      desk.adapter.latency = latency;
      Monitor monitor(desk.bench, *type);
      desk.open();
      desk.retries = 0;
      desk.driver->write(ram_start(*type), 0xA6);
      CHECK(desk.driver->read(ram_start(*type)) == 0xA6);
      CHECK(desk.driver->read("CLR") == 0x60);
      CHECK(desk.retries == 0);
      for (const Warning& warning : monitor.final_warnings()) FAIL_CHECK(to_string(warning));
    }
  }
}

TEST_CASE("no lost or wrong byte makes a write go astray") {
  for (const ChipType* type : {&bq2019_type(), &bq2023_type()}) {
    Desk desk{ChipConfig(*type)};
    desk.open();
    Bytes ram = desk.bench.chip().state().ram;
    int cases = 0;
    for (const bool lost : {true, false}) {
      for (Adapter::Fate* way : {&desk.adapter.outward, &desk.adapter.inward}) {
        bool happened = true;
        for (int before = 0; std::exchange(happened, false); ++before, ++cases) {
          CAPTURE(type->name, lost, before);
          *way = mishap(before, lost, type->bus, happened);
          desk.driver->write(ram_start(*type) + 5, ram[5] += 37);
          desk.bench.wait(1ms);
          REQUIRE(desk.bench.chip().state().ram == ram);
        }
        *way = {};
      }
    }
    CHECK(cases > 4 * 17);
    CHECK(desk.driver->read("MODE") % 16 == 0x0E);
    CHECK(desk.bench.chip().flash() == Bytes(type->flash_bytes, 0xFF));
  }
}

TEST_CASE("no lost byte makes a read wrong") {
  for (const ChipType* type : {&bq2019_type(), &bq2023_type()}) {
    const ChipConfig config = patterned(*type, 64);
    Desk desk(config);
    desk.open();
    for (Adapter::Fate* way : {&desk.adapter.outward, &desk.adapter.inward}) {
      bool happened = true;
      for (int before = 0; std::exchange(happened, false); ++before) {
        *way = mishap(before, true, type->bus, happened);
        desk.retries = 0;
        REQUIRE(desk.driver->read(0x3F) == config.flash[0x3F]);
        REQUIRE(desk.retries == (happened ? 1 : 0));
      }
      *way = {};
    }
  }
}

TEST_CASE("a raw HDQ bit counts only once the whole answer has come") {
  Desk desk{ChipConfig(bq2019_type())};
  desk.open();
  bool happened = false;
  desk.adapter.inward = mishap(8, true, Bus::Hdq, happened);
  desk.host->send(0x63);
  CHECK(mentions(error_of([&] { desk.host->receive_bit(); }), "only 7 of the answer's 8 bits"));

  auto& host = dynamic_cast<HdqHost&>(*desk.host);
  host.send_break();
  host.send(0x63);  // and its answer is left unread
  host.send(0x64);
  CHECK(host.receive() == 0x0E);
  CHECK(!host.listen());
}

TEST_CASE("a serial host names what is wrong with the wiring") {
  for (const ChipType* type : {&bq2019_type(), &bq2023_type()}) {
    const auto trouble = [&](const std::function<void(Desk&)>& spoil) {
      Desk desk{ChipConfig(*type)};
      spoil(desk);
      return error_of([&] {
        desk.open();
        find_parts(*type, *desk.host);
      });
    };
    CAPTURE(type->name);
    CHECK(trouble([](Desk&) {}) == "no error");
    CHECK(mentions(trouble([](Desk& desk) {
                     desk.adapter.inward = [](std::uint8_t) { return std::nullopt; };
                   }),
                   "the loopback is missing"));
    CHECK(mentions(trouble([](Desk& desk) { desk.bench.set(WireFaults{.rise_time = 45us}); }),
                   "pull-up is missing"));
    CHECK(
        mentions(trouble([](Desk& desk) { desk.adapter.inward = [](std::uint8_t) { return 0; }; }),
                 "pull-up is missing"));
    CHECK(mentions(trouble([](Desk& desk) { desk.bench.set(WireFaults{.unplugged = true}); }),
                   "the pack is silent"));
  }
}

}  // namespace
}  // namespace bqemu::test
