#include "wave/bus_tracks.hpp"

#include "wave/fill.hpp"

namespace bqemu::wave {
namespace {

using namespace std::chrono_literals;
using Row = Annotation::Row;

// A gap this short between two bits would be only a sliver between their labels.
constexpr Duration kSliver = 70us;

// A warning has no length, so its label gets enough for its symbol to be read.
constexpr Duration kWarningLength = 1ms;

// A driver is judged when an answer is over, which is far fewer warnings later than this.
constexpr std::size_t kMostHeldWarnings = 256;

// More than fits on a screen.
constexpr std::size_t kLongestLabel = 400;

}  // namespace

BusTracks::BusTracks(Timeline& timeline)
    : timeline_(timeline),
      should_listen_(timeline.add({"bus", {"Bus", "should_listen", 1, {}}}, true)),
      should_sample_(timeline.add({"bus", {"Bus", "should_sample", 1, {}}})),
      bit_(timeline.add_labels("bus", "Bus", "bit")),
      byte_(timeline.add_labels("bus", "Bus", "byte")),
      field_(timeline.add_labels("bus", "Bus", "field")),
      transfer_(timeline.add_labels("bus", "Bus", "transfer")),
      warning_(timeline.add_labels("bus", "Trouble", "warning")),
      warning_count_(timeline.add({"bus", {"Trouble", "warnings", 32, {}}})) {}

void BusTracks::show(const Annotation& annotation, std::size_t chip) {
  const Duration start = annotation.start, end = annotation.end;
  switch (annotation.row) {
    case Row::Bit: return timeline_.label(bit_, {start, end, annotation.text}, kSliver);
    case Row::Byte: return show_byte(annotation);
    case Row::Field: return show_field(annotation);
    case Row::Transfer:
      return timeline_.label(transfer_, {start, end, annotation.text.substr(0, kLongestLabel),
                                         static_cast<std::int64_t>(chip) + 1});
    case Row::ListenWindow: return timeline_.pulse(should_listen_, start, end);
    case Row::SampleWindow: return timeline_.pulse(should_sample_, start, end);
    case Row::Warning: break;
  }
  const std::int64_t tag =
      tags_.try_emplace(annotation.warning->id, std::ssize(tags_) + 1).first->second;
  held_warnings_.emplace(
      start, Label{start, start + kWarningLength, filled(kWarningFill, annotation.text), tag});
  if (held_warnings_.size() > kMostHeldWarnings) show_oldest_warning();
}

void BusTracks::flush() {
  while (!held_warnings_.empty()) show_oldest_warning();
}

void BusTracks::show_byte(const Annotation& byte) {
  const bool is_chips_data = byte.is_data && byte.side == Annotation::Side::Chip;
  const ByteTag tag = byte.is_wrong ? kWrongByte : is_chips_data ? kChipsData : kPlainByte;
  timeline_.label(byte_, {byte.start, byte.end, byte.text, tag}, kSliver);
}

void BusTracks::show_field(const Annotation& field) {
  std::string_view fill;
  if (field.side == Annotation::Side::Host) fill = kHostFill;
  if (field.side == Annotation::Side::Chip) fill = kChipFill;
  if (field.is_wrong) fill = kFailureFill;
  timeline_.label(field_, {field.start, field.end, filled(fill, field.text)}, kSliver);
}

void BusTracks::show_oldest_warning() {
  const auto oldest = held_warnings_.begin();
  const Label& label = oldest->second;
  // A label for each bit would leave none wide enough to read. The count still shows each.
  const bool repeats =
      last_warning_ && label.tag == last_warning_->tag && label.start < last_warning_->end;
  if (!repeats) timeline_.label(warning_, last_warning_.emplace(label));
  timeline_.set(warning_count_, oldest->first, ++warnings_shown_ & 0xFFFF'FFFF);
  held_warnings_.erase(oldest);
}

}  // namespace bqemu::wave
