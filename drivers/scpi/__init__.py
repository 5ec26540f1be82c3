"""Instruments that speak SCPI, over VISA or any other port."""
