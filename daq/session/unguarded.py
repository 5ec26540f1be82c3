"""List the faults that no alarm covers, for the operator to read before arming the drive."""

from daq.bench import Bench
from daq.i18n import _
from daq.units import quantity_names


def unguarded_channels(bench: Bench) -> list[str]:
    """The live channels whose loss stops nothing."""
    drive = bench.sections.drive
    return [
        channel.name
        for channel in bench.live_channels
        if not channel.guard
        # A drive that stops answering is stopped, and a lost flow counts as shut-off.
        and not (drive and channel.instrument == drive.instrument)
        and not (channel.name == "flow" and bench.sections.limits.shutoff_time)
    ]


def describe_unguarded(bench: Bench) -> list[str]:
    """One sentence for each kind of gap; none if the bench has no gap."""
    sentences = []
    if lost := unguarded_channels(bench):
        words = _("Not guarded: the motor keeps running if these readings are lost: {names}.")
        sentences.append(words.format(names=quantity_names(lost)))
    unlimited = [
        channel.name
        for channel in (*bench.live_channels, *bench.typed_channels)
        if (channel.low, channel.high) == (None, None) and channel.name != "frequency"
    ]
    if unlimited:
        words = _("No limit is set on: {names}.")
        sentences.append(words.format(names=quantity_names(unlimited)))
    if bench.sections.limits.shutoff_time is None:
        sentences.append(_("Nothing limits the time that the pump runs against a closed valve."))
    return sentences
