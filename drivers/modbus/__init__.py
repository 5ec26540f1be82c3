"""Modbus RTU, ASCII and TCP instruments, each described by a profile."""
