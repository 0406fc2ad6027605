"""Emulators, hybrid CPUs and instruction sets are told from other CPUs."""

import pytest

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
        (folder / name).parent.mkdir(parents=True)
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


def test_emulated_times_enter_no_comparison_and_do_not_lead_the_report(tmp_path):
    write_run(tmp_path, "real", by_method())
    write_run(
        tmp_path, "unreal", by_method(ba=900), ["table07", "table08"], machine={"emulator": "QEMU", "core": "arm"}
    )
    shown = betabench("compare", "real", "unreal", "--results", tmp_path).output
    assert ("same at all" in shown, "times as fast" in shown) == (True, False)
    assert read_report(tmp_path, pytest.fail).title == "real"
