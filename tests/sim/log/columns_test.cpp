#include <fmt/format.h>

#include "log_text.hpp"
#include "support/catch.hpp"

using namespace bqemu;
using namespace bqemu::test;

namespace {

Log two_rows(const std::string& header, const std::string& cells, const LogOptions& options = {}) {
  return read_log("Time (s);" + header + "\n0;" + cells + "\n1;" + cells + "\n", options);
}

}  // namespace

TEST_CASE("a current heading gives its unit in any common spelling") {
  for (const char* heading :
       {"Current (mA)", "current_ma", "CURRENT [MA]", "I/mA", "<I>/mA", "mAmps", "Current in mA",
        "Battery Current, mA", "Ibat_mA", "Strom (mA)"}) {
    CAPTURE(heading);
    CHECK(two_rows(heading, "250").amperes.at(0) == 0.25);
  }
  CHECK(two_rows("Current (\u00B5A)", "250000").amperes.at(0) == 0.25);
  CHECK(two_rows("Current (\265A)", "250000").amperes.at(0) == 0.25);
}

TEST_CASE("temperature and voltage are converted from their units") {
  const auto temperature = [](const std::string& heading, const std::string& cell) {
    return two_rows("Amps;" + heading, "1;" + cell).samples.at(0).temperature;
  };
  CHECK(temperature("T (\u00B0C)", "30") == celsius(30));
  CHECK(temperature("Temperature/\370C", "30") == celsius(30));
  CHECK(temperature("T1(\u2103)", "30") == celsius(30));
  CHECK(temperature("Cell temperature [K]", "303.15") == celsius(30));
  CHECK(temperature("temp_degF", "86") == celsius(30));
  CHECK(two_rows("Amps;Voltage(mV)", "1;3800").samples.at(0).voltage == volts(3.8));
}

TEST_CASE("a cell may carry its own unit") {
  const Log log = read_log("Time;Amps;T (C)\n0 s;1,5 A;25 \u00B0C\n2min;-250mA;86F\n");
  CHECK(log.seconds == Figures{0, 120});
  CHECK(log.amperes == Figures{1.5, -0.25});
  CHECK(log.samples.at(1).temperature == celsius(30));
  CHECK_THROWS_WITH(two_rows("Amps", "1.5 V"), ContainsSubstring("'1.5 V' is not a number"));
}

TEST_CASE("full-width characters read as their ASCII twins") {
  CHECK(two_rows("Current\uFF08\uFF4DA\uFF09", "\uFF0D\uFF1250").amperes.at(0) == -0.25);
}

TEST_CASE("a missing or unknown unit is refused until a flag gives it") {
  for (const std::string heading : {"Current", "I", "Current (C)", "Current (kA)",
                                    "Current (0.1 A)", "Current (mA/cm2)", "Current (\uFFFDA)"}) {
    CAPTURE(heading);
    CHECK_THROWS_WITH(two_rows(heading, "250"),
                      ContainsSubstring("--current-unit A, mA, uA or nA"));
    CHECK(two_rows(heading, "250", {.current = {.unit = "mA"}}).amperes.at(0) == 0.25);
  }
  CHECK_THAT(refusal("Time,Amps\n0,1\n1,1\n"), ContainsSubstring("--time-unit"));
  CHECK_THAT(refusal("t (s),I (A)\ns,mA\n0,1\n1,1\n"), ContainsSubstring("--current-unit"));
  CHECK_THROWS_WITH(two_rows("Amps;Temp", "1;25"), ContainsSubstring("--temperature-unit"));
  CHECK_THROWS_WITH(two_rows("Amps;T (C)", "1;25", {.temperature = {.unit = "V"}}),
                    ContainsSubstring("'V' is no unit of temperature"));
}

TEST_CASE("two current columns are refused until a flag chooses") {
  const std::string header = "Current (A);Load current (mA)";
  CHECK_THROWS_WITH(two_rows(header, "1;500"),
                    ContainsSubstring("give --current-column 2 for 'Current (A)' or 3"));
  CHECK(two_rows(header, "1;500", {.current = {"load current (ma)"}}).amperes.at(0) == 0.5);
  CHECK(two_rows(header, "1;500", {.current = {"2"}}).amperes.at(0) == 1);
  CHECK_THROWS_WITH(two_rows(header, "1;500", {.current = {"Strom"}}),
                    ContainsSubstring("there is no column 'Strom'"));
}

TEST_CASE("a limit or a one-way current is not taken for the current") {
  CHECK(two_rows("Current limit (A);Set current (A);Current (A)", "9;8;1").amperes.at(0) == 1);
  CHECK_THROWS_WITH(two_rows("Discharge current (A)", "1"), ContainsSubstring("--current-column"));
}

TEST_CASE("a column is offered as the current only if its heading allows that") {
  const std::string others = "Index;Cell1;V2;Humidity;I limit;Input voltage;",
                    cells = "1;3.7;3.7;40;2;5;0.5";
  CHECK_THROWS_WITH(two_rows(others + "CH2", cells),
                    ContainsSubstring("--current-column 8 for 'CH2'\n"));
  CHECK_THROWS_WITH(two_rows(others + "I_load", cells),
                    ContainsSubstring("--current-column 8 for 'I_load'\n"));
  CHECK_THROWS_WITH(two_rows(others + "Power (W)", cells),
                    ContainsSubstring("the log has no current"));
}

TEST_CASE("step time is never taken for test time") {
  CHECK(read_log("Step Time (s),Test Time (s),Amps\n0,0,1\n0,9,1\n").seconds == Figures{0, 9});
  for (const std::string heading : {"Step Time (s)", "step_time_second", "Time (step)"}) {
    CHECK_THAT(refusal(heading + ",Amps\n0,1\n1,1\n"),
               ContainsSubstring("line 1: no column is clearly the test time"));
  }
}

TEST_CASE("the reader says which of several temperatures it chose") {
  const std::string header = "Amps;Ambient Temperature / degC;T1 (C);T2 (C)";
  const Log log = two_rows(header, "0,5;20;31;32");
  CHECK(log.samples.at(0).temperature == celsius(31));
  CHECK(
      log.description ==
      "time from column 1 'Time (s)' in s; current from column 2 'Amps' in A, positive is charge; "
      "temperature from column 4 'T1 (C)' in C (one of 3); no voltage; cells split at "
      "semicolons, decimal commas");
  CHECK(two_rows(header, "1;20;31;32", {.temperature = {"5"}}).samples[0].temperature ==
        celsius(32));
  CHECK(two_rows("Amps;T2 (C);T1 (C)", "1;32;31").samples.at(0).temperature == celsius(31));
  CHECK_FALSE(two_rows(header, "1;20;31;32", {.temperature = {"none"}}).samples[0].temperature);
}

TEST_CASE("a gap in the temperature is allowed and a gap in the current is not") {
  for (const std::string gap : {"", "N/A", "NaN"}) {
    CHECK_FALSE(two_rows("Amps;T (C)", "1;" + gap).samples.at(0).temperature);
    CHECK_THROWS_WITH(two_rows("Amps;T (C)", gap + ";25"), ContainsSubstring(":2: column 2"));
  }
}

TEST_CASE("the decimal mark comes from any row that shows it") {
  CHECK(read_log("t (s);Amps\n0;1,250\n1;0,5\n").amperes == Figures{1.25, 0.5});
  CHECK(read_log("t (s),Amps\n0,1.250\n1,1.500\n").amperes == Figures{1.25, 1.5});
  CHECK(two_rows("Amps;Volts", "1,250;3,812").amperes.at(0) == 1.25);
  for (const char* cell : {"1,250.0", "1.250,0", "1 250", "1'250", "1,25E+003"}) {
    CHECK(two_rows("mA", cell).amperes.at(0) == 1.25);
  }
}

TEST_CASE("a mark that could set off thousands is refused until a flag settles it") {
  CHECK_THROWS_WITH(two_rows("Amps", "1,250"), ContainsSubstring("--decimal-mark"));
  CHECK_THROWS_WITH(two_rows("Amps", "1.250"), ContainsSubstring("--decimal-mark"));
  CHECK_THAT(refusal("t (s);Amps\n0;0,5\n1;1.250\n"), ContainsSubstring("line 3"));
  CHECK(two_rows("Amps", "1,250", {.decimal_mark = ','}).amperes.at(0) == 1.25);
  CHECK(two_rows("Amps", "1,250", {.decimal_mark = '.'}).amperes.at(0) == 1250);
}

TEST_CASE("a cell that is not a sensible number is refused at its line") {
  for (const std::string cell : {"nan", "inf", "-inf", "1e999", "1e99999", "10001", "1.5x", "0x10",
                                 "--1", "+-1", "1,5", "1.2.3", "1 2", ".", "(1)"}) {
    CAPTURE(cell);
    CHECK_THAT(refusal("t (s);Amps\n0;0.5\n1;" + cell + "\n"),
               ContainsSubstring("line 3: column 2 'Amps': '" + cell + "'"));
  }
  CHECK_THAT(refusal("t (s),Amps\n0,1\n#VALUE!,1\n2,1\n"), ContainsSubstring("line 3"));
  CHECK_THROWS_WITH(two_rows("Amps;T (C)", "1;298"), ContainsSubstring("outside the range"));
  CHECK_THROWS_WITH(two_rows("Amps;Volts", "1;3800"), ContainsSubstring("outside the range"));
}

TEST_CASE("discharge-positive reverses the current") {
  CHECK(two_rows("Amps", "2", {.discharge_positive = true}).amperes.at(0) == -2);
}

TEST_CASE("an unused channel is passed over, wherever it stands") {
  for (const std::string unused : {"0", "0.0000", "", "NaN", "-0.0002", "-9999", "-273.15"}) {
    CAPTURE(unused);
    const Log log =
        two_rows("V1 (V);T1 (C);Amps;T2 (C);V2 (V)", fmt::format("{0};{0};0.5;31;3.7", unused));
    CHECK(log.samples.at(0).temperature == celsius(31));
    CHECK(log.samples.at(0).voltage == volts(3.7));
    CHECK_THAT(log.warnings, ContainsSubstring("give --temperature-column 3 to use it"));
  }
  CHECK(two_rows("Current 1 (A);Current 2 (A)", "0;0.0001").amperes.at(0) == 0.0001);
}

TEST_CASE("a temperature of zero is used if it ever changes, or if a flag asks") {
  CHECK(read_log("t (s),Amps,T (C)\n0,1,0\n1,1,0.1\n").samples.at(0).temperature == celsius(0));
  CHECK(two_rows("Amps;T (C)", "1;0", {.temperature = {"3"}}).samples.at(0).temperature ==
        celsius(0));
}

TEST_CASE("a column that may be the temperature or the voltage is mentioned") {
  for (const std::string heading : {"T1(?)", "Aux Temperature", "Probe (\u00B0C)", "Cell (V)"}) {
    CAPTURE(heading);
    CHECK_THAT(two_rows("Amps;" + heading, "1;12").warnings,
               ContainsSubstring("'" + heading + "' may be the"));
  }
  CHECK(two_rows("Amps;Rate (C);Limit (V)", "1;2;4").warnings.empty());
}
