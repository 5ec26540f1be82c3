"""The lab's history: its tests, its saved benches and a pump's trend."""
