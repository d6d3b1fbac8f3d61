"""What the command makes of awkward logs, and whether its advice about them works."""

import re
import unittest

from command import ROOT, CommandTest

SAMPLES = ROOT / "tests/sim/log/samples"
BQ2019 = ("--chip", "bq2019", "--rsense", "20mOhm")
SWITCHES = ("-positive", "skip-backward-time", "skip-gaps", "wrap-midnight")


class SampleLogs(CommandTest):
    def replay(self, name, *flags):
        return self.json("replay", SAMPLES / name, *BQ2019, *flags)

    def test_each_gives_its_charge_without_a_flag(self):
        for name, charge, discharge in (
            ("biologic-modulo-bat.mpt", 0, 10),
            ("energytrace-na.csv", 0, 10),
            ("joulescope.csv", 0, 10),
            ("ppk2-sign.csv", 0, 10),
            ("novonix-quoted-rows.csv", 60, 0),
            ("impedance-amplitude.mpt", 0, 200),
            ("compact-utc.csv", 0, 100),
            ("zone-name.csv", 0, 230),
        ):
            with self.subTest(name):
                result = self.replay(name)
                self.assertAlmostEqual(result["charge_mah"], charge, delta=0.2)
                self.assertAlmostEqual(result["discharge_mah"], discharge, delta=0.2)
                self.assertEqual(result["warnings"], [])

    def test_a_header_in_a_comment_over_compact_time_stamps(self):
        log = self.write("a.csv", "#" + (SAMPLES / "compact-utc.csv").read_text())
        self.assertAlmostEqual(self.json("replay", log, *BQ2019)["discharge_mah"], 100, delta=0.2)

    def test_a_flight_that_counts_as_charge_gets_a_warning(self):
        (warning,) = self.replay("drone-direction.csv", "--time-unit", "us")["warnings"]
        self.assertRegex(warning, "'discharged_mah'.*--discharge-positive")

    def test_a_long_gap_gets_a_warning_with_its_line_and_share(self):
        (warning,) = self.replay("long-gap.csv")["warnings"]
        self.assertRegex(warning, ":33: warning: a gap of 8h.* 89 % of the log's charge")

    def test_one_unknown_state_does_not_spoil_an_unsigned_log(self):
        result = self.replay("unsigned-with-status.csv")
        self.assertAlmostEqual(result["charge_mah"], 1000, delta=0.6)
        self.assertAlmostEqual(result["discharge_mah"], 1000, delta=0.6)

    def test_advice_offers_only_what_could_be_the_current(self):
        refusal = self.refusal("replay", SAMPLES / "advice-misses-current.csv", *BQ2019)
        self.assertIn("give --current-column 15 for 'Iavg' or 16 for 'Iinst'\n", refusal)
        refusal = self.refusal("replay", SAMPLES / "no-current-at-all.mpt", *BQ2019)
        self.assertIn("the log has no current", refusal)
        self.assertNotIn("--current-column", refusal)

    def test_an_unused_voltage_channel_is_passed_over(self):
        flags = ("--chip", "bq2016", "--rsense", "20mOhm", "--divider", "6")
        log = SAMPLES / "neware-aux-voltage.csv"
        self.assertAlmostEqual(self.json("replay", log, *flags)["registers"]["VSB"], 667, delta=1)
        self.assertIn("from column 8 'T1(?)' in C", self.bqemu("replay", log, *flags).stderr)

    def test_an_absent_sensor_leaves_room_temperature(self):
        result = self.replay("landt-no-sensor.csv")
        self.assertEqual(result["registers"]["SCR"], 4)
        self.assertIn("unused channel", result["warnings"][0])

    def test_a_log_still_being_written_is_read_to_its_last_whole_row(self):
        result = self.replay("cut-last-row.txt", "--time-unit", "min")
        self.assertAlmostEqual(result["charge_mah"], 10, delta=0.2)
        self.assertIn(":4: warning: the last line looks cut short", result["warnings"][0])

    def test_a_degree_sign_is_printed_as_text(self):
        self.assertIn("(°C)", self.bqemu("replay", SAMPLES / "degree-sign.csv", *BQ2019).stderr)


def choices_in(line):
    """Each way to follow one line of advice, as a flag and a value or None."""
    line = re.sub(r" for '[^']*'", "", re.split(r": (?=give|leave out)", line)[-1])
    line = line.replace(" or whatever that is", "")
    choices = []
    for verb, flag, values in re.findall(r"(leave out )?--([a-z-]+)((?:(?!--|leave).)*)", line):
        if flag.endswith(SWITCHES):
            choices.append((flag, "no" if verb else None))
        else:
            words = re.sub(r" (if|to) .*", "", values).replace(",", " ").split()
            choices += [(flag, word) for word in words if word not in ("or", "give")]
    return choices


def as_flags(options):
    kept = [(f"--{flag}", value) for flag, value in options.items() if value != "no"]
    return [word for pair in kept for word in pair if word]


# The log, the flags given, and the flags that its refusals must name first. What the header lacks
# is in one refusal, and a semicolon stands before what only a row shows.
REFUSALS = (
    (
        "time,current,voltage,temp\n0,-600,3.7,25\n1,-600,3.6,25\n",
        {},
        "time-unit current-unit temperature-unit voltage-unit",
    ),
    ("1;600,5\n2;600,5\n", {}, "time-column time-unit current-column current-unit"),
    ("Tid (s);Ström (mA)\n0;1,250\n1;1,500\n", {}, "time-column current-column; decimal-mark"),
    ("Sample,Volt avg 1,Curr avg 1\n0,3.3,0.6\n1,3.3,0.6\n", {}, "time-column time-unit"),
    ("t (s),Current (A),Load current (mA)\n0,1,2\n1,1,2\n", {}, "current-column"),
    ("t (s),Amps\n0,1\n1,1\n", {"current-column": "Strom"}, "current-column"),
    ("t (s),Amps\n0,1\n1,1\n", {"voltage-column": "9"}, "voltage-column"),
    ("t (s),Amps\n0,1\n1,1\n", {"current-unit": "V"}, "current-unit"),
    ("t (s),Amps,Volts\n0,60000,3800\n1,1,3800\n", {}, "current-unit; voltage-unit"),
    ("t (s),Amps,T (C)\n0,1,25\n1,1,open\n", {}, "temperature-column"),
    ("t (s),Amps\n0,1\n1,\n2,1\n0,1\n3,1\n", {}, "skip-gaps; skip-backward-time"),
    ("t (s);Amps\n0;0,5\n1;1.250\n", {}, "decimal-mark"),
    ("Time,Amps\n0:00,1\n0:01,1\n", {}, "time-unit"),
    ("Time,Amps\n23:59:58,1\n23:59:59,1\n00:00:00,1\n", {}, "wrap-midnight"),
    ("Time,Amps\n01/02/2024 23:59,1\n02/02/2024 00:00,1\n", {}, "date-order"),
    (
        "Time (s),Amps,Clock\n5,1,10:00:00\n" + "0,1,10:00:01\n" * 30,
        {},
        "skip-backward-time; time-column",
    ),
    ("Record Index,Time,Cur(mA)\n1,0:00:00,1\n2,0:00:05,1\n", {}, "time-column"),
    ("Rec#,Test (Sec),Amps,ES\n1,0,1,0\n2,1,2,0\n", {}, "charge-positive"),
    ("t (s),Amps,State\n0,1,C\n1,2,D\n2,2,X\n", {}, "state-column"),
    ("t (s),Amps,State\n0,1,C\n1,-2,D\n", {"discharge-positive": None}, "discharge-positive"),
)


class LogAdvice(CommandTest):
    def play(self, words, status=0):
        script = f"chip bq2019\nplay log.csv rsense=20mOhm {' '.join(words)}\n"
        return self.bqemu("run", self.write("play.bq", script), status=status).stderr

    def test_a_refusal_names_flags_that_let_the_log_be_read(self):
        for text, given, expected in REFUSALS:
            with self.subTest(log=text[:40], given=given):
                command = ("replay", self.write("log.csv", text), *BQ2019)
                options = dict(given)
                for flags in expected.split(";"):
                    refusal = self.refusal(*command, *as_flags(options))
                    lines = [choices_in(line) for line in refusal.splitlines()]
                    self.assertEqual([choices[0][0] for choices in lines], flags.split(), refusal)
                    # A script is told the same.
                    advice = refusal.partition("error: ")[2]
                    self.assertIn(advice, self.play(as_flags(options), status=2))
                    options |= dict(choices[0] for choices in lines)
                self.bqemu(*command, *as_flags(options))
                self.play(f"{flag}={value or 'yes'}" for flag, value in options.items())

    def test_a_missing_sense_resistor_is_named_with_the_rest(self):
        log = self.write("log.csv", "Time,Amps\n0,1\n1,1\n")
        refusal = self.refusal("replay", log, "--chip", "bq2019")
        self.assertRegex(refusal, "--rsense.*\n.*--time-unit")

    def test_a_script_hears_the_warnings_and_can_settle_them(self):
        self.write("log.csv", "Time (s),Current (uA)\n0,5\n1,5\n")
        self.assertIn("give --discharge-positive", self.play([]))
        self.assertNotIn("warning", self.play(["--discharge-positive"]))


if __name__ == "__main__":
    unittest.main()
