"""Turns one instrument's readings into its channels' samples, and its troubles into events."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from daq.acquisition.source import Batch
from daq.bench import BenchInstrument, Channel
from daq.errors import InputError
from daq.stream import Event, EventKind, Quality, Sample
from daq.units import Kind, find_unit
from drivers.readings import Problem, Reading, Side

_QUALITIES = {
    Problem.OUT_OF_RANGE: Quality.OUT_OF_RANGE,
    Problem.BAD_SIGNAL: Quality.FAULT,
    Problem.SENSOR_FAULT: Quality.FAULT,
    Problem.UNKNOWN_UNIT: Quality.FAULT,
    Problem.UNIT_CHANGED: Quality.FAULT,
    Problem.NO_UNIT: Quality.FAULT,
}
# The run keeps the side of an over-range as the sign of an infinite raw reading.
_RAW_BEYOND: Mapping[Side | None, float] = {Side.ABOVE: math.inf, Side.BELOW: -math.inf}


@dataclass
class _State:
    channel: Channel
    heard: float
    written: float = -math.inf
    problem: Problem | None = None


class Feed:
    """An event marks each change of a channel's state, not each bad sample."""

    def __init__(
        self, instrument: BenchInstrument, channels: Sequence[Channel], now: float
    ) -> None:
        self.instrument = instrument
        self.wanted = frozenset(channel.output for channel in channels)
        self._states = [_State(channel, heard=now) for channel in channels]
        self._connection: Mapping[str, Any] | None = None

    def connected(self, identity: str, batch: Batch, **details: Any) -> None:
        data = {"instrument": self.instrument.name, "driver": self.instrument.driver}
        data |= {"identity": identity, **details}
        if data != self._connection:
            self._connection = data
            batch.events.append(Event(batch.time, EventKind.CONNECTED, data))

    def deliver(self, readings: Mapping[str, Reading], batch: Batch) -> None:
        for state in self._states:
            if reading := readings.get(state.channel.output):
                state.heard = batch.time
                self._write(state, self._in_raw_unit(reading, state.channel), batch)
            elif self._is_stale(state, batch.time):
                self._write(state, Reading.invalid(Problem.SILENCE), batch, Quality.STALE)

    def deliver_stale(self, frames: Sequence[Mapping[str, Reading]], batch: Batch) -> None:
        """Store readings that waited in a buffer through a sleep, as samples with no value."""
        old = Reading.invalid(Problem.COMPUTER_SLEPT)
        for state in self._states:
            for readings in frames:
                if state.channel.output in readings:
                    self._write(state, old, batch, Quality.STALE)

    def failed(self, problem: Problem, detail: str, batch: Batch) -> None:
        for state in self._states:
            self._write(state, Reading.invalid(problem, detail), batch)

    def _is_stale(self, state: _State, now: float) -> bool:
        overdue = now - state.heard > self.instrument.stale_after
        return overdue and now - state.written >= self.instrument.interval

    def _in_raw_unit(self, reading: Reading, channel: Channel) -> Reading:
        if reading.problem:
            return reading
        if not math.isfinite(reading.value):
            return Reading.invalid(Problem.NO_DATA)
        symbol, raw_unit = reading.unit or self.instrument.outputs[channel.output], channel.raw_unit
        if symbol is None:
            known = channel.states_unit or channel.kind is Kind.FRACTION
            return reading if known else Reading.invalid(Problem.NO_UNIT)
        try:
            unit = find_unit(symbol, raw_unit.kind)
        except InputError:
            return Reading.invalid(Problem.UNKNOWN_UNIT, symbol)
        if unit == raw_unit:
            return reading
        return Reading(raw_unit.from_internal(unit.to_internal(reading.value)))

    def _write(
        self, state: _State, reading: Reading, batch: Batch, invalid: Quality = Quality.MISSING
    ) -> None:
        channel, problem, detail = state.channel, reading.problem, reading.detail
        if problem:
            quality = _QUALITIES.get(problem, invalid)
            raw = _RAW_BEYOND.get(reading.side, math.nan)
            sample = Sample(channel.name, batch.time, math.nan, raw, quality)
        else:
            sample = channel.sample(batch.time, reading.value)
            if sample.quality != Quality.GOOD:
                broken = sample.quality == Quality.FAULT
                problem = Problem.SENSOR_FAULT if broken else Problem.OUT_OF_RANGE
                detail = f"{reading.value:g} {channel.raw_unit.symbol}"
        batch.samples.append(sample)
        state.written = batch.time
        if problem != state.problem:
            state.problem = problem
            data = {"instrument": self.instrument.name, "channel": channel.name}
            if problem:
                data |= {"problem": str(problem), "detail": detail}
            kind = EventKind.FAULT if problem else EventKind.RESTORED
            batch.events.append(Event(batch.time, kind, data))
