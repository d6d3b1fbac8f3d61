// Warns of writes that a chip ignores.

#include <fmt/format.h>

#include <array>

#include "monitor/rules/new_bytes.hpp"
#include "monitor/rules/rule.hpp"

namespace bqemu::monitor {
namespace {

struct ReadOnlyRange {
  std::string_view chip;
  std::size_t first, last;
  std::string_view change = "check the address";
};

constexpr std::string_view kUseClr = "clear a counter with its bit in CLR";

constexpr std::array<ReadOnlyRange, 11> kReadOnlyRanges{{
    {"bq2019", 0x20, 0x5F, "program flash through FPA, FPD and FCMD"},
    {"bq2019", 0x60, 0x61},
    {"bq2019", 0x65, 0x6E, kUseClr},
    {"bq2019", 0x78, 0x7F},
    {"bq2023", 0x102, 0x103},
    {"bq2023", 0x106, 0x10F, kUseClr},
    {"bq2016", 0x01, 0x02},
    {"bq2016", 0x06, 0x09},
    {"bq2016", 0x10, 0x15},
    {"bq2016", 0x18, 0x18},
    {"bq2016", 0x4C, 0x4C},
}};

class ReadOnly final : public DriverRule {
 public:
  ReadOnly(const ChipType& type, Advise advise) : type_(type), advise_(std::move(advise)) {}

  void see(const Transfer& transfer) override {
    if (transfer.kind != Transfer::Kind::Write || !transfer.address) return;
    for (std::size_t i = new_bytes_.take(transfer); i < transfer.data.size(); ++i) {
      check(transfer.start, *transfer.address + i);
    }
  }

 private:
  void check(Duration time, std::size_t address) const {
    for (const ReadOnlyRange& range : kReadOnlyRanges) {
      if (range.chip != type_.name || address < range.first || address > range.last) continue;
      advise_({fmt::format("read-only {}", range.first), "read-only", time,
               fmt::format("the host writes {}, which is read-only: {}",
                           type_.name_of(static_cast<std::uint16_t>(address)), range.change)});
    }
  }

  const ChipType& type_;
  Advise advise_;
  NewBytes new_bytes_;
};

}  // namespace

std::unique_ptr<DriverRule> make_read_only_rule(const ChipType& type, Advise advise) {
  return std::make_unique<ReadOnly>(type, std::move(advise));
}

}  // namespace bqemu::monitor
