"""What a machine is called: in a folder's name and on the command line, and in a sentence."""

import re

_CORES = {
    "sandybridge": "Sandy Bridge",
    "ivybridge": "Ivy Bridge",
    "haswell": "Haswell",
    "broadwell": "Broadwell",
    "skylake": "Skylake",
    "skylake-avx512": "Skylake",
    "cascadelake": "Cascade Lake",
    "cooperlake": "Cooper Lake",
    "icelake-client": "Ice Lake",
    "icelake-server": "Ice Lake",
    "tigerlake": "Tiger Lake",
    "alderlake": "Alder Lake",
    "raptorlake": "Raptor Lake",
    "sapphirerapids": "Sapphire Rapids",
    "emeraldrapids": "Emerald Rapids",
    "graniterapids": "Granite Rapids",
}
"""By LLVM's name for each."""
INSTRUCTION_SETS = {"baseline": "SSE2", "v2": "SSE4.2", "v3": "AVX2", "v4": "AVX-512", "generic": "generic Arm"}
"""By the name of the CPU target."""


def _brand(cpu: str) -> str:
    return re.sub(r"\((R|TM)\)|\bCPU\b|\bProcessor\b|@.*|\d+-Core", "", cpu, flags=re.IGNORECASE)


def _needs_core(cpu: str, core: str) -> bool:
    """A brand without a model's number covers several designs."""
    return core != "generic" and not re.search(r"\d", _brand(cpu))


def default_name(cpu: str, core: str, core_type: str) -> str:
    """Such as amd-epyc-znver5."""
    name = "-".join(re.findall(r"[a-z0-9]+", _brand(cpu).lower()))
    if _needs_core(cpu, core):
        name += f"-{core}"
    return name if core_type in ("", "mixed") else f"{name}-{core_type}"


def readable_name(cpu: str, core: str, core_type: str) -> str:
    """Such as AMD EPYC (Zen 5)."""
    details = [_CORES.get(core, core.replace("znver", "Zen "))] if _needs_core(cpu, core) else []
    if core_type not in ("", "mixed"):
        details.append(f"{core_type} cores")
    return " ".join(_brand(cpu).split()) + (f" ({', '.join(details)})" if details else "")
