#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "bqemu/chip.hpp"

namespace bqemu {

inline constexpr Duration kGaugeTick{9'765'625};

/// The timebase's pulses on one clock. A gauge tick always comes with a microsecond tick.
struct Ticks {
  bool us = false;
  bool gauge = false;
};

/// The next clock on which a model's state can change, if its inputs do not. Later is sooner.
enum class Need : std::uint8_t { GaugeTick, Microsecond, Clock };

struct Response {
  bool pulls_low = false;
  Need need = Need::Clock;
};

/// A signal for the waveform.
struct Probe {
  std::string group;  ///< its heading in the GTKWave view
  std::string name;
  int bits = 1;  ///< 0 for a real number, which is read() times `scale`
  std::function<std::int64_t()> read;
  std::function<std::string(std::int64_t)> words = {};  ///< when set, shown in place of the number
  double scale = 1;
  bool hex = false;
};

/// How long the bq2019's injected erratum lasts.
enum class Erratum { OneRead, UntilFlashCommand };

/// Clocked logic on the wire. A new model has just left reset, with the default Environment.
class Model {
 public:
  virtual ~Model() = default;

  /// One rising clock edge, with `dq` the level of the wire before it.
  virtual Response clock(Ticks ticks, bool dq) = 0;

  /// Sets the inputs for later clocks.
  virtual void apply(const Environment& environment) = 0;

  /// An output named in ChipType::pins. An open-drain pin is false while it pulls low.
  virtual bool pin(std::string_view name) const;

  virtual FlashImage flash() const { return {}; }

  /// The probes stay valid as long as the model.
  virtual std::vector<Probe> probes() const { return {}; }

  /// Throws InputError if there is no probe of this name.
  Probe probe(std::string_view name) const;

  /// Throws InputError for any chip but the bq2019.
  virtual void inject(Erratum erratum);
};

}  // namespace bqemu
