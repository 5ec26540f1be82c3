"""All that people read of a study: sections, tables, charts and figures."""
