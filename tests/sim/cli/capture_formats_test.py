"""bqemu check: the files that analysers, oscilloscopes and simulators write."""

import struct
import unittest
import zipfile

from command import CommandTest
from wire import Hdq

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


if __name__ == "__main__":
    unittest.main()
