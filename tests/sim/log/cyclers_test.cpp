#include "log_text.hpp"
#include "support/catch.hpp"

using namespace bqemu;
using namespace bqemu::test;

namespace {

// Every export below holds the same three samples: rest, charge, discharge.
void check_export(std::string_view text) {
  CAPTURE(text);
  const Log log = read_log(text);
  CHECK(log.seconds == Figures{0, 30, 90});
  CHECK(log.amperes == Figures{0, 0.5, -1.25});
  CHECK(log.samples.at(2).voltage == volts(3.6));
}

struct Charge {
  double in_mah = 0;
  double out_mah = 0;
};

Charge with_each_sample_held(const Log& log) {
  Charge charge;
  for (std::size_t i = 1; i < log.samples.size(); ++i) {
    const double mah = log.amperes[i - 1] * (log.seconds[i] - log.seconds[i - 1]) / 3.6;
    (mah > 0 ? charge.in_mah : charge.out_mah) += std::abs(mah);
  }
  return charge;
}

}  // namespace

TEST_CASE("Battery Data Format is read by its names and by its labels") {
  const std::string rows = "7,0,0,3.7,0\n8,0,30,3.8,0.5\n9,0,90,3.6,-1.25\n";
  check_export("unix_time_second,step_time_second,test_time_second,voltage_volt,current_ampere\n" +
               rows);
  check_export("Unix Time / s,Step Time / s,Test Time / s,Voltage / V,Current / A\n" + rows);
}

TEST_CASE("Arbin exports are read with and without units") {
  const std::string rows =
      "1,10,01/02/2024 10:00:10,10,1,0,3.7,0,25\n"
      "2,40,01/02/2024 10:00:40,30,2,0.5,3.8,0,25\n"
      "3,100,01/02/2024 10:01:40,60,3,-1.25,3.6,0,25\n";
  check_export(
      "Data_Point,Test_Time(s),Date_Time,Step_Time(s),Step_Index,Current(A),Voltage(V),dV/dt(V/s),"
      "Aux_Temperature_1(C)\n" +
      rows);
  check_export(
      "Data_Point,Test_Time,DateTime,Step_Time,Step_Index,Current,Voltage,dV/dt,Temperature\n" +
      rows);
}

TEST_CASE("Maccor exports take the direction of the current from the state") {
  check_export(
      "Today's Date\t03/28/2024\tDate of Test:\t03/27/2024\n\n"
      "Rec#\tCyc#\tStep\tTestTime\tStepTime\tAmp-hr\tAmps\tVolts\tState\tES\tDPt Time\n"
      "1\t0\t1\t  0d 00:00:00.00\t  0d 00:00:00.00\t0\t0.0\t3.7\tR\t0\t03/27/2024 6:04:00 PM\n"
      "2\t0\t2\t  0d 00:00:30.00\t  0d 00:00:30.00\t0\t0.5\t3.8\tC\t1\t03/27/2024 6:04:30 PM\n"
      "3\t0\t3\t  0d 00:01:30.00\t  0d 00:01:00.00\t0\t1.25\t3.6\tD\t1\t03/27/2024 6:05:30 PM\n");
  check_export(
      "Rec,Cycle P,Step,Test Time (min),Step Time (min),Current,Voltage,MD,ES,Temp 1\n"
      "1,0,1,0,0,0,3.7,R,0,25\n2,0,2,0.5,0.5,0.5,3.8,C,1,25\n3,0,3,1.5,1,1.25,3.6,D,1,25\n");
}

TEST_CASE("Neware exports are read by total time or date and never by step time") {
  check_export(
      "DataPoint,Step Type,Time,Cumulative Time,Current(A),Voltage(V),Date\n"
      "1,Rest,00:00:00,00:00:00,0,3.7,2024-01-01 10:00:00\n"
      "2,CC Chg,00:00:30,00:00:30,0.5,3.8,2024-01-01 10:00:30\n"
      "3,CC DChg,00:01:00,00:01:30,-1.25,3.6,2024-01-01 10:01:30\n");
  check_export(
      "Cycle ID,Cap_Chg(mAh),Cap_DChg(mAh)\n"
      ",Step ID,Step Name,Step Time(h:min:s.ms),Start Vol(V)\n"
      ",,Record ID,Time(h:min:s.ms),Voltage(V),Current(mA),Realtime\n"
      "1,4.2,20.8\n,1,CC_Chg,0:00:30.000,3.7\n"
      ",,1,0:00:00.000,3.7,0,2024-01-01 10:00:00\n"
      ",,2,0:00:30.000,3.8,500,2024-01-01 10:00:30\n"
      ",2,CC_DChg,0:01:00.000,3.8\n"
      ",,3,0:01:00.000,3.6,-1250,2024-01-01 10:01:30\n");
  CHECK_THAT(refusal("Record Index,Relative Time(h:min:s.ms),Cur(mA)\n1,0:00:00,1\n2,0:00:05,1\n"),
             ContainsSubstring("restarts at every step"));
  CHECK(refusal("Data point,Time (s),Amps\n1,0,1\n2,5,1\n") == "accepted");
}

TEST_CASE("BioLogic exports are read past their settings") {
  check_export(
      "EC-Lab ASCII FILE\r\nNb header lines : 6\r\n\r\nIs        500,000\r\nunit Is   mA\r\n"
      "mode\tI Range\ttime/s\tstep time/s\tcontrol/mA\tEwe/V\t<I>/mA\tdq/mA.h\t\r\n"
      "3\t41\t0,0E+000\t0\t0\t3,7E+000\t0,0E+000\t0\r\n"
      "1\t41\t3,0E+001\t0\t9\t3,8E+000\t5,0E+002\t0\r\n"
      "1\t41\t9,0E+001\t0\t9\t3,6E+000\t-1,25E+003\t0\r\n");
}

TEST_CASE("a state column settles the sign however the current is written") {
  const auto log_of = [](const std::string& charge, const std::string& discharge) {
    return "t (s),Amps,Status\n0," + charge + ",Charging\n1," + discharge + ",Discharging\n";
  };
  for (const auto* charge : {"1", "-1"}) {
    for (const auto* discharge : {"2", "-2"}) {
      CHECK(read_log(log_of(charge, discharge)).amperes == Figures{1, -2});
    }
  }
  CHECK(read_log(log_of("-1", "2"), {.discharge_positive = true}).amperes == Figures{1, -2});
  CHECK(read_log(log_of("1", "2"), {.state_column = "none"}).amperes == Figures{1, 2});
  CHECK_THAT(refusal(log_of("1", "-2"), {.discharge_positive = true}),
             ContainsSubstring("shows that positive current is charge"));
}

TEST_CASE("an unsigned current needs a state that gives its direction") {
  const std::string start = "t (s),Amps,State\n0,1,C\n1,2,D\n";
  CHECK(read_log(start + "2,2,O\n3,0,X\n").amperes == Figures{1, -2, -2, 0});
  CHECK_THAT(refusal(start + "2,2,X\n"), ContainsSubstring("line 4: column 3 'State': 'X'"));
  CHECK_THAT(refusal("t (s),Amps,State\n0,1,C\n1,2,Out\n"), ContainsSubstring("line 3"));
}

TEST_CASE("a row of little charge in an unknown state continues the state before") {
  const Log log = read_log("t (s),Amps,State\n0,1,D\n500,1,D\n501,1,?\n502,1,C\n999,1,C\n");
  CHECK(log.amperes == Figures{-1, -1, -1, 1, 1});
  CHECK_THAT(log.warnings, ContainsSubstring(":4: warning: the state is not known in 1 row"));
  CHECK_THAT(refusal("t (s),Amps,State\n0,1,D\n500,1,D\n501,1,?\n999,1,C\n"),
             ContainsSubstring("line 4"));
}

TEST_CASE("a column of 0 and 1 gives the direction if its heading says how") {
  const auto log_of = [](const std::string& heading) {
    return "t (s),Amps," + heading + "\n0,1,1\n1,2,0\n";
  };
  CHECK(read_log(log_of("is_charging")).amperes == Figures{1, -2});
  CHECK(read_log(log_of("DSG"), {.state_column = "3"}).amperes == Figures{-1, 2});
  CHECK(read_log("t (s),Amps,Charging\n0,-1,1\n1,-2,0\n").amperes == Figures{-1, -2});
  for (const char* heading : {"ox/red", "Charge/Discharge", "State"}) {
    CHECK_THAT(refusal(log_of(heading), {.state_column = "3"}),
               ContainsSubstring("'1' does not say"));
  }
}

TEST_CASE("states in unknown words get a warning if they may be all that gives the direction") {
  const std::string start = "t (s),Amps,Status\n0,1,Laden\n1,";
  CHECK_THAT(read_log(start + "2,Entladen\n").warnings, ContainsSubstring("are not understood"));
  CHECK(read_log(start + "-2,Entladen\n").warnings.empty());
  CHECK(read_log(start + "2,Laden\n").warnings.empty());
}

TEST_CASE("a Maccor export without a state must show its signs") {
  const std::string start = "Rec#,Test (Sec),Amps,ES\n1,0,0.5,0\n2,1,";
  CHECK(read_log(start + "-2,0\n").amperes == Figures{0.5, -2});
  CHECK_THAT(refusal(start + "2,0\n"), ContainsSubstring("--charge-positive"));
  CHECK(read_log(start + "2,0\n", {.state_column = "none"}).amperes == Figures{0.5, 2});
}

TEST_CASE("the phone cell log holds the charge that its cycler counted") {
  const auto path = data_file("logs/phone-cell-c30.bdf.csv");
  if (!path) return;
  const Log log = read_log_file(*path);
  CHECK(log.samples.size() == 17'587);
  CHECK(with_each_sample_held(log).in_mah == Approx(3838.8).margin(0.5));
  CHECK(with_each_sample_held(log).out_mah == Approx(3855.2).margin(0.5));
}

TEST_CASE("the US06 drive cycle matches its reference") {
  const auto path = data_file("logs/us06.csv");
  if (!path) return;
  const Charge charge = with_each_sample_held(read_log_file(*path, {.discharge_positive = true}));
  CHECK(charge.out_mah == Approx(197.7).margin(0.05));
  CHECK(charge.in_mah == Approx(57.4).margin(0.05));
}

TEST_CASE("the rate test is refused at line 724 unless its 19 stray rows are skipped") {
  const auto path = data_file("logs/rate-test-time-bug.bdf.csv");
  if (!path) return;
  CHECK_THROWS_WITH(read_log_file(*path), ContainsSubstring(":724: "));
  const Log log = read_log_file(*path, {.skip_backward_time = true});
  CHECK(log.skipped == 19);
  CHECK_THAT(log.description, ContainsSubstring("'temperature_t1_celsius' in C (one of 3)"));
}
