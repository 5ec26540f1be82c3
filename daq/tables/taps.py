"""The bores at the taps and the heights of the gauges, which a head from two pressures needs."""

from collections.abc import Collection, Mapping
from dataclasses import replace

import numpy as np

from daq.errors import Notice, Remedy
from daq.i18n import _
from daq.tables.channels import lift
from daq.tables.choices import leave_unread
from daq.tables.column_units import NOMINAL_DENSITY, NOMINAL_GRAVITY
from daq.tables.columns import Column, Matcher, plain_column
from daq.tables.constants import constant_column
from daq.tables.statements import Stated, stated_around
from daq.tables.vocabulary import (
    BORES,
    DISCHARGE,
    FLOW_METER,
    GAUGE_HEIGHTS,
    OTHER_LENGTH,
    SUCTION,
    Words,
    role_name,
    words_of,
)
from daq.units import Kind, find_unit
from daq.units.numbers import write_number

_MOST_LISTED = 6
_SAME_BORE = 0.02
_HIGHEST_ELEVATION = 1.0
_SAME_HEAD = 0.01


def take_bores(matcher: Matcher, columns: dict[str, Column]) -> dict[str, float]:
    """Take the bores out of the columns, in m: they belong to the bench and not to a row."""
    found = {
        role: _one_value(matcher, role, columns) or _from_velocity(matcher, role, side, columns)
        for role, side in zip(BORES, (SUCTION, DISCHARGE), strict=True)
    }
    return {role: value for role, value in found.items() if value}


def _from_velocity(
    matcher: Matcher, role: str, side: Words, columns: Mapping[str, Column]
) -> float | None:
    """The bore at which the flow has the velocity that the table gives for this side."""
    flow, table = columns.get("flow"), matcher.table
    if not flow or flow.unit.kind is not Kind.FLOW or "head" in columns or matcher.is_chosen(role):
        return None
    for heading in matcher.free():
        if heading.meaning.unit_of(Kind.VELOCITY) and heading.meaning.words & side:
            with table.trying():
                velocity = plain_column(table, heading).internal
                fast = (velocity > 0.3 * np.nan_to_num(velocity).max()) & (flow.internal > 0)
                bores = np.sqrt(4 / np.pi * flow.internal[fast] / velocity[fast])
                if bores.size > 1 and np.ptp(bores) < _SAME_BORE * bores.max():
                    bore, place = round(1000 * float(np.median(bores)), 1), table.place(heading)
                    stated = Stated(role, bore, find_unit("mm"), origin="velocity", place=place)
                    constant_column(matcher, stated)
                    return stated.value
    return None


def take_whole_head(matcher: Matcher, columns: dict[str, Column]) -> None:
    """With no bores, the file's head is the better one if it is ours plus its velocity head."""
    table, heads, rise = matcher.table, matcher.candidates("head"), lift(columns)
    if "head" in columns or len(heads) != 1 or rise is None:
        return
    head = matcher.tried("head", heads[0])
    for heading in matcher.free()[:200]:
        if {"velocity", "head"} <= heading.meaning.words or "cinetica" in heading.meaning.words:
            term = matcher.tried("head", heading)
            height = head - term - rise / (NOMINAL_DENSITY * NOMINAL_GRAVITY)
            is_level = np.ptp(height) < _SAME_HEAD * head.max() < np.ptp(term)
            if is_level and abs(height[0]) < _HIGHEST_ELEVATION:
                columns["head"] = matcher.take("head", heads[0])
                message = _("{column} is read as the head, as it includes the velocity head")
                text = message.format(column=table.describe(heads[0]))
                table.warn("own_head_used", text, leave_unread("head"), at=heads[0])
                return


def settle_height(matcher: Matcher, columns: dict[str, Column], *, flooded: bool) -> None:
    """The gauge height is one gauge's above the other's, or above the water if there is one."""
    has_gauge = "suction_pressure" in columns and not flooded
    headings = matcher.used.get("gauge_height", ())
    is_level = any(words_of(each.text) & {"nivel", "level"} for each in headings)
    if is_level and has_gauge and not matcher.is_chosen("gauge_height"):
        del matcher.used["gauge_height"]  # a well's level counts only with no suction gauge
        columns.pop("gauge_height", None)
    if "gauge_height" not in columns and not matcher.is_chosen("gauge_height"):
        _take_elevation_head(matcher, columns)
    lower, upper = (_one_value(matcher, role, columns) for role in GAUGE_HEIGHTS)
    if "gauge_height" in columns or matcher.is_chosen("gauge_height") or lower is upper is None:
        return
    if upper is None or (lower is None and has_gauge):
        lacking = GAUGE_HEIGHTS[upper is None]
        message = _("“{role}” is not stated, and is taken as zero").format(role=role_name(lacking))
        matcher.table.warn("one_gauge_height", message, Remedy("set", f"{lacking}=VALUE"))
    height = (upper or 0) - (lower or 0)
    stated = Stated("gauge_height", height, find_unit("m"), origin="heights")
    columns["gauge_height"] = constant_column(matcher, stated)


def _take_elevation_head(matcher: Matcher, columns: dict[str, Column]) -> None:
    """A teaching rig lists the terms of its head. A larger elevation would be the system's."""
    for heading in matcher.free() if "head" not in columns and matcher.candidates("head") else ():
        if {"elevation", "head"} <= heading.meaning.words:
            heights = matcher.tried("gauge_height", heading)
            if np.ptp(heights) == 0 and abs(heights[0]) < _HIGHEST_ELEVATION:
                columns["gauge_height"] = matcher.take("gauge_height", heading)


def ask_about_lengths(matcher: Matcher, known: Collection[str]) -> None:
    """List the lengths on the sheet that were not used, while a bore or the height is lacking."""
    table = matcher.table
    settled = {*known, *table.options.constants, *table.options.columns}
    if "gauge_height" in settled:
        settled |= set(GAUGE_HEIGHTS)
    # Where there is a flow meter, D1 and D2 are more likely its own.
    texts = (*table.block.titles, *(heading.text for heading in table.headings))
    has_meter = any(words_of(text) & FLOW_METER for text in texts)
    others = []
    for each in stated_around(table):
        is_numbered = each.role in BORES and words_of(each.label) & {"1", "2"}
        if each.role == OTHER_LENGTH or (each.is_unsure and is_numbered and has_meter):
            others.append(f"{each.label} = {each.text}, {each.place}")
        elif each.is_unsure and each.role not in (*settled, "lever_arm"):
            message = _("{place}: “{label}”, {value}, is not used; it may be “{role}”")
            text = message.format(
                place=each.place, label=each.label, value=each.text, role=role_name(each.role)
            )
            shown = replace(each, unit=find_unit("mm")) if each.role in BORES else each
            value = write_number(round(shown.unit.from_internal(each.value), 6))
            remedy = Remedy("set", f"{each.role}={value} {shown.unit.symbol}")
            matcher.ask(Notice(text, code="unsure_length", remedies=[remedy]))
    lacking = [role for role in ("gauge_height", *BORES) if role not in settled]
    if others and lacking:
        message = _("these lengths are not used, and the head may need one: {lengths}")
        remedies = [Remedy("set", f"{role}=VALUE") for role in lacking]
        text = message.format(lengths="; ".join(others[:_MOST_LISTED]))
        table.warn("unused_lengths", text, *remedies)


def _one_value(matcher: Matcher, role: str, columns: dict[str, Column]) -> float | None:
    if role not in columns:
        return None
    values = columns.pop(role).internal
    values = np.unique(values[np.isfinite(values)])
    if values.size > 1:
        message = _("“{role}” changes from row to row, and is not used; read each part by itself")
        matcher.table.warn("changing_length", message.format(role=role_name(role)), Remedy("rows"))
        matcher.used.pop(role, None)
        matcher.constants = [each for each in matcher.constants if each.role != role]
    return float(values[0]) if values.size == 1 else None
