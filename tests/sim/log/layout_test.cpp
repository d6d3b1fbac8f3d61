#include "log_text.hpp"
#include "support/catch.hpp"

using namespace bqemu;
using namespace bqemu::test;

TEST_CASE("the layout of the file does not change the samples") {
  const std::string text = GENERATE(
      "Time (s),Current (A)\n0,1.5\n2.5,-0.25\n",
      "\uFEFFTime (s),Current (A)\r\n0,1.5\r\n2.5,-0.25",
      "Time (s)\tCurrent (A)\t\n0\t1,5\n2,5\t-0,25\n",
      "sep=;\nTime, s;Current, A\n0;1,5\n2,5;-0,25\n",
      "Time (s)|Current (A)\n---|---\n0|1.5\n2.5|-0.25\n",
      "# time [s]  current [A]\n  0   1.5\n2.5\t-0.25\n",
      "\"Time (s)\",\"Current (A)\"\n\"0\",\"1,5\"\n\"2,5\",\"-0,25\"\n",
      "\"Time\n(s)\",Note,Current (A)\n0,\"a, \"\"b\"\"\n7,c,7\",1.5\n2.5,5\" cell,-0.25\n",
      "Cell 7,\nTime, current, voltage\n\nTime (s),Current (A)\n0,1.5\n2.5,-0.25\n",
      "# A drive cycle,\n# time [s],current [A]\n0,1.5\n# 1,9\n2.5,-0.25\n",
      "#,Time (s),Current (A)\n1,0,1.5\n2,2.5,-0.25\n",
      "Time (s),Current (A),\n\n0,1.5,\n,,\n,,a note\n2.5,-0.25,\n\n",
      ",Time (s),Note,Current (A),Note\n,0,,1.5,first\n,2.5,,-0.25\n",
      "Time,Current\ns,mA\n0,1500\n2.5,-250\n", "Time Current\n[s] [mA]\n0 1500\n2.5 -250\n",
      "Time (s),Current (A)\n0,1.5\nTime (s),Current (A)\n2.5,-0.25\n",
      " Current (A) , Time (s) \n +1.5 , 1e2 \n\u00A0\u22120.25, 102.5\n");
  CAPTURE(text);
  const Log log = read_log(text);
  CHECK(log.seconds == Figures{0, 2.5});
  CHECK(log.amperes == Figures{1.5, -0.25});
}

TEST_CASE("a sample carries the line on which its row begins") {
  const Log log = read_log("Title\nt (s),I (A),Note\n\n0,1,\"a\nb\"\n1,1,\n");
  CHECK(log.samples.at(0).line == 4);
  CHECK(log.samples.at(1).line == 6);
}

TEST_CASE("a log without a header is read by position") {
  const LogOptions options{.time = {"2", "min"}, .current = {"1", "mA"}};
  for (const char* text :
       {"500,0\n-250,1\n", "Cell 7 test\n500;0\n-250;1\n", "a,b\n500,0\n-250,1"}) {
    CAPTURE(text);
    const Log log = read_log(text, options);
    CHECK(log.seconds == Figures{0, 60});
    CHECK(log.amperes == Figures{0.5, -0.25});
  }
  CHECK_THAT(refusal("500,0\n-250,1\n"), ContainsSubstring("line 1: no header"));
}

TEST_CASE("the delimiter can be given") {
  const char* text = "t[s] I[A] a,b\n0 1 x\n1 2 y\n";
  CHECK(read_log(text, {.delimiter = ' '}).amperes == Figures{1, 2});
}

TEST_CASE("a row whose cells may have moved is refused") {
  CHECK(refusal("t (s),I (A)\n0,1\n1,1,5\n") ==
        "line 3: the row has 3 cells but line 1 has 2; a cell with a comma in it needs quotes");
  CHECK(refusal("t (s),I (A),Step\n0,1.25,1\n1,1.2\n2,1,1\n") ==
        "line 3: the row has 2 cells but line 1 has 3");
  CHECK_THAT(refusal("Rec,t (s),I (A)\n1,0,1\n2,1,1\n3\n4,2,1\n"),
             ContainsSubstring("line 4: the row"));
  CHECK_THAT(refusal("t (s),I (A)\n0;1\n1;1\n"), ContainsSubstring("line 2: the row has 1 cell "));
  CHECK_THAT(refusal("Step Time(s) Current(A)\n0 1\n1 1\n"), ContainsSubstring("line 2: the row"));
}

TEST_CASE("an unclosed quote does not swallow rows") {
  CHECK_THAT(refusal("t (s),I (A),Note\n0,1,\n1,1,\"a\n2,1,\n"),
             ContainsSubstring("line 3: a quote opens here"));
  CHECK_THAT(refusal("t (s),I (A),Note\n0,1,\n1,1,\"a\n2,1,\"b\n3,1,\n"),
             ContainsSubstring("line 3: the row has"));
}

TEST_CASE("a log needs two samples with time between them") {
  CHECK(refusal("") == "line 1: the log is empty");
  CHECK(refusal("t (s),I (A)\n") == "line 1: a log needs at least two samples; this one has 0");
  CHECK_THAT(refusal("t (s),I (A)\n0,1\n"), ContainsSubstring("line 2: a log needs at least two"));
  CHECK_THAT(refusal("t (s),I (A)\n5,1\n5,2\n"), ContainsSubstring("line 3: no time passes"));
}

TEST_CASE("a log must be a regular file") {
  CHECK_THROWS_WITH(read_log_file("/dev/null"), ContainsSubstring("must be a regular file"));
}

TEST_CASE("the header is the line that most rows agree with") {
  const std::string table = "Test Time (s),Amps,Step,Note\n0,1,1,\n5,2,1,\n9,3,1,\n";
  const std::string schedule = "Step,Time (s),Current (A)\n1,60,7\n2,90,8\n";
  CHECK(read_log("Limit,Time,Current\nUnit,s,A\n" + table).amperes == Figures{1, 2, 3});
  const Log log = read_log(schedule + table);
  CHECK(log.amperes == Figures{1, 2, 3});
  CHECK_THAT(log.warnings, ContainsSubstring(":2: warning: the figures from here to line 4"));
  CHECK_THAT(refusal(table + schedule), ContainsSubstring("line 5"));
  CHECK_THAT(refusal("t (s),I (A)\n0,1\n1,1\nt (s),I (mA)\n2,1\n3,1\n4,1\n"),
             ContainsSubstring("line 4"));
}

TEST_CASE("a stated header length is honoured, unless it is untrue") {
  std::string settings = "Time (s)\tI (A)\n";
  for (int i = 0; i < 1200; ++i) settings += "1\t7\n";
  const std::string table = "time/s\tI/A\n0\t1\n5\t2\n";
  CHECK(read_log("Nb header lines : 1203\n" + settings + table).amperes == Figures{1, 2});
  CHECK(read_log("Nb header lines : 3\n" + table + "6\t3\n").amperes == Figures{1, 2, 3});
}

TEST_CASE("headings that mean nothing alone are read with the units under them") {
  const Log log = read_log(
      "CURVE\tTABLE\n\tPt\tT\tIm\tTemp\n\t#\ts\tA\tdeg C\n\t0\t0\t-0.5\t31\n\t1\t60\t-0.5\t31\n");
  CHECK(log.seconds == Figures{0, 60});
  CHECK(log.samples.at(1).temperature == celsius(31));
}
