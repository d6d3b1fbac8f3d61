#include <fmt/format.h>

#include "bqemu/output_file.hpp"
#include "wave/wave_file.hpp"

namespace bqemu {
namespace {

// sigrok stops reading a VCD at its first vector value or comment, and complains of every string.
// So this one holds only single bits and reals, and words stand in comments at its end.
class VcdFile final : public WaveFile {
 public:
  VcdFile(const std::filesystem::path& path, const std::vector<Signal>& signals)
      : file_(path), signals_(signals), words_(signals.size()) {
    file_.write("$version bqemu $end\n$timescale 1 ns $end\n");
    for (std::size_t i = 0; i < signals.size(); ++i) {
      const Signal& signal = signals[i];
      if (i == 0 || signal.scope != signals[i - 1].scope) {
        file_.write(fmt::format("{}$scope module {} $end\n", i == 0 ? "" : "$upscope $end\n",
                                signal.scope));
      }
      file_.write(fmt::format("$var {} {} {} $end\n", is_bit(signal) ? "wire 1" : "real 64",
                              codes_.emplace_back(code(i)), signal.probe.name));
    }
    file_.write("$upscope $end\n$enddefinitions $end\n");
  }

  void advance(Duration time) override {
    write_line("#", fmt::format_int(time.count()).c_str(), "");
  }

  void record(std::size_t index) override {
    const Signal& signal = signals_[index];
    if (is_bit(signal)) return write_line("", signal.value != 0 ? "1" : "0", codes_[index]);
    if (signal.probe.scale == 1) {  // most are, and this is far quicker
      write_line("r", fmt::format_int(signal.value).c_str(), " " + codes_[index]);
    } else {
      const double number = static_cast<double>(signal.value) * signal.probe.scale;
      write_line("r", fmt::format("{:.12g} ", number), codes_[index]);
    }
    if (signal.probe.words && !words_[index].contains(signal.value)) name_value(index);
  }

  void close() override {
    for (std::size_t i = 0; i < signals_.size(); ++i) {
      for (const auto& [value, words] : words_[i]) {
        file_.write(
            fmt::format("$comment {} {} is {} $end\n", signals_[i].probe.name, value, words));
      }
    }
    file_.commit();
  }

  bool stores_reals() const override { return true; }
  std::map<std::int64_t, std::string> words_of(std::size_t index) const override {
    return words_[index];
  }

 private:
  static constexpr std::size_t kMostWordsKept = 100'000;

  static bool is_bit(const Signal& signal) { return signal.probe.bits == 1 && !signal.probe.words; }

  static std::string code(std::size_t index) {
    std::string letters;
    do {
      letters += static_cast<char>('C' + index % 12);  // none of these starts a VCD value
      index /= 12;
    } while (index > 0);
    return letters;
  }

  void write_line(std::string_view kind, std::string_view value, std::string_view rest) {
    line_.assign(kind).append(value).append(rest) += '\n';
    file_.write(line_);
  }

  void name_value(std::size_t index) {
    const Signal& signal = signals_[index];
    std::string words = signal.probe.words(signal.value);
    std::erase_if(words, [](char c) { return c == '$' || c == '\n'; });
    if (words_[index].size() < kMostWordsKept) words_[index][signal.value] = words;
  }

  OutputFile file_;
  const std::vector<Signal>& signals_;
  std::vector<std::map<std::int64_t, std::string>> words_;
  std::vector<std::string> codes_;
  std::string line_;
};

}  // namespace

std::unique_ptr<WaveFile> open_vcd(const std::filesystem::path& path,
                                   const std::vector<Signal>& signals) {
  return std::make_unique<VcdFile>(path, signals);
}

}  // namespace bqemu
