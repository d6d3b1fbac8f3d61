#pragma once

// What a host can learn of a part through its bus alone, so of a real one too.

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "bqemu/chip.hpp"
#include "bqemu/sdq_host.hpp"

namespace bqemu {

/// A chip on a host's wire.
struct Part {
  const ChipType* type = nullptr;
  Host* host = nullptr;
  std::optional<RomId> rom{};  ///< on SDQ
};

/// Every chip on the wire. Throws BusError if there is none.
std::vector<Part> find_parts(const ChipType& type, Host& host);

/// The registers that change without a write, such as the counters and the temperature.
std::vector<Register> moving_registers(const ChipType& type);

/// Something that a person wants to know of a pack.
struct PackFact {
  std::string name;
  std::variant<double, std::string> value;
  std::string unit{};
};

struct Dump {
  ChipConfig pack;  ///< for save_pack()
  std::vector<PackFact> facts{};
  std::vector<std::string> unseen{};    ///< what the bus cannot show, and what the pack has for it
  std::vector<std::string> warnings{};  ///< about these readings
};

/// Only reads, and until two readings agree. With `rsense` the facts are in mAh, not mVh.
Dump dump_part(const Part& part, const std::optional<Resistance>& rsense = std::nullopt);

enum class Verdict { Same, Differs, Skipped };

/// "same", "differs" or "skipped"
std::string to_string(Verdict verdict);

/// What a part and the RTL say to the question about one judgement call.
struct Comparison {
  std::string id;  ///< the call's name on the chip's page
  std::string question;
  std::string part, rtl;  ///< for a skipped one, `part` says why
  Verdict verdict = Verdict::Skipped;
};

struct CompareOptions {
  bool allow_writes = false;  ///< each is undone before the next question, after an error too

  /// Hears of each result. It may throw, as the part is then as it was.
  std::function<void(const Comparison&)> report{};

  std::vector<std::string> only{};  ///< the ids to ask; all if there are none
};

/// The ids, in the order in which they are asked.
std::vector<std::string> question_ids(const ChipType& type);

/// Throws BusError if the wire fails, and names any byte that it could not put back.
std::vector<Comparison> compare_part(const Part& part, const CompareOptions& options = {});

}  // namespace bqemu
