#include "text/line_reader.hpp"

#include <vector>

#include "support/catch.hpp"
#include "support/files.hpp"

using namespace bqemu;
using namespace std::string_literals;

namespace {

using Lines = std::vector<std::string>;

Lines lines_of(std::string contents) {
  LineReader reader("f.txt", std::move(contents));
  Lines lines;
  while (const auto line = reader.next()) lines.emplace_back(*line);
  return lines;
}

std::string utf16(std::u16string_view text, bool big_endian) {
  std::string bytes;
  for (const char16_t unit : text) {
    bytes += static_cast<char>(big_endian ? unit >> 8 : unit);
    bytes += static_cast<char>(big_endian ? unit : unit >> 8);
  }
  return bytes;
}

}  // namespace

TEST_CASE("a line ends at LF or CRLF or CR or the end of the file") {
  CHECK(lines_of("a\nb\r\nc\rd") == Lines{"a", "b", "c", "d"});
  CHECK(lines_of("\n\r\n\ra\r\n") == Lines{"", "", "", "a"});
  CHECK(lines_of("a\r\n\x1A") == Lines{"a"});
  CHECK(lines_of("").empty());
}

TEST_CASE("the location is that of the line last returned") {
  const test::ScratchDir folder;
  LineReader reader(folder.write("two.txt", "a\r\nb\r\n"));
  CHECK(reader.where().line == 0);
  CHECK(reader.next() == "a");
  CHECK(reader.next() == "b");
  CHECK_FALSE(reader.next());
  CHECK_FALSE(reader.next());
  CHECK(to_string(reader.where()) == (folder / "two.txt:2").string());
}

TEST_CASE("every encoding comes out as UTF-8") {
  const Lines expected{"25 \u00B0C", "5 \u20AC"};
  CHECK(lines_of("25 \u00B0C\n5 \u20AC\n") == expected);
  CHECK(lines_of("\uFEFF25 \u00B0C\n5 \u20AC\n") == expected);
  CHECK(lines_of("25 \260C\n5 \200\n") == expected);
  for (const bool big_endian : {false, true}) {
    CHECK(lines_of(utf16(u"\uFEFF25 \u00B0C\r\n5 \u20AC\r\n", big_endian)) == expected);
    CHECK(lines_of(utf16(u"25 \u00B0C\r\n5 \u20AC", big_endian)) == expected);
  }
}

TEST_CASE("bytes that only resemble UTF-8 are Windows-1252") {
  CHECK(lines_of("\xED\xA0\xB0") == Lines{"\u00ED\u00A0\u00B0"});
  CHECK(lines_of("caf\xE9") == Lines{"caf\u00E9"});
}

TEST_CASE("a line ending or character may straddle two reads") {
  for (std::size_t length = 65'530; length < 65'540; ++length) {
    const std::string filler(length, 'x');
    CHECK((lines_of(filler + "\r\n\u20AC\r\n") == Lines{filler, "\u20AC"}));
    const std::u16string wide = std::u16string(length, u'x') + u"\U0001F50B\r\nend";
    CHECK((lines_of(utf16(wide, false)) == Lines{filler + "\U0001F50B", "end"}));
  }
}

TEST_CASE("what is not text is refused by name") {
  CHECK_THROWS_WITH(lines_of("PK\x03\x04..."), ContainsSubstring("xlsx"));
  CHECK_THROWS_WITH(lines_of("\x1F\x8B\x08"), ContainsSubstring("gzip"));
  CHECK_THROWS_WITH(lines_of("a\nb\0c\nmore text\n"s),
                    "f.txt:2: this is binary data, not text (byte 0x00)");
  CHECK_THROWS_WITH(lines_of(utf16(u"abc", false) + "d"), ContainsSubstring("middle of a UTF-16"));
}

TEST_CASE("a line may be as long as the limit and no longer") {
  const std::string longest(LineReader::kLongestLine, 'x');
  CHECK(lines_of("a\n" + longest + "\nb").size() == 3);
  CHECK_THROWS_WITH(lines_of("a\n" + longest + "x\nb"),
                    "f.txt:2: the line is longer than the limit of 1048576 bytes");
}

TEST_CASE("a missing file and a folder are refused") {
  const test::ScratchDir folder;
  CHECK_THROWS_WITH(LineReader(folder / "absent"), ContainsSubstring("absent: cannot open"));
  CHECK_THROWS_WITH(LineReader(folder.path()), ContainsSubstring("a folder"));
}
