#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <span>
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

/// The next clock on which a model's state can change, if its inputs do not. The members go
/// from the rarest kind of clock to the most frequent, so the greater need is the more urgent.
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

/// What a bench must know of a die to make its ticks and to average its sense voltage.
struct DieTraits {
  Voltage full_scale;
  Duration gauge_tick = kGaugeTick;
  bool fast_clock = false;  ///< false if every clock has to be a full evaluation
};

/// What a chip holds besides its flash. Whatever is left out is as after power-on.
struct ChipState {
  std::map<std::string, std::int64_t> values{};  ///< by the names in ChipType::state_fields
  Bytes ram{};
  std::vector<std::int64_t> erases{};  ///< of each flash page
};

/// Clocked logic on the wire. A new model has just left reset, with the default Environment.
class Model {
 public:
  virtual ~Model() = default;

  /// One rising clock edge, with `dq` the level of the wire before it.
  virtual Response clock(Ticks ticks, bool dq) = 0;

  /// For speed: gives the last clock, which was a tick, up to `most` more times. It stops after
  /// one that changes the response(), and returns how many it gave. A model need not give any.
  /// `means` is empty, or has what set_mean_sense() would be given before each of those ticks.
  virtual std::int64_t repeat_tick(std::int64_t /*most*/, std::span<const Voltage> /*means*/) {
    return 0;
  }
  virtual Response response() const { return {}; }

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

  /// Puts DCR, CCR, SCR, DTC or CTC at a value. Throws InputError for a chip without them.
  virtual void preset(std::string_view counter, std::uint16_t value);

  /// A die takes one sense level a gauge tick, so a bench gives it each tick's mean, just before
  /// that tick. Any other model gets each steady level as it is set, and of a changing load the
  /// mean of the coming second.
  virtual std::optional<DieTraits> die_traits() const { return std::nullopt; }
  virtual void set_mean_sense(Voltage /*mean*/) {}
  virtual void set_sb(Voltage /*sb*/) {}

  /// The rest looks inside the chip, and throws InputError for any model but a die.
  /// peek() gives what a read of the address would, but disturbs nothing.
  virtual std::uint8_t peek(std::uint16_t address) const;
  virtual bool asleep() const;
  virtual ChipState state() const;
  virtual void restore(const ChipState& state);

  /// With a seed, each power cut leaves the byte that is being programmed or erased half done.
  virtual void tear_flash(std::optional<unsigned> seed);

  /// Hears of what would harm a real part.
  std::function<void(std::string_view id, const std::string& text)> on_warning;
};

}  // namespace bqemu
