#include "text/timestamp.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <string>
#include <utility>

#include "text/cells.hpp"
#include "text/text.hpp"

namespace bqemu {
namespace {

using enum DateOrder;

constexpr std::array<std::string_view, 12> kMonths{"january",   "february", "march",    "april",
                                                   "may",       "june",     "july",     "august",
                                                   "september", "october",  "november", "december"};

// Only the time between rows counts, so a name that two countries share does no harm.
constexpr auto kZoneNames = std::to_array<std::pair<int, std::string_view>>({
    {0, "z utc gmt wet"},
    {60, "cet mez west bst ist wat"},
    {120, "cest mesz eet idt sast cat"},
    {180, "eest msk eat"},
    {420, "ict wib"},
    {480, "awst hkt sgt pht myt"},
    {540, "jst kst"},
    {570, "acst"},
    {600, "aest"},
    {630, "acdt"},
    {660, "aedt"},
    {720, "nzst"},
    {780, "nzdt"},
    {-150, "ndt"},
    {-180, "adt brt art"},
    {-210, "nst"},
    {-240, "edt ast"},
    {-300, "est cdt"},
    {-360, "cst mdt"},
    {-420, "mst pdt"},
    {-480, "pst akdt"},
    {-540, "akst"},
    {-600, "hst"},
});

// Each call takes what it matches from the front of the text, and nothing if it fails.
class Scanner {
 public:
  explicit Scanner(std::string_view text) : rest_(text) {}

  bool at_end() const { return rest_.empty(); }
  std::size_t left() const { return rest_.size(); }

  bool take(std::string_view word) {
    if (!same_ignoring_case(rest_.substr(0, word.size()), word)) return false;
    rest_.remove_prefix(word.size());
    return true;
  }

  bool skip(std::string_view characters) {
    const std::size_t count = std::min(rest_.find_first_not_of(characters), rest_.size());
    rest_.remove_prefix(count);
    return count > 0;
  }

  std::optional<int> integer(std::size_t most_digits) {
    std::size_t count = 0;
    int value = 0;
    for (; count < most_digits && count < rest_.size() && is_digit(rest_[count]); ++count) {
      value = value * 10 + (rest_[count] - '0');
    }
    rest_.remove_prefix(count);
    return count > 0 ? std::optional(value) : std::nullopt;
  }

  std::optional<long double> fraction() {
    const bool milliseconds = rest_.size() == 4 && take(":");  // "02:03:04:250"
    if (!milliseconds && !take(".") && !take(",")) return std::nullopt;
    long double value = 0;
    long double place = 1;
    while (const auto digit = integer(1)) value += *digit * (place /= 10);
    return value;
  }

  // Minutes east of Greenwich.
  std::optional<int> zone_name() {
    const std::string name = lower(rest_.substr(0, rest_.find_first_of("+- ")));
    for (const auto& [minutes, names] : kZoneNames) {
      if (is_listed(name, names) && take(name)) return minutes;
    }
    return std::nullopt;
  }

  std::optional<int> month() {
    for (int i = 0; i < 12; ++i) {
      if (take(kMonths[i]) || take(kMonths[i].substr(0, 3))) return i + 1;
    }
    return std::nullopt;
  }

 private:
  std::string_view rest_;
};

std::optional<WrittenDate> scan_date(Scanner& text) {
  WrittenDate date;
  std::array<std::size_t, 3> digits{};  // 0 for a month's name
  bool dotted = false;
  for (std::size_t i = 0; i < 3; ++i) {
    const std::size_t left = text.left();
    auto part = text.integer(4);
    digits[i] = left - text.left();
    if (!part && i < 2) part = text.month();
    if (!part) return std::nullopt;
    date.parts[i] = *part;
    if (i == 2) break;
    dotted = text.take(".");
    const bool spaced = text.take(", ") || text.take(" ");
    if (!dotted && !spaced && !text.take("-") && !text.take("/")) return std::nullopt;
  }
  if (digits[0] == 3 || digits[1] > 2 || digits[2] == 3) return std::nullopt;
  date.short_year = digits[0] != 4 && digits[2] != 4;
  if (digits[0] == 4) {
    date.order = kYearMonthDay;
  } else if (digits[0] == 0) {
    date.order = kMonthDayYear;
  } else if (digits[1] == 0 || (dotted && !date.short_year)) {
    date.order = kDayMonthYear;
  }
  return date;
}

std::optional<int> scan_days(Scanner& text) {
  Scanner ahead = text;
  const auto days = ahead.integer(6);
  // "1.02:03:04" and "1-02:03:04"
  if (Scanner clock = ahead; days && (clock.take(".") || clock.take("-"))) {
    ahead = clock;
    if (!clock.integer(2) || !clock.take(":") || !clock.integer(2) || !clock.take(":")) return {};
    text = ahead;
    return days;
  }
  ahead.skip(" ");
  if (!days || !(ahead.take("days") || ahead.take("day") || ahead.take("d"))) return std::nullopt;
  ahead.skip(", ");
  text = ahead;
  return days;
}

// Seconds east of Greenwich.
std::optional<int> scan_zone(Scanner& text) {
  if (text.at_end()) return std::nullopt;
  const std::optional<int> named = text.zone_name();
  Scanner ahead = text;
  const int sign = ahead.take("+") ? 1 : ahead.take("-") ? -1 : 0;
  const auto hours = ahead.integer(2);
  ahead.take(":");
  const int minutes = ahead.integer(2).value_or(0);
  if (sign == 0 || !hours || *hours > 14 || minutes > 59) {
    return named ? std::optional(*named * 60) : std::nullopt;
  }
  text = ahead;
  if (text.skip(" ")) text.zone_name();  // "+0100 CET"
  return sign * (*hours * 3600 + minutes * 60);
}

bool scan_clock(Scanner& text, Timestamp& stamp) {
  const std::optional<int> days = stamp.date ? std::nullopt : scan_days(text);
  std::optional<int> first = text.integer(9);
  if (!first || !text.take(":")) return false;
  const std::optional<int> second = text.integer(2);
  const bool three_part = text.take(":");
  const std::optional<int> third = three_part ? text.integer(2) : 0;
  const std::optional<long double> fraction = text.fraction();
  // Rounding 59.996 s for display gives 60.00.
  if (!second || !third || *second > 59 || *third > 60) return false;

  text.skip(" ");
  const bool afternoon = text.take("PM");
  const bool twelve_hour = afternoon || text.take("AM");
  if (twelve_hour) {
    if (*first > 12) return false;
    first = *first % 12 + (afternoon ? 12 : 0);
  }
  const bool has_hours = three_part || twelve_hour || days || stamp.date;
  if (has_hours && !three_part && fraction) return false;
  if (stamp.date && *first > 24) return false;
  const long double minutes = *first * 60.0L + *second;
  stamp.seconds = has_hours ? minutes * 60 + *third : minutes;
  *stamp.seconds += fraction.value_or(0) + days.value_or(0) * 86400.0L;
  stamp.two_part = !has_hours && !fraction;

  text.skip(" ");
  if (const auto zone = stamp.date ? scan_zone(text) : std::nullopt) {
    *stamp.seconds -= *zone;
    stamp.zoned = true;
  }
  return true;
}

// "20240201T020304" and "2024-02-01_02-03-04" with the marks of "2024-02-01T02:03:04", and "Thu Feb
// 1 02:03:04 CET 2024" as "Feb 1 2024 02:03:04 CET". Empty for what needs no rewriting.
std::string in_usual_form(std::string_view text) {
  const auto has_shape = [&](std::string_view shape) {
    const auto fits = [](char c, char wanted) {
      return wanted == '0'   ? is_digit(c)
             : wanted == '_' ? contains("T_- ", {{&c, 1}})
                             : c == wanted;
    };
    return std::ranges::equal(text.substr(0, shape.size()), shape, fits);
  };
  if (has_shape("00000000_000000")) {
    return std::string(text)
        .replace(8, 1, "T")
        .insert(13, ":")
        .insert(11, ":")
        .insert(6, "-")
        .insert(4, "-");
  }
  if (has_shape("0000-00-00_00-00-00"))
    return std::string(text).replace(10, 1, "T").replace(13, 1, ":").replace(16, 1, ":");
  if (is_digit(text[0]) || !is_listed(lower(text.substr(0, 3)), "mon tue wed thu fri sat sun"))
    return "";
  std::vector<std::string> words = split_words(text);
  if (words.size() > 4 && contains(words[3], {":"}))
    std::rotate(words.begin() + 3, words.end() - 1, words.end());
  return fmt::format("{}", fmt::join(words.begin() + 1, words.end(), " "));
}

}  // namespace

std::optional<std::chrono::sys_days> WrittenDate::day(DateOrder taken_as) const {
  if (taken_as == kYearMonthDay && !short_year && order != kYearMonthDay) return std::nullopt;
  const int year = parts[taken_as == kYearMonthDay ? 0 : 2];
  const int month = parts[taken_as == kMonthDayYear ? 0 : 1];
  const int day = parts[taken_as == kDayMonthYear ? 0 : taken_as == kMonthDayYear ? 1 : 2];
  if (month > 12 || day > 31) return std::nullopt;
  const int century = !short_year ? 0 : year < 70 ? 2000 : 1900;
  const auto date = std::chrono::year{century + year} / month / day;
  return date.ok() ? std::optional(std::chrono::sys_days{date}) : std::nullopt;
}

std::optional<Timestamp> parse_timestamp(std::string_view text) {
  // A plain number is by far the commonest time.
  int points = 0;
  const auto in_number = [&](char c) { return is_digit(c) || (c == '.' && ++points < 2); };
  if (std::ranges::all_of(text, in_number)) return std::nullopt;
  const std::string rewritten = in_usual_form(text);
  if (!rewritten.empty()) text = rewritten;
  Timestamp stamp;
  Scanner scanner(text);
  stamp.date = scan_date(scanner);
  if (!stamp.date) {
    scanner = Scanner(text);
  } else if (scanner.at_end()) {
    return stamp;
  } else if (!scanner.skip("T_, ")) {
    return std::nullopt;
  }
  return scan_clock(scanner, stamp) && scanner.at_end() ? std::optional(stamp) : std::nullopt;
}

}  // namespace bqemu
