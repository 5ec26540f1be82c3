from string import Formatter

import pytest

from analysis.flags import Flag, Missing
from daq.results import PointFlag
from daq.results.wording import describe_flag, describe_missing
from daq.stream import Event, EventKind
from daq.stream.wording import describe_event, describe_problem
from drivers.readings import Problem
from tools.translations import forms, source_messages, stored_translations

MESSAGES = {area: forms(messages) for area, messages in source_messages().items()}


def fields(text):
    return sorted((name, spec) for _text, name, spec, _ in Formatter().parse(text) if name)


@pytest.mark.parametrize("area", MESSAGES)
def test_every_message_is_translated_with_its_fields(area):
    translations = stored_translations(area)
    assert [message for message in MESSAGES[area] if message not in translations] == []
    assert [message for message in translations if message not in MESSAGES[area]] == []
    for message, translation in translations.items():
        assert fields(translation) == fields(message), message


def test_a_message_has_one_translation():
    seen = {}
    for area in MESSAGES:
        for message, translation in stored_translations(area).items():
            assert seen.setdefault(message, translation) == translation, area


def test_every_code_has_words():
    for flag in (*Flag, *PointFlag):
        assert ": " in describe_flag(flag)
    for reason in Missing:
        assert " " in describe_missing(reason)
    for problem in Problem:
        assert describe_problem(problem) != problem
    for kind in set(EventKind) - {
        EventKind.ALARM,
        EventKind.DRIVE,
        EventKind.PAUSED,
        EventKind.CONTINUED,
    }:
        assert describe_event(Event(0, kind)) != kind
