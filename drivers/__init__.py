"""Instruments: bytes in, readings out."""
