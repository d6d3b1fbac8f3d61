#pragma once

#include <memory>
#include <utility>

#include "bqemu/board_virtual.hpp"
#include "bqemu/driver.hpp"
#include "bqemu/host.hpp"

namespace bqemu::test {

/// A virtual board with a PC on its control port and a host on its bus.
struct BoardRig {
  explicit BoardRig(std::unique_ptr<VirtualBoard> owned)
      : board(*owned), bench(std::move(owned), {board.clock_hz()}) {}

  /// With the RTL's own power-up settings.
  explicit BoardRig(const ChipType& chip, SpiFlash flash = SpiFlash())
      : BoardRig(
            std::make_unique<VirtualBoard>(make_board_logic(ChipConfig(chip)), std::move(flash))) {}

  void set(std::string_view name, std::string_view value) {
    BoardSettings settings = pc.settings();
    settings.set(pc.chip(), name, value);
    pc.set(settings);
  }

  template <typename ChipDriver>
  ChipDriver& as() {
    return dynamic_cast<ChipDriver&>(*gauge);
  }

  VirtualBoard& board;
  Bench bench;
  Board pc{board, std::chrono::milliseconds{20}};
  std::unique_ptr<Host> host = make_host(pc.chip().bus, bench);
  std::unique_ptr<Driver> gauge = pc.chip().make_driver(*host);
};

/// A different image for each `variant`.
inline FlashImage patterned_image(std::size_t size, int variant) {
  FlashImage image(size);
  for (std::size_t i = 0; i < size; ++i) image[i] = static_cast<std::uint8_t>(i * 7 + variant);
  return image;
}

}  // namespace bqemu::test
