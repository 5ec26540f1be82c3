"""A made-up pump with exact curves, written as a user's table, and the commands that read it."""

import json

from daq.cli import main

WATER = '[water]\ndensity = "1000 kg/m^3"\n'
MAINS = '[motor]\nrated_frequency = "60 Hz"\n'
SYSTEM = WATER + MAINS + '[system]\nstatic_head = "20 m"\nflow = "50 m3/h"\nhead = "37.5 m"\n'
HEADER = "label,speed (rpm),flow (m3/h),head (m),shaft power (W),active power (W)"
FLOWS = (0, 10, 20, 30, 40, 50, 60, 70)


def head(flow):
    """At 3000 rpm, in m and m³/h."""
    return 50 - 0.005 * flow**2


def shaft_power(flow):
    """Efficiency is then 0.03 Q − 0.0003 Q²: 75 % at 50 m³/h."""
    return 9810 / 3600 * head(flow) / (0.03 - 0.0003 * flow)


def sweep(speed=3000, label="", flows=FLOWS, wear=1.0):
    ratio = speed / 3000
    return [
        [label, speed, q * ratio, wear * head(q) * ratio**2, p * ratio**3, p * ratio**3 / 0.8]
        for q in flows
        for p in [shaft_power(q)]
    ]


def write(path, rows, header=HEADER):
    lines = [
        header,
        *(",".join(f"{c:.8f}" if isinstance(c, float) else str(c) for c in r) for r in rows),
    ]
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")
    return path


class Commands:
    def __init__(self, folder, capsys):
        self.folder, self.capsys = folder, capsys

    def table(self, rows, name="test", header=HEADER):
        return write(self.folder / f"{name}.csv", rows, header)

    def run(self, *words, bench=WATER):
        path = self.folder / "bench.toml"
        path.write_text(bench, encoding="utf-8")
        code = main([*map(str, words), "--bench", str(path)])
        return (code, *self.capsys.readouterr())

    def text(self, *words, bench=WATER):
        code, out, err = self.run(*words, bench=bench)
        assert code == 0, err
        return out

    def json(self, *words, bench=WATER):
        return json.loads(self.text(*words, "--json", bench=bench))

    def refusal(self, *words, bench=WATER):
        code, _out, err = self.run(*words, bench=bench)
        assert code == 2, err
        return err.splitlines()[-1]
