"""bqemu check: the files that analysers, oscilloscopes and simulators write."""

import random
import shutil
import struct
import subprocess
import unittest
import zipfile
from pathlib import Path

from command import BQEMU, CommandTest
from wire import Hdq

SAMPLES = Path(__file__).parent / "capture_formats"
READ_TMPL = ["read TMPL = 0x2A"]
LOGIC = "capturefile=logic-1\nsamplerate=1 MHz\nprobe1=D0\nunitsize=1\n"


def read_tmpl():
    return Hdq().read(0x60, 0x2A)


def logic_samples(rate_mhz=1):
    return [int(volts > 1.5) for _, volts in read_tmpl().volts(tau=0.01, step=1 / rate_mhz)]


def in_parts(name, data, size):
    """Listed last first, which a zip archive allows."""
    starts = range(0, len(data), size)
    return {f"{name}-{at // size + 1}": data[at : at + size] for at in reversed(starts)}


class FormatTest(CommandTest):
    def archive(self, name, members):
        with zipfile.ZipFile(self.folder / name, "w", zipfile.ZIP_DEFLATED) as archive:
            for member, data in members.items():
                archive.writestr(member, data)
        return name

    def decoded(self, *arguments, transfers=READ_TMPL):
        result = self.json("check", *arguments, "--strict")
        self.assertEqual([transfer["text"] for transfer in result["transfers"]], transfers)
        return result


class SigrokSessions(FormatTest):
    def session(self, settings, members):
        metadata = f"[global]\nsigrok version=0.5.2\n\n[device 1]\n{settings}"
        return self.archive("a.sr", {**members, "version": "2", "metadata": metadata})

    def patch_directory(self, offset, value):
        """Overwrites a field in the directory entry of the session's first member."""
        data = bytearray((self.folder / "a.sr").read_bytes())
        struct.pack_into("<I", data, data.index(b"PK\x01\x02") + offset, value)
        (self.folder / "a.sr").write_bytes(data)

    def test_the_first_version_has_its_samples_in_one_member(self):
        settings = "capturefile = logic-1\nunitsize = 1\nsamplerate = 1MHz\nprobe1 = 0\nprobe2 = 1"
        self.decoded(self.session(settings, {"logic-1": bytes(2 * v for v in logic_samples())}))

    def test_wide_samples_in_parts_that_cut_them(self):
        samples = logic_samples(2.5)
        data = b"".join(
            (v << 17 | i // 50 % 2).to_bytes(3, "little") for i, v in enumerate(samples)
        )
        settings = "capturefile=logic-1\nsamplerate=2.5 MHz\nunitsize=3\nprobe1=CLK\nprobe18=D17\n"
        session = self.session(settings, in_parts("logic-1", data, 1000))
        result = self.decoded(session, "--channel", "17")
        self.assertAlmostEqual(result["transfers"][0]["time_s"], 1000e-6, delta=0.5e-6)
        self.assertIn("both 'CLK' and 'D17' change", self.refusal("check", session))

    def test_an_analog_channel_alone_or_beside_idle_ones(self):
        volts = b"".join(struct.pack("<f", v) for _, v in read_tmpl().volts())
        idle = {"logic-1-1": bytes(len(volts) // 4), "analog-1-9-1": bytes(len(volts))}
        for settings, members in (
            ("samplerate=1000000\nanalog1=A0\n", in_parts("analog-1-1", volts, 4096)),
            (LOGIC + "analog9=A0\nanalog10=A1\n", idle | in_parts("analog-1-10", volts, 4096)),
        ):
            result = self.decoded(self.session(settings, members))
            self.assertAlmostEqual(result["analog"]["high_v"], 3.3, delta=0.05)

    def test_a_session_that_lacks_something_is_refused(self):
        whole = {"logic-1-1": b"\1\0\1"}
        for settings, members, cause in (
            (LOGIC, {}, "'logic-1': missing"),
            (LOGIC, whole | {"logic-1-3": b"\1"}, "'logic-1-2': missing"),
            (LOGIC, {"logic-1-1": b""}, "no samples"),
            (LOGIC.replace("1 MHz", "0 Hz"), whole, "no sample rate"),
            (LOGIC.replace("probe1", "probe9"), whole, "no bit for 'D0'"),
            (LOGIC.replace("size=1", "size=0"), whole, "no bit for 'D0'"),
            (LOGIC + "#" * (1 << 20), whole, "'metadata' unpacks to more than the limit"),
        ):
            with self.subTest(cause):
                refusal = self.refusal("check", self.session(settings, members))
                self.assertRegex(refusal, f"^a.sr: error: .*{cause}")

    def test_a_damaged_archive_is_refused(self):
        crc, unpacked_size = 16, 24
        for settings, field, value, cause in (
            (LOGIC, crc, 1, "damaged: 'logic-1': CRC"),
            (LOGIC, unpacked_size, 100, "damaged: 'logic-1'"),
            ("samplerate=1 MHz\nanalog1=A0", unpacked_size, 400_000_004, "more than the limit"),
        ):
            with self.subTest(cause):
                name = "logic-1" if settings == LOGIC else "analog-1-1-1"
                self.session(settings, {name: bytes(logic_samples())})
                self.patch_directory(field, value)
                self.assertIn(cause, self.refusal("check", "a.sr"))
        (self.folder / "a.sr").write_bytes((self.folder / "a.sr").read_bytes()[:-30])
        self.assertIn("no whole zip archive", self.refusal("check", "a.sr"))


class Exports(FormatTest):
    def test_each_sample_passes_without_a_flag(self):
        for name in (
            "dumpoff.vcd",
            "empty-first-samples.csv",
            "millivolts.csv",
            "time-not-found.csv",
        ):
            with self.subTest(name):
                result = self.decoded(SAMPLES / name)
                if name.endswith(".csv"):
                    self.assertAlmostEqual(result["analog"]["high_v"], 3.3, delta=0.05)

    def test_more_oscilloscopes(self):
        for heading, row, flags in (
            ("Record Length,Analog:14000\nSample Rate,1e6\nSecond,Value", "{t:.8f},{v:.3f}", ()),
            ("LECROYWS\nSegments,1,SegmentSize,9\n#1,1-Feb-24,0\nTime,Ampl", "{t:g},{v:g}", ()),
            ("in s,C1 in V", "{t:.6E},{v:.4E}", ()),
            ("Time (s);CH1 [mV]", "{t:.6f};{mv:.0f}", ()),
            ("nr\ttime\tch1\tch2", "{n}\t{t:g}\t0.02\t{v:.2f}", ()),
            ("x-axis,1,2\nsecond,Volt,Volt\n-1E-06,0.02,", "{t:+.6E},0.02,{v:+.3E}", ()),
            ("index,CH1_Voltage(mV)", "{n},{mv:.1f}", ("--sample-rate", "1MHz")),
        ):
            with self.subTest(heading):
                samples = enumerate(read_tmpl().volts())
                rows = (row.format(n=n, t=t, v=v, mv=1000 * v) for n, (t, v) in samples)
                result = self.decoded(self.write("a.csv", "\n".join([heading, *rows])), *flags)
                self.assertAlmostEqual(result["analog"]["high_v"], 3.3, delta=0.05)

    def test_a_bad_first_cell_is_named_and_a_column_of_notes_is_passed_over(self):
        def capture(heading, first, later):
            rows = (later.format(t=t, v=v) for t, v in enumerate(logic_samples(), start=1))
            return self.write("a.csv", "\n".join([heading, first, *rows]))

        for heading, first, later in (
            ("Time (us),A", "0,1?", "{t},{v}"),
            ("Time (us),A", "0,1?", "{t},{v}.02"),
            ("Time (us),A,B", "0,1?,1", "{t},{v},1"),
            ("Time (us),A,B", "0,1?,1", "{t},1,{v}"),
        ):
            with self.subTest(later):
                refusal = self.refusal("check", capture(heading, first, later))
                self.assertIn("a.csv:2: error: channel 'A' has '1?', not 0, 1 or a volt", refusal)
        self.decoded("a.csv", "--channel", "B")
        self.decoded(capture("Time (us),Note,A", "0,start,1\n0,7,1", "{t},,{v}"))
        self.decoded(capture("Note,Time (us),A", "start,0,1", "slot,{t},{v}"))

    def test_no_bad_cell_is_passed_over_in_what_may_be_the_bus(self):
        for text, cause in (
            ("Time (us),A\n0,1\n#DIV/0!,0\n9,1", "3: error: '#DIV/0!' is not a time"),
            ("Time (us),A,Note\nn/a,1,go\n9,0,", "2: error: 'n/a' is not a time"),
            ("Time (us),A,B\n0,1,3.3\n1,1,over\n2,1,0.1", "3: error: channel 'B' has 'over'"),
            ("Time (us);A (mV);B\n0;3.301,5;0,1\n1;3.302,5;0,1", "2: error: channel 'A (mV)'"),
        ):
            with self.subTest(text):
                self.assertIn(cause, self.refusal("check", self.write("a.csv", text)))

    def test_another_program_s_session_is_named(self):
        self.assertRegex(self.refusal("check", SAMPLES / "session-file.sal"), "Saleae.*CSV")
        session = self.archive("a.dsl", {"header": "[version]", "L-0/0": bytes(8)})
        self.assertRegex(self.refusal("check", session), "DSView.*CSV")


class Fst(FormatTest):
    def need(self, program):
        if not shutil.which(program):
            self.skipTest(f"{program} is not installed")

    def vcd(self, reads, names=0):
        """The wire alone, again under another code, and among noise as bit 3 of a vector."""
        wire, noise = Hdq(), random.Random(1)
        for _ in range(reads):
            wire.idle(noise.randrange(9)).read(0x60, 0x2A)
        text = "$timescale 100ns $end\n$scope module top $end\n$var real 64 r volts $end\n"
        text += "".join(f"$var wire 1 i{n} {'idle' * 30}{n} $end\n" for n in range(names))
        text += "$var wire 1 ! dq $end\n$var wire 1 t twin $end\n$var wire 1 u triplet $end\n"
        text += "$var wire 12 v bus [11:0] $end\n$upscope $end\n$enddefinitions $end\n"
        for time, level in wire.levels():
            vector = f"{noise.getrandbits(8):08b}{level}{noise.choice('0001xz')}00"
            text += f"#{time * 10:.0f}\n{'0z'[level]}!\n{level}t\n{level}u\nb{vector} v\nr1.5 r\n"
        return self.write("a.vcd", text + f"#{wire.now * 10:.0f}\n1t\n")

    def test_bqemu_s_own(self):
        for chip in ("bq2019", "bq2023", "bq2016"):
            script = self.write("a.bq", f"chip {chip}\nread 0x10\nwrite 0x10 0x55\n")
            (run,) = self.json("run", script, "--wave", "a.fst", "--trace")["scripts"]
            texts = [transfer["text"] for transfer in run["transfers"]]
            self.assertEqual(len(texts), 2)
            self.decoded("a.fst", "--chip", chip, transfers=texts)

    def test_gtkwave_s_in_each_packing(self):
        self.need("vcd2fst")
        # FastLZ has a second level for over 64 KiB, and over 4 MiB of names are packed twice.
        for flag, reads, names in (
            ("-4", 3, 34_000),
            ("-F", 3, 0),
            ("-F", 700, 0),
            ("-Z", 3, 0),
            ("-c", 3, 0),
        ):
            self.program("vcd2fst", flag, self.vcd(reads, names), "a.fst")
            for channel in ("dq", "triplet", "bus[3]"):
                with self.subTest(flag=flag, reads=reads, channel=channel):
                    self.decoded("a.fst", "--channel", channel, transfers=READ_TMPL * reads)

    def test_an_x_on_the_wire_is_reported(self):
        self.need("vcd2fst")
        text = self.read(self.vcd(1)).replace("#10020\n", "#5000\nx!\n#5010\n1!\n#10020\n")
        self.program("vcd2fst", self.write("a.vcd", text), "a.fst")
        for name in ("a.vcd", "a.fst"):
            (warning,) = self.json("check", name, "--strict", status=1)["bus_warnings"]
            self.assertEqual((warning["id"], warning["time_s"]), ("unknown-level", 500e-6))

    def test_icarus_s_with_a_pause_and_under_the_name_of_a_vcd(self):
        self.need("iverilog")
        levels = read_tmpl().levels()
        steps = "".join(f"#({time} - $time) dq = {level}; " for time, level in levels)
        bench = f"""`timescale 1us / 1ns
            module top; reg dq; initial begin $dumpvars; {steps}
            #3000 dq = 0; #20 $dumpoff; #100 dq = 1; #900 $dumpon; #50; end endmodule"""
        self.program("iverilog", "-o", "bench", self.write("bench.v", bench))
        for flag in ("-fst", "-fst-speed", "-fst-space"):
            self.program("vvp", "bench", flag)
            (self.folder / "dump.fst").rename(self.folder / "dump.vcd")
            self.assertEqual(self.decoded("dump.vcd")["format"], "FST")

    def test_a_damaged_file_is_refused_or_read_but_does_no_harm(self):
        self.need("vcd2fst")
        self.program("vcd2fst", self.vcd(2), "a.fst")
        whole, rng = (self.folder / "a.fst").read_bytes(), random.Random(2)
        (self.folder / "a.fst").write_bytes(whole[:-20])
        self.assertIn("damaged: it is cut short", self.refusal("check", "a.fst"))
        (self.folder / "a.fst").write_bytes(whole[:330])
        self.assertIn("when it closes the file", self.refusal("check", "a.fst"))
        for place in rng.sample(range(330, len(whole)), 40):
            (self.folder / "a.fst").write_bytes(whole[:place] + b"\xff" + whole[place + 1 :])
            command = [BQEMU, "check", self.folder / "a.fst"]
            result = subprocess.run(command, capture_output=True, timeout=60, check=False)
            self.assertIn(result.returncode, (0, 2), f"byte {place}")


if __name__ == "__main__":
    unittest.main()
