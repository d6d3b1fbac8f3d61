#include "monitor/decode/annotator.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace bqemu::monitor {

using Row = Annotation::Row;

void Annotator::signal(Duration start, Duration end, std::string text, Side side, bool is_wrong) {
  if (!is_on()) return;
  end_ = end;
  went_wrong_ = went_wrong_ || is_wrong;
  listener({Row::Bit, start, end, std::move(text), side, is_wrong});
}

void Annotator::bit(Duration start, Duration end, bool value, Side side) {
  if (!is_on()) return;
  side_ = !byte_start_ || side == side_ ? side : Side::Unknown;
  byte_start_ = byte_start_.value_or(start);
  ++bits_;
  signal(start, end, value ? "1" : "0", side);
}

void Annotator::byte(std::uint8_t value, const ByteRole& role) {
  if (!byte_start_) return;  // the listener came in mid-byte
  const Duration field_start = field_start_.value_or(*byte_start_);
  label_byte(fmt::format("{:02X} {}", value, role.role), role.is_wrong, role.role == kDataRole);
  field_start_ = role.field.empty() ? std::optional(field_start) : std::nullopt;
  if (!field_start_) listener({Row::Field, field_start, end_, role.field, side_, role.is_wrong});
}

void Annotator::window(Row row, Duration start, Duration end) {
  if (is_on() && start < end) listener({row, start, end});
}

void Annotator::transfer(const Transfer& transfer, std::size_t gist) {
  if (!is_on()) return;
  if (byte_start_) label_byte("only " + counted(bits_, "bit"), true);
  field_start_.reset();
  constexpr std::string_view kComma = ", ";
  const std::string& text = transfer.text;
  listener({.row = Row::Transfer,
            .start = transfer.start,
            .end = std::max(transfer.end, end_),
            .text = gist == 0 ? text
                              : fmt::format("{} [{}]", text.substr(gist + kComma.size()),
                                            text.substr(0, gist)),
            .is_wrong = std::exchange(went_wrong_, false),
            .transfer = &transfer});
}

void Annotator::warning(const Warning& warning) {
  if (!is_on()) return;
  listener({.row = Row::Warning,
            .start = warning.time,
            .end = warning.time,
            .text = fmt::format("{}: {}", warning.parameter, warning.text),
            .is_wrong = true,
            .warning = &warning});
}

void Annotator::label_byte(std::string text, bool is_wrong, bool is_data) {
  went_wrong_ = went_wrong_ || is_wrong;
  listener(
      {Row::Byte, byte_start_.value_or(end_), end_, std::move(text), side_, is_wrong, is_data});
  byte_start_.reset();
  bits_ = 0;
}

}  // namespace bqemu::monitor
