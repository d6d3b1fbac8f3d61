"""Makes a Linux guest with 1-Wire drivers out of Debian's packages, and installs none of them."""

import lzma
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from rig import HERE

SERIES = "6.12"  # w1-uart came with Linux 6.9
DRIVERS = ["masters/w1-uart.c", "slaves/w1_ds250x.c"]  # Debian's configuration leaves these out
READY_MADE = ["wire", "cn", "crc16"]  # modules, unless they are part of the kernel


def run(*command: str | Path, cwd: Path) -> None:
    result = subprocess.run(command, cwd=cwd, capture_output=True, text=True, check=False)
    if result.returncode != 0:
        sys.exit(f"{result.stdout}{result.stderr}FAIL {' '.join(map(str, command))}")


def dependencies(*packages: str) -> str:
    command = ["apt-cache", "depends", *packages]
    return subprocess.run(command, capture_output=True, text=True, check=False).stdout


def package_names() -> list[str]:
    # Debian 12 has this series beside its own, and Debian 13 as its own.
    offered = dependencies(f"linux-headers-{SERIES}-amd64") + dependencies("linux-headers-amd64")
    found = re.search(rf"linux-headers-({re.escape(SERIES)}\.\S+)-amd64", offered)
    if not found:
        sys.exit(f"apt offers no Linux {SERIES} for amd64. Try: sudo apt-get update")
    parts = ["image-{}-amd64", "headers-{}-amd64", "headers-{}-common", "kbuild-{}"]
    kernel = [f"linux-{part.format(found[1])}" for part in parts]
    return [*kernel, f"linux-source-{SERIES}", "busybox-static"]


def unpack(folder: Path) -> Path:
    root = folder / "root"
    print("Downloading and unpacking about 280 MB of Debian's packages", flush=True)
    run("apt-get", "download", *package_names(), cwd=folder)
    for package in folder.glob("*.deb"):
        run("dpkg-deb", "--extract", package, root, cwd=folder)
        package.unlink()
    return root


def build_drivers(folder: Path, root: Path) -> list[Path]:
    print("Building w1-uart and w1_ds250x", flush=True)
    source = root / f"usr/src/linux-source-{SERIES}.tar.xz"
    members = [f"linux-source-{SERIES}/drivers/w1/{name}" for name in DRIVERS]
    run("tar", "-xf", source, "--occurrence", "--strip-components=4", *members, cwd=folder)
    names = [Path(name).stem for name in DRIVERS]
    (folder / "Kbuild").write_text("".join(f"obj-m += {name}.o\n" for name in names))
    headers = next(root.glob("usr/src/linux-headers-*-amd64"))
    makefile = next(root.glob("usr/src/linux-headers-*-common/Makefile"))
    (headers / "Makefile").write_text(f"include {makefile}\n")  # it names the installed place
    run("make", "-C", headers, f"M={folder}", "CONFIG_DEBUG_INFO_BTF_MODULES=", cwd=folder)
    return [folder / f"{name}.ko" for name in names]


def fetch(kept: Path) -> None:
    """Leaves the kernel, busybox and the modules in `kept`, and nothing else."""
    folder = kept.with_name(kept.name + "-work")
    if not re.fullmatch(r"[\w./+@-]+", str(folder)):
        sys.exit(f"Linux's makefiles cannot work in {folder}: use a folder with a plainer name")
    parts = folder / "parts"
    parts.mkdir(parents=True, exist_ok=True)
    root = unpack(folder)
    for module in build_drivers(folder, root):
        shutil.copy(module, parts)
    for name in READY_MADE:
        for packed in root.rglob(f"{name}.ko.xz"):
            (parts / packed.stem).write_bytes(lzma.decompress(packed.read_bytes()))
    shutil.copy(next(root.glob("boot/vmlinuz-*")), parts / "vmlinuz")
    shutil.copy(next(root.glob("**/bin/busybox")), parts)
    parts.rename(kept)
    shutil.rmtree(folder)


def qemu_command(folder: Path) -> list[str]:
    """Prepares the guest in `folder`. Only the first call downloads and compiles."""
    folder = folder.resolve()
    parts = folder / "parts"
    if not parts.exists():
        fetch(parts)
    shutil.copyfile(HERE / "linux/init", parts / "init")
    (parts / "init").chmod(0o755)
    names = "".join(f"{name}\n" for name in os.listdir(parts) if name != "vmlinuz")
    with (folder / "initrd").open("wb") as initrd:
        archive = ["cpio", "--create", "--format=newc", "--quiet"]
        subprocess.run(archive, cwd=parts, input=names.encode(), stdout=initrd, check=True)
    run("iasl", "-p", "w1", HERE / "linux/w1.asl", cwd=folder)
    command = ["qemu-system-x86_64", "-M", "pc", "-m", "256"]
    command += ["-acpitable", f"file={folder / 'w1.aml'}"]
    command += ["-kernel", str(parts / "vmlinuz"), "-initrd", str(folder / "initrd")]
    return [*command, "-append", "console=ttyS0 loglevel=1 panic=-1"]
