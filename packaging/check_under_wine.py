"""Builds the Windows installer on Debian and tries it under wine, as root.

python packaging/check_under_wine.py DATA [--work FOLDER] [--no-build]

DATA holds the reference plans, and DATA/../tools the referee, which needs openpyxl. Screenshots go to build/windows.
"""

import json
import shutil
import subprocess
import sys
import tempfile
import time
from argparse import ArgumentParser
from pathlib import Path
from statistics import median
from typing import Any

from build import find_nsis, make_installer
from desktop import Desktop, wait_until
from layout import HERE, INSTALLER, VERSION, WORK
from wine import Wine, windows_path

_MOST_MEGABYTES, _MOST_SLOWDOWN = 130, 1.1
_LISTING = r"HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall\RFO Desktop"
_KEYS = (_LISTING, r"HKCU\Software\Classes\.rfo", r"HKCU\Software\Classes\RFODesktop.Plan")
# Opens a file as Excel does, to read and write and shared only for reading, and keeps it until it is killed.
_HOLD = """import ctypes, sys, time
ctypes.windll.kernel32.CreateFileW(sys.argv[1], ctypes.c_ulong(0xC0000000), 1, None, 3, 0, None)
print(flush=True)
time.sleep(99)"""


def expect(holds: object, what: str) -> None:
    if not holds:
        sys.exit(f"FAILED: {what}")
    print(f"ok: {what}", flush=True)


class Trial:
    """The steps, in the order in which they run."""

    def __init__(self, wine: Wine, desktop: Desktop, data: Path) -> None:
        self.wine, self.desktop, self.data = wine, desktop, data
        user = wine.prefix / "drive_c" / "users" / "root"
        self.program = user / "AppData/Local/Programs/RFO Desktop"
        self.own_files = user / "AppData/Local/RFO Desktop"
        self.shortcut = user / "AppData/Roaming/Microsoft/Windows/Start Menu/Programs/RFO Desktop.lnk"
        self.folder = user / "模具 车间 2027"
        self.plan, self.document = self.folder / "die shop 计划.xlsx", self.folder / "die shop 计划.rfo"

    def rfo(self, *arguments: str | Path, folder: Path | None = None, status: int = 0) -> Any:
        return json.loads(self.wine.run(self.program / "rfo.exe", *arguments, "--json", folder=folder, status=status))

    def install(self) -> None:
        megabytes = INSTALLER.stat().st_size / 1e6
        expect(megabytes <= _MOST_MEGABYTES, f"the installer has {megabytes:.0f} MB")
        self.wine.run(INSTALLER, "/S")
        expect(self.shortcut.exists(), "it installs silently, with a Start menu entry")
        expect(VERSION in self.wine.run("reg", "query", _LISTING), "Windows lists it with its version")
        licences = (self.program / "Third-party licences.txt").read_text(encoding="utf-8")
        expect("GNU LESSER GENERAL PUBLIC LICENSE" in licences and "numba" in licences, "the licences are there")
        for key in _KEYS[1:]:  # unlike Windows, wine looks for file types only among the machine's
            self.wine.run("reg", "copy", key, key.replace("HKCU", "HKLM"), "/s", "/f")
        self.folder.mkdir()
        shutil.copyfile(self.data / "case-study" / "die-shop.xlsx", self.plan)

    def solve(self) -> None:
        export = self.folder / "排程 1.xlsx"
        for launch, folder in (("first", self.folder), ("second", self.program)):
            began = time.perf_counter()
            found = self.rfo("solve", self.plan, "--seconds", "2", "-o", export, folder=folder)
            print(f"The {launch} solve takes {time.perf_counter() - began - found['seconds']:.1f} s beside its search.")
        referee = [sys.executable, self.data.parent / "tools" / "referee.py", self.plan, export]
        verdict = json.loads(subprocess.run(referee, capture_output=True, check=False).stdout)
        agrees = not verdict["violations"] and abs(verdict["net_profit"] - found["net_profit"]) < 0.005
        expect(agrees, f"the referee accepts the export, at {verdict['net_profit']:,.2f}")
        expect("排程 1.xlsx" in str(found["written"]), "a pipe that is not UTF-8 loses no name")

    def try_awkward_files(self) -> None:
        deep = self.folder.joinpath(*["a long folder name"] * 16)
        deep.mkdir(parents=True)
        shutil.copyfile(self.plan, deep / "plan.xlsx")
        self.rfo("convert", deep / "plan.xlsx", "-o", deep / "plan.rfo")
        expect((deep / "plan.rfo").exists(), f"a path of {len(windows_path(deep))} characters is read and written")

        server = self.wine.prefix / "dosdevices" / "unc" / "server"
        server.mkdir(parents=True)
        (server / "plans").symlink_to(self.folder)
        self.rfo("convert", rf"\\server\plans\{self.plan.name}", "-o", r"\\server\plans\shared.xlsx")
        expect((held := self.folder / "shared.xlsx").exists(), "a network path is read and written")

        before, excel = held.read_bytes(), self.wine.start(self.wine.python, "-c", _HOLD, held)
        assert excel.stdout
        excel.stdout.readline()
        expect(self.rfo("check", held)["activities"] == 78, "a workbook that Excel holds is read")
        refusal = self.rfo("solve", self.plan, "-o", held, status=2)
        expect("Excel" in str(refusal) and held.read_bytes() == before, "writing over it is refused, with the cause")
        excel.kill()

        # `start` passes no standard output on, as Explorer does not.
        self.wine.run("start", "/wait", self.program / "rfo-desktop.exe", "convert", self.plan, "-o", self.document)
        expect(self.document.exists(), "the windowed program works with no console")

    def open_window(self) -> float:
        """By a double click on the document."""
        began = time.perf_counter()
        self.wine.start("start", self.document)
        wait_until("the window shows", lambda: self.desktop.shows("RFO Desktop"), 40)
        seconds = time.perf_counter() - began
        wait_until("the plan is open", lambda: self.desktop.shows("die shop.*RFO Desktop"), 40)
        return seconds

    def quit_window(self) -> None:
        time.sleep(3)  # keys are ignored while a plan is being opened
        self.desktop.press("ctrl+q")
        wait_until("the window closes", lambda: not self.desktop.shows("RFO Desktop"), 30)
        time.sleep(3)

    def use_window(self) -> None:
        print(f"The first launch takes {self.open_window():.1f} s.")
        time.sleep(5)
        for key, seconds, picture in (("F5", 18, "window"), ("ctrl+s", 2, ""), ("F1", 3, "guide"), ("Escape", 1, "")):
            self.desktop.press(key)
            time.sleep(seconds)
            if picture:
                self.desktop.photograph(WORK / f"{picture}.png")
        expect("net_profit" in self.rfo("check", self.document), "a double-clicked plan is optimised and saved")
        self.wine.run(INSTALLER, "/S", status=2)
        expect((self.program / "rfo.exe").exists(), "the installer leaves a running program alone")
        self.quit_window()
        print(f"The second launch takes {self.open_window():.1f} s.")
        self.quit_window()
        expect((self.own_files / "window.ini").exists(), "settings are in the user's own folder")
        expect(not list(self.own_files.glob("Logs/*")), "no error was logged")
        expect(not list(self.own_files.rglob("*.nbc")), "nothing was compiled")

    def compare_speed(self) -> None:
        plan = shutil.copyfile(self.data / "shop" / "shop-12.xlsx", self.folder / "shop-12.xlsx")
        search = ("solve", plan, "--evaluations", "3000000", "--threads", "1")
        package = (self.wine.python, "-m", "rfo_desktop", *search, "--json")
        ratios = [self.rfo(*search)["seconds"] / json.loads(self.wine.run(*package))["seconds"] for _ in range(5)]
        listed = ", ".join(f"{ratio:.2f}" for ratio in ratios)
        expect(
            median(ratios) <= _MOST_SLOWDOWN, f"a search takes {median(ratios):.2f} of the package's time ({listed})"
        )

    def compile_for_another_processor(self) -> None:
        shutil.rmtree(self.program / "_internal" / "rfo_desktop" / "engine" / "compiled")
        shutil.rmtree(self.own_files / "Cache")
        shown, began = self.open_window(), time.perf_counter()
        wait_until("the kernels are compiled", lambda: list(self.own_files.rglob("ready")), 600)
        seconds = time.perf_counter() - began
        print(f"With no kernels that fit, the window shows in {shown:.1f} s and compiles for {seconds:.0f} s.")
        self.quit_window()
        compiled = {path: path.stat().st_mtime for path in self.own_files.rglob("*.nbc")}
        self.rfo("solve", "example", "--seconds", "1", folder=self.folder)
        unchanged = compiled == {path: path.stat().st_mtime for path in self.own_files.rglob("*.nbc")}
        expect(compiled and unchanged, "the command line uses what the window compiled")

    def upgrade(self) -> None:
        (stale := self.program / "_internal" / "of an earlier version.dll").touch()
        self.wine.run(INSTALLER, "/S")
        expect(not stale.exists() and (self.own_files / "window.ini").exists(), "an upgrade keeps only the settings")

    def uninstall(self) -> None:
        self.wine.run(self.program / "uninstall.exe", "/S")
        traces = (self.program, self.own_files, self.shortcut)
        wait_until("its files are gone", lambda: not any(path.exists() for path in traces), 60)
        for key in _KEYS:
            self.wine.run("reg", "query", key, status=1)
        expect(self.document.exists(), "uninstalling leaves nothing but the user's plans")


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--work", type=Path, default=Path(tempfile.gettempdir(), "rfo-wine"), help="is reused")
    parser.add_argument("--no-build", action="store_true", help="try the installer that is in dist")
    arguments = parser.parse_args()
    wine = Wine(arguments.work.resolve())
    wine.install()
    with Desktop() as desktop:
        try:
            if not arguments.no_build:
                wine.reset(desktop.display)
                wine.run(wine.python, HERE / "freeze.py")
                make_installer(find_nsis())
            wine.reset(desktop.display)
            trial = Trial(wine, desktop, arguments.data.resolve())
            trial.install()
            trial.solve()
            trial.try_awkward_files()
            trial.use_window()
            trial.compare_speed()
            trial.compile_for_another_processor()
            trial.upgrade()
            trial.uninstall()
        finally:
            wine.stop()


if __name__ == "__main__":
    main()
