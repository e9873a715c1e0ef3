"""The instructions that a fish's step takes on ARM and on x86, counted under QEMU. Not a speed."""

import re
import subprocess
import tempfile
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from benchmarks.launch import PROGRAM, ROOT, UNIFORM, environment_for, print_header, print_row
from benchmarks.scaling.scaling_cases import DENSITY, NO_OUTPUT

ARM = ROOT / "build-arm"
SIDE = 7
FISH = round(DENSITY * SIDE**3)
INSTRUCTION = re.compile(r"0x([0-9a-f]+): +(?:[0-9a-f]{2,8} )+ +[a-z]")
EXECUTION = re.compile(r"Trace .*?/([0-9a-f]+)/")


def emulate(command: Sequence[str], logs: Sequence[str], arguments: Sequence[str],
            folder: Path) -> Path:
    log = folder / "log"
    subprocess.run([command[0], *logs, "-D", log, *command[1:], *arguments], check=True,
                   stdout=subprocess.DEVNULL, env=environment_for(1))
    return log


def executed(log: Path) -> int:
    """QEMU lists each block of instructions once, and then each time that it is run."""
    lengths: Counter[int] = Counter()
    block, total = None, 0
    with open(log) as lines:
        for line in lines:
            if run := EXECUTION.match(line):
                total += lengths[int(run[1], 16)]
            elif line.startswith("IN:"):
                block = None
            elif instruction := INSTRUCTION.match(line):
                if block is None:
                    block = int(instruction[1], 16)
                    lengths[block] = 0
                lengths[block] += 1
    return total


def per_fish_step(command: Sequence[str], kernel: str) -> float:
    """In the program's own code, from the difference between a run of one step and one of two."""
    with tempfile.TemporaryDirectory() as name:
        pages = emulate(command, ["-d", "page"], ["--version"], Path(name)).read_text()
        first, end = (re.findall(rf"{word}_code +(\w+)", pages)[0] for word in ("start", "end"))
        totals = []
        for steps in (1, 2):
            settings = {**NO_OUTPUT, "species.agent.count": FISH, "agents.kernel": kernel,
                        "ocean.size": f"{SIDE} {SIDE} {SIDE}", "run.duration": steps / 100}
            arguments = ["run", str(UNIFORM), "-o", f"{name}/{steps}",
                         *(f"--set={key}={value}" for key, value in settings.items())]
            logs = ["-d", "in_asm,exec,nochain", "-dfilter", f"{first}..{end}"]
            totals.append(executed(emulate(command, logs, arguments, Path(name))))
    return (totals[1] - totals[0]) / FISH


def main() -> None:
    subprocess.run([ROOT / "tests" / "arm" / "build.sh"], check=True)
    print_header(f"A cube of {FISH} fish", "Instructions per fish step")
    arm, x86 = [str(ARM / "run"), str(ARM / "baitball")], ["qemu-x86_64", str(PROGRAM)]
    for label, command, kernel in (("NEON", arm, "portable"), ("SSE2", x86, "portable"),
                                   ("AVX2", x86, "avx2")):
        print_row([label, f"{per_fish_step(command, kernel):.0f}"])


if __name__ == "__main__":
    main()
