"""Benches and plans edited key by key, as the window's forms need them."""

from daq.forms.document import Document as Document
from daq.forms.drafts import (
    Draft as Draft,
    new_drafts as new_drafts,
    open_drafts as open_drafts,
    open_plan as open_plan,
    recorded_draft as recorded_draft,
)
from daq.forms.fields import (
    Entry as Entry,
    Field as Field,
    bench_fields as bench_fields,
    plan_fields as plan_fields,
)
