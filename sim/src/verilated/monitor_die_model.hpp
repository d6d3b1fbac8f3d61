#pragma once

#include <algorithm>

#include "bqemu/error.hpp"
#include "verilated/die_model.hpp"
#include "verilated/flash_cells.hpp"

namespace bqemu {

/// A die with the five counters, a page of RAM, and flash.
template <typename Die>
class MonitorDieModel : public DieModel<Die> {
 public:
  Response clock(Ticks ticks, bool dq) override {
    const Response response = DieModel<Die>::clock(ticks, dq);
    if (response.need == Need::Clock) cells_.follow();
    return response;
  }

  std::int64_t repeat_tick(std::int64_t most, std::span<const Voltage> means) final {
    const std::int64_t count = DieModel<Die>::repeat_tick(most, means);
    cells_.follow();
    return count;
  }

  FlashImage flash() const final { return cells_.bytes(this->type_.flash_bytes); }
  void tear_flash(std::optional<unsigned> seed) final { cells_.tear_with(seed); }

  void preset(std::string_view counter, std::uint16_t value) final {
    const Register& reg = this->type_.find_register(counter);
    if (reg.access != Access::Counter || reg.bits != 16) {
      throw InputError(quote(counter) + " is not a counter: use DCR, CCR, SCR, DTC or CTC");
    }
    DieModel<Die>::restore({{{std::string(reg.name), value}}});
  }

  ChipState state() const final { return {DieModel<Die>::state().values, ram(), cells_.erases}; }

  void restore(const ChipState& state) override {
    if (state.ram.size() > this->type_.ram_bytes || state.erases.size() > cells_.erases.size()) {
      throw InputError("this state has more RAM or flash than the chip");
    }
    DieModel<Die>::restore(state);
    this->die_.write_memory(kRam, 0, state.ram);
    std::ranges::copy(state.erases, cells_.erases.begin());
  }

 protected:
  MonitorDieModel(const ChipConfig& config, std::string_view slave, RtlScope::Reader asked = {})
      : DieModel<Die>(config, slave),
        cells_(*this, this->die_ / "u_core.u_memory.u_flash", config.type->flash_pages,
               std::move(asked)) {}

  void apply_shared(const Environment& environment) {
    if (environment.supply != Supply::On && this->rtl_->rst_i == 0) cells_.lose_power();
    DieModel<Die>::apply_shared(environment);
  }

  Bytes ram() const { return this->die_.memory(kRam, this->type_.ram_bytes); }

 private:
  static constexpr std::string_view kRam = "u_core.u_memory.u_ram.bytes_q";

  FlashCells cells_;
};

}  // namespace bqemu
