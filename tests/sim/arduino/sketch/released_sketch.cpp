// What has built against each Arduino.h must go on building, with every warning an error. This file
// is built as it is, and again with BQEMU_PLAIN_CLOCKS.

#include <Print.h>

// Before any other header, as Print.h alone gives Serial.
static void greet() {
  Serial.println(F("a sketch"));
}

#include <Arduino.h>
#include <stdio.h>

#include <algorithm>
#include <string>

#ifdef BQEMU_PLAIN_CLOCKS
static_assert(std::is_same<decltype(micros), uint32_t()>::value, "a plain function");
#endif

static int failures = 0;

static void expect(const std::string& actual, const char* expected) {
  if (actual == expected) return;
  printf("expected %s, got %s at %u ms\n", expected, actual.c_str(), millis());
  ++failures;
}

static void use_plain_text_and_numbers() {
  const char* const name = F("gauge");
  char line[40];
  snprintf(line, sizeof line, "%s %s %u", name, F("at"), millis());
  expect(line, "gauge at 2500");

  const uint32_t limit = 1000;
  auto seconds = millis();
  seconds /= limit;
  seconds++;
  expect(std::to_string(seconds), "3");
  expect(
      std::to_string(std::min(millis(), limit)) + " " + std::to_string(std::max(limit, millis())),
      "1000 2500");
}

// From here on the file is written for an Uno.
class __FlashStringHelper;

static std::string place_of(const char* /*text*/) {
  return "RAM";
}

static std::string place_of(const __FlashStringHelper* text) {
  return std::string("flash: ") + reinterpret_cast<PGM_P>(text);
}

int main() {
  bqemu_open("chip bq2019");
  greet();
  delay(2500);
  use_plain_text_and_numbers();
  const __FlashStringHelper* const kept = F("b");
  expect(place_of(F("a")) + place_of(kept) + place_of("c"), "flash: aflash: bRAM");
  return bqemu_close() + failures;
}
