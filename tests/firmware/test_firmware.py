"""Each board's program runs in its simulator, and the real uploader delivers what its UART sends."""

import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

from acquisition.samples import read_counts, read_signal
from analysis.simulator import simulate

FIRMWARE = Path(__file__).parents[2] / "firmware"
FS, FRAME_SAMPLES, FRAME_BYTES = 500, 20, 56
#: One beat, behind an AD8232 that rests at half of its 3.3 V supply.
VOLTS = 1.65 + 1.1 * simulate(seconds=0.8, fs=FS, rate=100).signal.samples[0]
LO_PLUS, LO_MINUS = (np.arange(len(VOLTS)) // FRAME_SAMPLES == frame for frame in (15, 17))
#: The pins change midway between two samples.
CHANGES_US = 2000 * np.arange(len(VOLTS)) + 1000
END_US = CHANGES_US[-1] + 35_000


def run(*command, **options):
    if not shutil.which(command[0]):
        pytest.skip(f"{command[0]} is not installed")
    return subprocess.run(command, check=True, capture_output=True, text=True, timeout=120, **options).stdout


def build(board, folder, tool):
    run(tool, "--version")
    run("make", "-C", FIRMWARE, board, f"BUILD={folder}")


def pic(folder):
    """When each byte was sent, in microseconds, and the byte."""
    build("pic", folder, "gpasm")
    cycles_per_us = 5
    script = ["load s pic18f4550.cod", "frequency 20000000"]
    for pin, volts in {"porta0": VOLTS, "portb0": 3.3 * LO_PLUS, "portb1": 3.3 * LO_MINUS}.items():
        changes = ",\n".join(f"{cycles_per_us * us},{v:.4f}" for us, v in zip(CHANGES_US, volts, strict=True))
        script += ["stimulus asynchronous_stimulus", "initial_state 0", "start_cycle 0", "analog"]
        script += [
            f"{{ {changes} }}",
            f"name to_{pin}",
            "end",
            f"node at_{pin}",
            f"attach at_{pin} to_{pin} {pin}",
        ]
    script += [
        "log on uart.log",
        "log w txreg",
        f"break c {cycles_per_us * END_US}",
        "run",
        "log off",
        "quit",
        "",
    ]
    (folder / "bench.stc").write_text("\n".join(script))
    run("gpsim", "-i", "-c", "bench.stc", cwd=folder, input="quit\n")
    writes = re.findall(r"(?ms)^0x(\w{16}) .*?Wrote: 0x(\w+) to txreg", (folder / "uart.log").read_text())
    return [(int(cycle, 16) / cycles_per_us, int(byte, 16)) for cycle, byte in writes]


def uno(folder):
    build("uno", folder, "avr-gcc")
    if not Path("/usr/include/simavr").is_dir():
        pytest.skip("libsimavr-dev is not installed")
    run(
        "cc",
        "-I/usr/include/simavr",
        Path(__file__).with_name("uno_bench.c"),
        "-lsimavr",
        "-o",
        folder / "bench",
    )
    pins = zip(CHANGES_US, 1000 * VOLTS, LO_PLUS, LO_MINUS, strict=True)
    changes = "".join(
        f"{us} {mv:.0f} {plus:b} {minus:b}\n" for us, mv, plus, minus in np.array(list(pins), int)
    )
    output = run(folder / "bench", folder / "uno.elf", input=f"{changes}{END_US} 0 0 0\n")
    return [(int(us), int(byte)) for us, byte in re.findall(r"uart (\d+) (\d+)", output)]


# simavr spaces bytes by 11 bits whether or not there is a parity bit.
@pytest.mark.parametrize(("board", "bits_per_byte"), [(pic, 10), (uno, 11)])
def test_the_pins_reach_the_portal_at_500_hz(pi, tmp_path, board, bits_per_byte):
    sent_us, sent = zip(*board(tmp_path), strict=True)
    capture = tmp_path / "uart.bin"
    capture.write_bytes(bytes(sent))

    pi.run("--port", capture, "--start", "--exit-when-done")

    [recording] = pi.recordings()
    assert (recording.fs, recording.counts_per_mv, recording.missing) == (FS, 225.1, [])
    assert read_counts(recording)[0] == pytest.approx(VOLTS / 5 * 1023, abs=1.5)
    assert np.array_equal(read_signal(recording).lead_off, LO_PLUS | LO_MINUS)
    frame_us = np.diff(sent_us[::FRAME_BYTES])
    assert frame_us.mean() == pytest.approx(1e6 * FRAME_SAMPLES / FS, rel=1e-4)
    assert 1e6 * bits_per_byte / np.median(np.diff(sent_us)) == pytest.approx(22_000, rel=0.015)
