// Time warp, every clock, and the synthesizable top with its own timebase are the same chip.

#include <Vbq2016.h>
#include <Vbq2019.h>
#include <Vbq2023.h>

#include "support/rig.hpp"
#include "support/timing.hpp"
#include "top_model.hpp"

namespace bqemu::test {
namespace {

template <typename Rtl>
void check_three_ways(const std::string& text, std::int64_t clock_hz) {
  const Script script = Script::parse(text);
  const auto edges = [&](std::unique_ptr<Model> model, bool warp) {
    Bench bench(std::move(model), {clock_hz, warp});
    Trace trace(bench, {});
    for (const Failure& failure : script.run(bench).failures) FAIL_CHECK(to_string(failure));
    return trace.events;
  };
  const ChipConfig config = script.chips().front();
  const auto warped = edges(config.type->make_model(config), true);
  CHECK(warped.size() > 500);
  CHECK((edges(config.type->make_model(config), false) == warped));
  CHECK((edges(std::make_unique<Top<Rtl>>(), false) == warped));
}

TEST_CASE("bq2019 with warp and without and on its real timebase agree to the clock") {
  check_three_ways<Vbq2019>(R"(chip bq2019 id=0123456789ABCDEF
    write FPA 0x20
    write FPD 0x5A
    write FCMD 0x0F
    power off
    power on
    set offset 3mV
    set temp -5C
    set sense -100mV
    wait 460ms
    set sense 0V
    write CLR 0x40
    pin STAT = 0
    read DCR = 4
    read TEMP = 268
    read 0x7F = 0xEF
    read 0x20 = 0x5A)",
                            7'372'800);
}

TEST_CASE("bq2023 with warp and without and on its real timebase agree to the clock") {
  check_three_ways<Vbq2023>(R"(chip bq2023
    search = 09010000000000
    write 0x1F 0x5A
    set temp -5C
    set sense 100mV
    wait 900ms
    set sense 0V
    power off backup
    power on
    write CLR 0x40
    pin STAT = 0
    set pdet 0
    pin STAT = 1
    read CCR = 8
    read CTC = 1
    read TEMP = 1072
    read 0x1F = 0x5A)",
                            4'000'000);
}

TEST_CASE("bq2016 with warp and without and on its real timebase agree to the clock") {
  check_three_ways<Vbq2016>(R"(chip bq2016 vpfc=5
    write NAC 44
    set temp -5C
    set sense -200mV
    wait 2010ms         # 0.11 mVh is 2.2 steps
    read NAC = 41
    read DCR = 2
    read VSR = -200
    read TEMP = -5
    read FLAGS2 = 0x51
    pin LED2 = 0
    pin LED3 = 1)",
                            4'000'000);
}

}  // namespace
}  // namespace bqemu::test
