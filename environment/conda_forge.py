"""Solving and installing through py-rattler. install.py starts this in a process that can import that."""

from __future__ import annotations

import asyncio
import fnmatch
import hashlib
import os
import sys
import time
from urllib.parse import urlparse
from urllib.request import url2pathname

import rattler
from rattler.exceptions import SolverError
from rattler.package_streaming import download_bytes

from environment import pins
from environment.install import NO_BUILD_STATUS, PINNED, WRONG_HASH_STATUS
from environment.pins import Package

_OLDEST_LINUX = {"__glibc": "2.28", "__linux": "4.18", "__unix": "0"}
"""NumPy's wheels need this glibc too."""
_SILENT_SECONDS = 300
_WRONG_HASH = "hash mismatch"
"""rattler says so in its message, and has no class for this error."""


def _channel() -> rattler.Channel:
    """CONDA_CHANNEL_ALIAS is conda's own variable for a mirror."""
    alias = os.environ.get("CONDA_CHANNEL_ALIAS")
    return rattler.Channel("conda-forge", rattler.ChannelConfig(alias.rstrip("/") + "/") if alias else None)


async def _solve(name: str, platform: str, system: list[rattler.GenericVirtualPackage]) -> list[Package]:
    records = await rattler.solve(
        [_channel()],
        [f"{package} =={version}" for package, version in pins.SETS[name].items()],
        gateway=rattler.Gateway(cache_dir=PINNED / "cache" / "index"),
        platforms=[rattler.Platform(platform), rattler.Platform("noarch")],
        virtual_packages=system,
    )
    return [
        Package(f"{each.subdir}/{each.file_name}", (each.sha256 or b"").hex(), each.size or 0)
        for each in records
        if not any(fnmatch.fnmatch(each.name.normalized, pattern) for pattern in pins.LEFT_OUT)
    ]


def _record(package: Package) -> rattler.RepoDataRecord:
    subdir, _, file = package.path.partition("/")
    name, version, build = file.removesuffix(".conda").removesuffix(".tar.bz2").rsplit("-", 2)
    sha256, base = bytes.fromhex(package.sha256), _channel().base_url
    record = rattler.PackageRecord(name, version, build, 0, subdir, sha256=sha256)
    if (address := urlparse(base + package.path)).scheme == "file":  # rattler checks only what it downloads
        with open(url2pathname(address.path), "rb") as local:
            if hashlib.sha256(local.read()).digest() != sha256:
                raise ValueError(f"{_WRONG_HASH} in {file}")
    return rattler.RepoDataRecord(record, file, address.geturl(), base)


class _Progress(rattler.InstallerReporter):
    def __init__(self, packages: list[Package]) -> None:
        self._total, self._bytes, self._tenths = sum(each.size for each in packages), dict[int, int](), 0
        self.last_heard = time.monotonic()

    def on_populate_cache_start(self, operation: int, package_name: str) -> int:
        return operation

    def on_download_start(self, cache_entry: int) -> int:
        return cache_entry

    def on_download_progress(self, download_idx: int, progress: int, total: int | None) -> None:
        self.last_heard = time.monotonic()
        self._bytes[download_idx] = progress
        done = sum(self._bytes.values())
        if (tenths := 10 * done // max(1, self._total)) > self._tenths:
            self._tenths = tenths
            print(f"Downloading: {done / 1e6:.0f} of {self._total / 1e6:.0f} MB", flush=True)

    def on_link_complete(self, index: int) -> None:
        self.last_heard = time.monotonic()


async def _wait_unless_silent(installing: asyncio.Task[None], progress: _Progress) -> None:
    """Wait for as long as the install makes progress. rattler's own timeout would limit a whole download."""
    while not installing.done():
        if (seconds_left := progress.last_heard + _SILENT_SECONDS - time.monotonic()) <= 0:
            raise TimeoutError(f"Nothing has arrived for {_SILENT_SECONDS} s.")
        await asyncio.wait([installing], timeout=seconds_left)
    await installing


async def _is_served_damaged(package: Package) -> bool:
    """Whether the whole file arrives, with another hash. rattler gives no hash for a file that it cannot unpack."""
    client = rattler.Client.default_client(max_retries=0, timeout=_SILENT_SECONDS)
    try:
        content = await download_bytes(client, _channel().base_url + package.path)
    except Exception:  # rattler's errors have no common base
        return False
    return hashlib.sha256(content).hexdigest() != package.sha256


async def _install(name: str) -> None:
    platform = str(rattler.Platform.current())
    packages = pins.read_lock(name, platform)
    if packages is None:
        packages = await _solve(name, platform, [each.into_generic() for each in rattler.VirtualPackage.detect()])
    print(f"That is {len(packages)} packages, {sum(each.size for each in packages) / 1e6:.0f} MB.", flush=True)
    progress = _Progress(packages)  # type: ignore[abstract]
    installing = rattler.install(
        list(map(_record, packages)),
        PINNED / name,
        cache_dir=PINNED / "cache" / name,
        client=rattler.Client.default_client(),
        reporter=progress,
    )
    try:
        await _wait_unless_silent(asyncio.create_task(installing), progress)
    except Exception as error:
        for package in packages:
            file = package.path.partition("/")[2]
            if file in str(error) and _WRONG_HASH not in str(error) and await _is_served_damaged(package):
                raise ValueError(f"{_WRONG_HASH} in {file}") from error
        raise


async def _lock() -> None:
    system = [
        rattler.GenericVirtualPackage(rattler.PackageName(name), rattler.Version(version), "0")
        for name, version in _OLDEST_LINUX.items()
    ]
    for name in pins.SETS:
        for platform in pins.LOCKED:
            try:
                pins.write_lock(name, platform, await _solve(name, platform, system))
            except SolverError as error:
                print(f"The set {name} is not locked for {platform}: {error}".strip(), file=sys.stderr)


def main(name: str | None = None) -> int:
    """Install the set of this name; without one, rewrite the locks."""
    try:
        asyncio.run(_install(name) if name else _lock())
    except KeyboardInterrupt:
        return 130
    except Exception as error:  # rattler's errors have no common base
        print(" ".join(str(error).split()), file=sys.stderr)
        if _WRONG_HASH in str(error):
            return WRONG_HASH_STATUS
        return NO_BUILD_STATUS if isinstance(error, SolverError) else 1
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
