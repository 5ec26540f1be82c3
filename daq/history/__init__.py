"""The lab's history: its saved benches and its earlier tests. Their files are the only truth."""
