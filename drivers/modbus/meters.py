"""The instruments that need nothing but their profile."""

from drivers.modbus.driver import ModbusInstrument


class Tuf2000(ModbusInstrument, profile="tuf2000"):
    """TUF-2000M clamp-on ultrasonic flow meter."""


class Ifc050(ModbusInstrument, profile="ifc050"):
    """KROHNE IFC 050 magnetic flow converter."""


class Ifc300(ModbusInstrument, profile="ifc300"):
    """KROHNE IFC 300 magnetic flow converter."""


class Keller30(ModbusInstrument, profile="keller30"):
    """Keller Series 30 pressure transmitter."""


class Sdm630(ModbusInstrument, profile="sdm630"):
    """Eastron SDM630 energy meter."""


class Pm5100(ModbusInstrument, profile="pm5100"):
    """Schneider PM5100 and PM5300 power meters."""


class Waveshare8ch(ModbusInstrument, profile="waveshare8ch"):
    """Waveshare Modbus RTU Analog Input 8CH."""
