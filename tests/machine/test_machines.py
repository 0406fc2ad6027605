"""Emulators, hybrid CPUs and instruction sets are told from other CPUs."""

import pytest

from betabench.machine.cores import cpu_quota
from betabench.machine.emulation import linux_emulator
from betabench.machine.hybrid import chosen_type, core_types
from betabench.render.report import read_report
from support import betabench
from synthetic import by_method, write_run

X86, ARM = "vendor_id\t: AuthenticAMD\n", "CPU implementer\t: 0x41\n"


@pytest.mark.parametrize(
    ("machine", "cpuinfo", "hosts", "emulator"),
    [
        ("x86_64", X86, {"x86_64"}, ""),
        ("aarch64", ARM, {"aarch64"}, ""),
        ("x86_64", X86 + "model name\t: QEMU Virtual CPU version 2.5+\n", set(), ""),  # KVM runs on the real CPU
        ("aarch64", "CPU implementer\t: 0x00\nCPU part\t: 0x000\n", {"aarch64"}, ""),  # Docker on an Apple M1
        ("aarch64", "CPU implementer\t: 0x00\nCPU part\t: 0x051\n", {"aarch64"}, "QEMU"),
        ("aarch64", X86, set(), "QEMU"),
        ("aarch64", ARM, {"x86_64"}, "QEMU"),
        ("x86_64", ARM, set(), "QEMU"),
        ("x86_64", X86 + "model name\t: QEMU TCG CPU version 2.5+\n", {"x86_64"}, "QEMU"),
        ("x86_64", "vendor_id\t: VirtualApple\n", set(), "Rosetta"),
    ],
)
def test_an_emulator_is_detected(machine, cpuinfo, hosts, emulator):
    assert linux_emulator(machine, cpuinfo, hosts) == emulator


def devices(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(f"{text}\n")
    return folder


def test_a_run_keeps_to_the_fastest_type_of_core_that_it_is_allowed(tmp_path):
    types = core_types(devices(tmp_path, {"cpu_core/cpus": "0-3", "cpu_atom/cpus": "4-5,8"}))
    assert chosen_type(types, [2, 3, 4]) == ("performance", [2, 3])
    assert chosen_type(types, [5, 8]) == ("efficiency", [5, 8])


@pytest.mark.parametrize(
    ("capacities", "types"),
    [([1024, 1010, 400], {"performance": {0, 1}, "efficiency": {2}}), ([1024, 1000], {}), ([], {})],
)
def test_core_types_by_capacity(tmp_path, capacities, types):
    files = {f"system/cpu/cpu{core}/cpu_capacity": capacity for core, capacity in enumerate(capacities)}
    assert core_types(devices(tmp_path, files)) == types


@pytest.mark.parametrize(
    ("megahertz", "types"), [([5100, 3300, 5100], {"performance": {0, 2}, "efficiency": {1}}), ([5700, 5200], {})]
)
def test_core_types_by_top_frequency(tmp_path, megahertz, types):
    files = {f"system/cpu/cpu{core}/cpufreq/cpuinfo_max_freq": 1000 * top for core, top in enumerate(megahertz)}
    files |= {f"system/cpu/cpu{core}/cpu_capacity": 1024 for core in range(len(megahertz))}
    assert core_types(devices(tmp_path, files)) == types


@pytest.mark.parametrize(
    ("membership", "files", "quota"),
    [
        ("0::/", {"cpu.max": "150000 100000"}, 1.5),
        ("0::/a/b", {"a/b/cpu.max": "50000 100000", "c/cpu.max": "1 100000"}, 0.5),
        ("0::/a/b", {"a/b/cpu.max": "400000 100000", "a/cpu.max": "200000 100000"}, 2),
        ("0::/a", {"a/cpu.max": "max 100000"}, None),
        ("4:memory:/m\n3:cpu,cpuacct:/a", {"cpu/a/cpu.cfs_quota_us": 25000, "cpu/a/cpu.cfs_period_us": 100000}, 0.25),
        ("3:cpu:/unseen", {"cpu/cpu.cfs_quota_us": 300000, "cpu/cpu.cfs_period_us": 100000}, 3),
        ("3:cpu:/", {"cpu/cpu.cfs_quota_us": -1, "cpu/cpu.cfs_period_us": 100000}, None),
    ],
)
def test_the_quota_is_the_least_on_the_way_to_the_root(tmp_path, membership, files, quota):
    assert cpu_quota(devices(tmp_path, files | {"own": membership}), tmp_path / "own") == quota


def test_emulated_times_enter_no_comparison_and_do_not_lead_the_report(tmp_path):
    write_run(tmp_path, "real", by_method())
    write_run(
        tmp_path, "unreal", by_method(ba=900), ["table07", "table08"], machine={"emulator": "QEMU", "core": "arm"}
    )
    shown = betabench("compare", "real", "unreal", "--results", tmp_path).output
    assert ("same at all" in shown, "times as fast" in shown) == (True, False)
    assert read_report(tmp_path, pytest.fail).title == "real"
