#include <fmt/format.h>
#include <fstapi.h>

#include <utility>

#include "bqemu/error.hpp"
#include "bqemu/output_file.hpp"
#include "wave/wave_file.hpp"

namespace bqemu {
namespace {

class FstFile final : public WaveFile {
 public:
  FstFile(const std::filesystem::path& path, const std::vector<Signal>& signals)
      : file_(path), signals_(signals), writer_(fstWriterCreate(file_.draft().c_str(), 1)) {
    if (writer_ == nullptr) throw InputError({path.string()}, "cannot write an FST file here");
    fstWriterSetVersion(writer_, "bqemu");
    fstWriterSetTimescale(writer_, -9);
    for (std::size_t i = 0; i < signals.size(); ++i) {
      if (i == 0 || signals[i].scope != signals[i - 1].scope) {
        if (i > 0) fstWriterSetUpscope(writer_);
        fstWriterSetScope(writer_, FST_ST_VCD_MODULE, signals[i].scope.c_str(), nullptr);
      }
      handles_.push_back(declare(signals[i].probe));
    }
    fstWriterSetUpscope(writer_);
  }

  ~FstFile() override {
    if (writer_ != nullptr) fstWriterClose(writer_);
  }

  void advance(Duration time) override {
    // The writer would otherwise hold 128 MB of changes before it compresses them.
    if (++times_ % kTimesPerBlock == 0) fstWriterFlushContext(writer_);
    fstWriterEmitTimeChange(writer_, static_cast<std::uint64_t>(time.count()));
  }

  void record(std::size_t index) override {
    const auto& [scope, probe, value] = signals_[index];
    if (probe.words) {
      const std::string words = probe.words(value);
      fstWriterEmitVariableLengthValueChange(writer_, handles_[index], words.data(),
                                             static_cast<std::uint32_t>(words.size()));
    } else if (probe.bits == 0) {
      const double number =
          std::stod(fmt::format("{:.12g}", static_cast<double>(value) * probe.scale));
      fstWriterEmitValueChange(writer_, handles_[index], &number);
    } else {
      fstWriterEmitValueChange(writer_, handles_[index],
                               fmt::format("{:0{}b}", value, probe.bits).c_str());
    }
  }

  void close() override {
    fstWriterClose(std::exchange(writer_, nullptr));
    file_.commit();
  }

  bool stores_reals() const override { return false; }

 private:
  static constexpr std::uint64_t kTimesPerBlock = 500'000;

  fstHandle declare(const Probe& probe) {
    const auto create = [&](fstVarType type, int length, const std::string& name) {
      return fstWriterCreateVar(writer_, type, FST_VD_IMPLICIT, static_cast<std::uint32_t>(length),
                                name.c_str(), 0);
    };
    if (probe.words) return create(FST_VT_GEN_STRING, 0, probe.name);
    if (probe.bits == 0) return create(FST_VT_VCD_REAL, sizeof(double), probe.name);
    if (probe.bits == 1) return create(FST_VT_VCD_WIRE, 1, probe.name);
    return create(FST_VT_VCD_WIRE, probe.bits,
                  fmt::format("{} [{}:0]", probe.name, probe.bits - 1));
  }

  OutputFile file_;
  const std::vector<Signal>& signals_;
  decltype(fstWriterCreate("", 0)) writer_;  // the type differs between versions
  std::vector<fstHandle> handles_;
  std::uint64_t times_ = 0;
};

}  // namespace

std::unique_ptr<WaveFile> open_fst(const std::filesystem::path& path,
                                   const std::vector<Signal>& signals) {
  return std::make_unique<FstFile>(path, signals);
}

}  // namespace bqemu
