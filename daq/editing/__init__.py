"""Benches and plans edited key by key, as the window's forms need them."""

from daq.editing.document import Document
from daq.editing.drafts import Draft, new_drafts, open_drafts, open_plan, recorded_draft
from daq.editing.fields import Entry, Field, bench_fields, plan_fields

__all__ = [
    "Document",
    "Draft",
    "Entry",
    "Field",
    "bench_fields",
    "new_drafts",
    "open_drafts",
    "open_plan",
    "plan_fields",
    "recorded_draft",
]
