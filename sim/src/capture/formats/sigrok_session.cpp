// A session is a zip archive of an INI file, "metadata", and of raw samples in numbered parts.

#include <zip.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <map>
#include <memory>

#include "capture/formats/formats.hpp"
#include "text/number.hpp"
#include "text/text.hpp"
#include "text/unit_table.hpp"

namespace bqemu::capture {
namespace {

// A few megabytes of zip can stand for many gigabytes. Idle samples cost far less than changes.
constexpr std::uint64_t kMostMetadataBytes = 1 << 20, kMostLogicBytes = 8'000'000'000;
constexpr std::uint64_t kMostChanges = 100'000'000;
constexpr std::int64_t kMostLogicChannels = 4096;

class Archive {
 public:
  explicit Archive(const std::filesystem::path& path)
      : zip_(zip_open(path.c_str(), ZIP_RDONLY, nullptr), zip_discard) {
    if (!zip_)
      throw InputError(
          "this is no sigrok session, or only part of one: it is no whole zip archive");
  }

  /// Streams the member `name`, or else its parts from `name`-1 on, in blocks of whole `unit`s.
  void read(const std::string& name, std::size_t unit, std::uint64_t most_bytes,
            const auto& take) const {
    std::vector<char> block(std::max<std::size_t>(unit, 1 << 16) / unit * unit);
    std::size_t filled = 0;
    for (const auto& [number, part] : parts_of(name, most_bytes)) {
      const std::unique_ptr<zip_file_t, decltype(&zip_fclose)> file(
          zip_fopen_index(zip_.get(), part.index, 0), zip_fclose);
      if (!file) throw damage(part.name, zip_strerror(zip_.get()));
      std::uint64_t size = 0;
      while (const zip_int64_t got = zip_fread(file.get(), &block[filled], block.size() - filled)) {
        if (got < 0) throw damage(part.name, zip_file_strerror(file.get()));
        if ((size += got) > part.size) throw damage(part.name, "longer than it says");
        if ((filled += got) == block.size())
          take(std::string_view(block.data(), std::exchange(filled, 0)));
      }
    }
    take(std::string_view(block.data(), filled - filled % unit));
  }

 private:
  static InputError damage(std::string_view name, std::string_view cause) {
    return InputError(fmt::format("the session is damaged: {}: {}", quote(name), cause));
  }

  std::map<long double, zip_stat_t> parts_of(const std::string& name,
                                             std::uint64_t most_bytes) const {
    std::map<long double, zip_stat_t> numbered;
    zip_stat_t part;
    for (zip_uint64_t i = 0; zip_stat_index(zip_.get(), i, 0, &part) == 0; ++i) {
      const std::string_view found = part.name;
      if (found == name) numbered[1] = part;
      if (found.starts_with(name + "-"))
        numbered[parse_plain_number(found.substr(name.size() + 1)).value_or(0)] = part;
    }
    if (numbered.empty()) throw damage(name, "missing");
    std::uint64_t bytes = 0, count = 0;
    for (const auto& [number, one] : numbered) {
      if (number != ++count) throw damage(fmt::format("{}-{}", name, count), "missing");
      check_limit(bytes += std::min(one.size, most_bytes + 1), most_bytes,
                  "{1} unpacks to more than the limit of {0} bytes: save a part of the session",
                  quote(name));
    }
    return numbered;
  }

  std::unique_ptr<zip_t, decltype(&zip_discard)> zip_;
};

struct Metadata {
  std::string logic_name = "logic-1";
  std::size_t sample_bytes = 1;
  long double period_ns = 0;
  std::vector<Channel> channels;  // the signal of "probe3" or "analog3" is 2
};

Metadata read_metadata(const Archive& archive) {
  std::string text;
  archive.read("metadata", 1, kMostMetadataBytes, [&](std::string_view more) { text += more; });
  Metadata found;
  LineReader lines("", text);
  for (auto line = lines.next(); line && *line != "[device 2]"; line = lines.next()) {
    const std::size_t equals = line->find('=');
    if (equals == std::string_view::npos) continue;
    const std::string_view key = trim(line->substr(0, equals));
    std::string_view value = trim(line->substr(equals + 1));
    if (key == "capturefile") found.logic_name = value;
    if (key == "unitsize") found.sample_bytes = parse_integer(value, 0, kMostLogicChannels / 8);
    for (const std::string_view kind : {"probe", "analog"}) {
      if (!key.starts_with(kind)) continue;
      const std::size_t number = parse_integer(key.substr(kind.size()), 1, kMostLogicChannels);
      found.channels.push_back({std::string(value), "", number - 1, kind == "analog"});
    }
    if (key != "samplerate") continue;
    const long double rate = take_number(value, '.').value_or(0);
    const Unit* unit = unit_spelt(Dimension::kFrequency, value.empty() ? "Hz" : value);
    if (unit != nullptr && rate * unit->scale >= 1) found.period_ns = 1e9L / (rate * unit->scale);
  }
  if (found.period_ns == 0) throw InputError("the session has no sample rate");
  return found;
}

void read_logic(const Archive& archive, const Metadata& metadata, ChannelPicker& picker) {
  const std::size_t width = metadata.sample_bytes;
  std::vector<std::size_t> bits;
  for (const Channel& channel : metadata.channels) {
    if (channel.analog || !picker.wants(channel.signal)) continue;
    if (channel.signal >= 8 * width)
      throw InputError("the samples have no bit for " + quote(channel.name));
    bits.push_back(channel.signal);
  }
  if (bits.empty()) return;
  std::uint64_t samples = 0, changes = 0;
  archive.read(metadata.logic_name, width, kMostLogicBytes, [&](std::string_view block) {
    for (std::size_t at = 0; at < block.size();) {
      check_limit(++changes, kMostChanges, "a session has at most {} changes: save a part of it");
      const std::uint64_t sample = samples + at / width;
      picker.advance(static_cast<long double>(sample) * metadata.period_ns);
      for (const std::size_t bit : bits) picker.set(bit, (block[at + bit / 8] >> bit % 8 & 1) != 0);
      const auto* changed =
          std::mismatch(block.begin() + at + width, block.end(), block.begin() + at).first;
      at = (changed - block.begin()) / width * width;
    }
    samples += block.size() / width;
  });
  if (samples > 0) picker.advance(static_cast<long double>(samples) * metadata.period_ns);
}

void read_volts(const Archive& archive, std::size_t signal, long double period_ns,
                ChannelPicker& picker) {
  float volts = 0;
  long double samples = 0;
  const std::uint64_t most_bytes = CaptureSource::kMostAnalogSamples * sizeof volts;
  archive.read(fmt::format("analog-1-{}", signal + 1), sizeof volts, most_bytes,
               [&](std::string_view block) {
                 for (; !block.empty(); block.remove_prefix(sizeof volts)) {
                   std::memcpy(&volts, block.data(), sizeof volts);
                   picker.set_volts(signal, Duration{std::llround(samples++ * period_ns)}, volts);
                 }
               });
}

}  // namespace

std::string read_session(const std::filesystem::path& path, ChannelPicker& picker) {
  const Archive archive(path);
  const Metadata metadata = read_metadata(archive);
  picker.declare(metadata.channels);
  picker.set_resolution(metadata.period_ns);
  read_logic(archive, metadata, picker);
  for (const Channel& channel : metadata.channels) {
    if (!channel.analog || !picker.wants(channel.signal) || !picker.wants_volts()) continue;
    read_volts(archive, channel.signal, metadata.period_ns, picker);
  }
  return "sigrok session";
}

}  // namespace bqemu::capture
