#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <utility>

#include "bqemu/serial_host.hpp"
#include "chips/part_profile.hpp"

namespace bqemu {
namespace {

constexpr int kMostAskings = 4;

// The part's own failure to answer is an answer, as long as it is still there afterwards.
std::string answer_of(const Part& part, const Question& question) {
  Examinee examinee(part);
  std::string answer;
  try {
    part.host->transfer([&] { answer = question.ask(examinee); });
  } catch (const BusError& error) {
    examinee.restore();
    if (dynamic_cast<const LinkError*>(&error) != nullptr) throw;
    examinee.driver().read(part_profile(*part.type).steady);
    return fmt::format("a failed transfer ({})", error.what());
  } catch (...) {
    examinee.restore();
    throw;
  }
  examinee.restore();
  return answer;
}

// Its flash is not blank, as the flash of a part in use is not.
std::string answer_of_rtl(const ChipType& type, const Question& question) {
  ChipConfig config(type);
  for (std::size_t at = 0; at < std::min<std::size_t>(type.flash_bytes, 64); ++at) {
    config.flash.push_back(static_cast<std::uint8_t>(at));
  }
  Bench bench(config);
  const std::unique_ptr<Host> host = make_host(type.bus, bench);
  return answer_of(find_parts(type, *host).front(), question);
}

// A difference counts only when the part says the same twice in a row.
std::string confirmed_answer(const Part& part, const Question& question, const std::string& rtl) {
  std::string answer = answer_of(part, question);
  for (int asking = 1; answer != rtl && asking < kMostAskings; ++asking) {
    if (const std::string last = std::exchange(answer, answer_of(part, question)); last == answer) {
      break;
    }
  }
  return answer;
}

}  // namespace

Examinee::Bits Examinee::bits(std::string_view name, std::uint8_t mask,
                              std::uint8_t as_zero) const {
  const Register& reg = part_.type->find_register(name);
  return {reg.address, mask, static_cast<std::uint8_t>(reg.reserved | as_zero)};
}

// What is written back must not rest on one reading of a bus without a CRC.
std::uint8_t Examinee::read_twice(std::uint16_t address) const {
  const auto [value, agreed] =
      read_until_agreed(kMostAskings, [&] { return driver_->read(address); });
  if (agreed) return value;
  throw LinkError(fmt::format("no two readings of {} agree", part_.type->name_of(address)));
}

std::uint8_t Examinee::remember(const Bits& bits) {
  const std::uint8_t value = read_twice(bits.address);
  const bool known = std::ranges::any_of(remembered_, [&](const auto& earlier) {
    return earlier.first.address == bits.address && earlier.first.mask == bits.mask;
  });
  if (!known) remembered_.emplace_back(bits, value);
  return value;
}

void Examinee::set(const Bits& bits, std::uint8_t value) {
  const std::uint8_t rest = remember(bits) & ~bits.mask & ~bits.as_zero;
  driver_->write(bits.address, rest | (value & bits.mask));
}

bool Examinee::takes_inverse(const Bits& bits) {
  const std::uint8_t before = remember(bits);
  set(bits, ~before);
  return ((read_twice(bits.address) ^ before) & bits.mask) != 0;
}

void Examinee::restore() {
  std::vector<std::string> failures;
  for (const auto& [bits, value] : decltype(remembered_)(remembered_)) {
    const auto is_back = [this, at = bits, was = value] {
      return ((read_twice(at.address) ^ was) & at.mask) == 0;
    };
    std::string cause = "the part ignores the write";
    try {
      if (is_back()) continue;
      set(bits, value);
      if (is_back()) continue;
    } catch (const BusError& error) {
      cause = error.what();
    }
    failures.push_back(fmt::format("could not put {} back to 0x{:02X}: {}",
                                   part_.type->name_of(bits.address), value, cause));
  }
  remembered_.clear();
  if (!failures.empty()) throw LinkError(fmt::format("{}", fmt::join(failures, "; ")));
}

std::string to_string(Verdict verdict) {
  return verdict == Verdict::Same ? "same" : verdict == Verdict::Differs ? "differs" : "skipped";
}

std::vector<std::string> question_ids(const ChipType& type) {
  std::vector<std::string> ids;
  for (const Question& question : part_profile(type).questions) ids.emplace_back(question.id);
  return ids;
}

std::vector<Comparison> compare_part(const Part& part, const CompareOptions& options) {
  std::vector<Comparison> results;
  for (const Question& question : part_profile(*part.type).questions) {
    if (!options.only.empty() && std::ranges::count(options.only, question.id) == 0) continue;
    Comparison result{std::string(question.id), std::string(question.text), "it needs a write",
                      answer_of_rtl(*part.type, question)};
    try {
      if (question.kind == Question::kReads || options.allow_writes) {
        result.part = confirmed_answer(part, question, result.rtl);
        result.verdict = result.part == result.rtl ? Verdict::Same : Verdict::Differs;
      }
    } catch (const NotNow& reason) {
      result.part = reason.what();
    }
    if (options.report) options.report(result);
    results.push_back(std::move(result));
  }
  return results;
}

}  // namespace bqemu
