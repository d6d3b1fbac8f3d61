// Warns of writes that a chip ignores.

#include <fmt/format.h>

#include "monitor/rules/new_bytes.hpp"
#include "monitor/rules/rule.hpp"

namespace bqemu::monitor {
namespace {

// What to do in place of the write; empty if the chip takes it, or the decoder warns of it.
std::string_view remedy(Access access) {
  switch (access) {
    case Access::ReadOnly: return "check the address";
    case Access::Counter: return "clear a counter with its bit in CLR";
    case Access::FlashByFcmd: return "program flash through FPA, FPD and FCMD";
    case Access::ReadWrite:
    case Access::Reserved: break;
  }
  return "";
}

class ReadOnly final : public DriverRule {
 public:
  ReadOnly(const ChipType& type, Advise advise) : type_(type), advise_(std::move(advise)) {}

  void see(const Transfer& transfer) override {
    if (transfer.kind != Transfer::Kind::Write || !transfer.address) return;
    for (std::size_t i = new_bytes_.take(transfer); i < transfer.data.size(); ++i) {
      check(transfer.start, static_cast<std::uint16_t>(*transfer.address + i));
    }
  }

 private:
  void check(Duration time, std::uint16_t address) const {
    const Access access = type_.access_at(address);
    if (remedy(access).empty()) return;
    // Neighbours with the same rights get one warning.
    std::uint16_t first = address;
    while (first > 0 && type_.access_at(static_cast<std::uint16_t>(first - 1)) == access) --first;
    advise_({.kind = kind::kReadOnly,
             .time = time,
             .text = fmt::format("the host writes {}, which is read-only: {}",
                                 type_.name_of(address), remedy(access)),
             .address = first});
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
