#include "pack/json_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <sstream>

#include "bqemu/units.hpp"
#include "text/line_reader.hpp"
#include "text/text.hpp"

namespace bqemu {
namespace {

constexpr int kDeepestJson = 8;

std::string whole_text(const std::filesystem::path& path, std::size_t most_bytes) {
  LineReader lines(path);
  std::string text;
  while (const auto line = lines.next()) {
    text.append(*line) += '\n';
    if (text.size() > most_bytes) {
      throw InputError(lines.where(),
                       fmt::format("this file may have at most {} bytes", most_bytes));
    }
  }
  return text;
}

// The library's message, without its error number, its position or the user's own bytes.
std::string reason_of(const Json::exception& error) {
  std::string_view text = error.what();
  const std::size_t dash = text.find(" - ");
  if (dash == std::string_view::npos) return "a number is too large";
  text.remove_prefix(dash + 3);
  return std::string(text.substr(0, text.find("; last read")));
}

}  // namespace

struct JsonValue::File {
  std::string name;
  Json root;
  std::map<std::string, std::size_t> lines;  // of each member, by the names that lead to it
};

JsonValue JsonValue::load(const std::filesystem::path& path, std::size_t most_bytes) {
  const std::string text = whole_text(path, most_bytes);
  std::istringstream stream(text);
  auto file = std::make_shared<File>(File{path.string(), {}, {}});

  // The parser takes one character at a time, so the stream tells where it is.
  std::size_t counted = 0, line = 1;
  const auto here = [&]() -> Location {
    const auto reached =
        static_cast<std::size_t>(stream.rdbuf()->pubseekoff(0, std::ios::cur, std::ios::in));
    for (; counted + 1 < reached; ++counted) line += text[counted] == '\n' ? 1 : 0;
    return {file->name, line};
  };
  std::vector<std::string> pointers(kDeepestJson + 1);
  const auto follow = [&](int depth, Json::parse_event_t event, Json& parsed) {
    if (depth >= kDeepestJson)
      throw InputError(here(), fmt::format("values nest at most {} deep", kDeepestJson));
    if (event != Json::parse_event_t::key) return true;
    const auto& name = parsed.get_ref<const std::string&>();
    pointers[depth] = pointers[depth - 1] + "\n" + name;
    if (file->lines.emplace(pointers[depth], here().line).second) return true;
    throw InputError(here(), quote(name) + " is given twice");
  };
  try {
    file->root = Json::parse(stream, follow, true, true);
  } catch (const Json::exception& error) {
    throw InputError(here(), "this is not valid JSON: " + reason_of(error));
  }
  return {file, file->root, "the file", ""};
}

JsonValue::JsonValue(std::shared_ptr<const File> file, const Json& value, std::string name,
                     std::string pointer)
    : file_(std::move(file)),
      value_(&value),
      name_(std::move(name)),
      pointer_(std::move(pointer)) {}

void JsonValue::fail(const std::string& cause) const {
  const auto line = file_->lines.find(pointer_);
  if (line == file_->lines.end()) throw InputError({file_->name, 1}, cause);
  throw InputError({file_->name, line->second}, fmt::format("{}: {}", quote(name_), cause));
}

void JsonValue::attempt(const std::function<void()>& work) const {
  try {
    work();
  } catch (const InputError& error) {
    if (!error.where().file.empty()) throw;
    fail(error.cause());
  }
}

void JsonValue::require(bool is_right, std::string_view kind) const {
  if (!is_right) fail(fmt::format("expected {}, not {}", kind, quote(value_->dump())));
}

std::vector<JsonValue> JsonValue::members(const std::vector<std::string>& known) const {
  require(value_->is_object(), "named values in { }");
  std::vector<JsonValue> all;
  for (const auto& [name, value] : value_->items()) {
    all.push_back({file_, value, name, pointer_ + "\n" + name});
    if (known.empty() || std::ranges::count(known, name) != 0) continue;
    all.back().fail("there is no such value here: " + advise_choice(name, known));
  }
  return all;
}

std::optional<JsonValue> JsonValue::find(const std::string& name) const {
  for (const JsonValue& member : members()) {
    if (member.name() == name) return member;
  }
  return std::nullopt;
}

JsonValue JsonValue::at(const std::string& name) const {
  const std::optional<JsonValue> member = find(name);
  if (!member) fail(fmt::format("{} is missing", quote(name)));
  return *member;
}

std::vector<JsonValue> JsonValue::elements() const {
  require(value_->is_array(), "a list in [ ]");
  std::vector<JsonValue> all;
  for (const Json& element : *value_) all.push_back({file_, element, name_, pointer_});
  return all;
}

std::string JsonValue::text() const {
  require(value_->is_string(), "a text in double quotes");
  return value_->get<std::string>();
}

double JsonValue::number() const {
  require(value_->is_number(), "a number");
  return value_->get<double>();
}

std::int64_t JsonValue::integer(std::int64_t least, std::int64_t most) const {
  const std::string digits = value_->is_string() ? text() : fmt::format("{}", number());
  std::int64_t value = 0;
  attempt([&] { value = parse_integer(digits, least, most); });
  return value;
}

}  // namespace bqemu
