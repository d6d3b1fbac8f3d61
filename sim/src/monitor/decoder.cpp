#include "monitor/decoder.hpp"

#include <fmt/core.h>

namespace bqemu {

std::string to_string(const Transfer& transfer) {
  return fmt::format("at {}: {}", to_string(transfer.start), transfer.text);
}

std::string counted(std::uint64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

namespace monitor {
namespace {

// Under two clocks at 12 MHz, which the RTL filters out.
constexpr std::chrono::nanoseconds kLongestSpike{150};

}  // namespace

void Decoder::take(const Pulse& pulse) {
  idle_until(pulse.fall);
  if (pulse.width() > kLongestSpike) {
    decode(pulse);
  } else if (!pulse.cut) {
    warnings_.add("glitch", pulse.fall,
                  "a spike on the line, which a real part may take for a bit");
  }
  idle_until(pulse.rise);
}

void Decoder::emit(const Symbol& symbol) const {
  if (on_symbol) on_symbol(symbol);
}

void Decoder::end_transfer() {
  if (!transfer_) return;
  if (on_transfer) on_transfer(*transfer_);
  last_text_ = std::move(transfer_->text);
  transfer_.reset();
}

std::unique_ptr<Decoder> make_decoder(const ChipType& type) {
  return type.bus == Bus::Hdq ? make_hdq_decoder(type) : make_sdq_decoder(type);
}

}  // namespace monitor
}  // namespace bqemu
