"""The main window, its Start page and its preferences. Nothing heavy is imported to show them."""
