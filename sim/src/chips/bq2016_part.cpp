// How a bq2016 is dumped and questioned over its bus.

#include <fmt/format.h>

#include "bqemu/bq2016.hpp"
#include "chips/part_profile.hpp"
#include "model/port_codes.hpp"

namespace bqemu {
namespace bq2016_part {
namespace {

constexpr int kMcv = 0x20, kCi = 0x10, kEdv = 0x02, kBrp = 0x40;
constexpr int kMcvMillivolts = 1000, kMostSbMillivolts = 1250;

void dump(Dumper& dumper) {
  ChipConfig& pack = dumper.dump.pack;
  pack.vpfc = level_of(dumper.read("VPFC"), 16);
  pack.prog = level_of(dumper.read("VPROG"), 6);
  dumper.state.temperature = celsius(static_cast<double>(dumper.read("TEMP")));

  const auto value = [&](const char* name) {
    return static_cast<double>(dumper.state.chip.values.at(name));
  };
  const auto flag = [&](int bit) {
    return yes_or_no((dumper.state.chip.values.at("FLAGS1") & bit) != 0);
  };
  const double step = dynamic_cast<Bq2016&>(dumper.driver()).volt_hours_per_step();
  dumper.charge_fact("remaining", value("NAC") * step);
  dumper.charge_fact("learned_capacity", value("LMD") * step);
  dumper.charge_fact("programmed_capacity", value("PFC") * step);
  if (value("LMD") > 0) dumper.fact("state_of_charge", 100 * value("NAC") / value("LMD"), "%");
  dumper.fact("full_charges", 16 * value("FULCNT"));
  dumper.fact("charges_since_learning", value("CPI"));
  dumper.fact("capacity_inaccurate", flag(kCi));
  dumper.fact("empty", flag(kEdv));
  dumper.fact("was_reset", flag(kBrp));
  dumper.fact("sb", static_cast<double>(dumper.read("VSB")), "mV");
  dumper.fact("sense", static_cast<double>(dumper.read("VSR")), "mV");
  dumper.fact("vpfc", pack.vpfc);
  dumper.fact("prog", pack.prog);
  dumper.dump.unseen = {
      "the lower 8 bits of NAC, LMD and DCR, and up to 15 full charges: the file has 0",
      "the VFC's trim and any charge under way: the file has neither",
      "the divider at SB and the cells: the file has no cell"};
}

std::string ask_unused(Examinee& part) {
  std::vector<Examinee::Bits> places;
  for (std::uint16_t address = 0; address < 0x80; ++address) {
    if (part.part().type->register_at(address) == nullptr) places.push_back({address});
  }
  return bits_that_are_set(part, places);
}

std::string ask_reserved(Examinee& part) {
  return bits_that_are_set(part, {part.bits("FLAGS1", 0x04), part.bits("FLAGS2", 0x8E),
                                  part.bits("FLAGS3", 0xF1), part.bits("OCTL", 0xC0)});
}

std::string ask_nac(Examinee& part) {
  const std::int64_t nac = part.driver().read("NAC");
  return yes_or_no(nac <= part.driver().read("LMD"));
}

std::string ask_mcv(Examinee& part) {
  const bool mcv = (part.driver().read("FLAGS1") & kMcv) != 0;
  return yes_or_no(mcv == (part.driver().read("VSB") > kMcvMillivolts));
}

std::string ask_sb_limit(Examinee& part) {
  return yes_or_no(part.driver().read("VSB") <= kMostSbMillivolts);
}

std::string ask_read_only(Examinee& part) {
  return bits_that_take_a_write(part, {part.bits("CPI", 0x80)});
}

std::string ask_pfc(Examinee& part) {
  const std::uint8_t lmd = part.remember(part.bits("LMD", 0xFF));
  if (!part.takes_inverse(part.bits("PFC", 0x01))) return "PFC ignores the write";
  return yes_or_no(part.driver().read("LMD") == lmd);
}

}  // namespace
}  // namespace bq2016_part

const PartProfile& bq2016_profile() {
  namespace own = bq2016_part;
  static const PartProfile profile{
      .moving = {"FLAGS1", "FLAGS2", "FLAGS3", "TEMP", "NAC", "DCR", "VSB", "VSR", "TEMPV"},
      .steady = "PFC",
      .dump = own::dump,
      .questions = joined<Question>(
          {hdq_questions(),
           {{"unused-read-0", "What do the unused addresses read?", Question::kReads,
             own::ask_unused},
            {"reserved-read-0", "What do the reserved bits read?", Question::kReads,
             own::ask_reserved},
            {"nac-within-lmd", "Is NAC at most LMD now?", Question::kReads, own::ask_nac},
            {"mcv-not-latched", "Does MCV agree with the present VSB?", Question::kReads,
             own::ask_mcv},
            {"vsb-limit", "Is VSB at most 1250 mV now?", Question::kReads, own::ask_sb_limit},
            {"read-only-ignores-writes", "What does a write to CPI do?", Question::kWrites,
             own::ask_read_only},
            {"pfc-leaves-lmd", "Does LMD stay as it is when PFC is written?", Question::kWrites,
             own::ask_pfc}}})};
  return profile;
}

}  // namespace bqemu
