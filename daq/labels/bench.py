"""Label and help of each key that describes the rig, by table."""

from daq.i18n import N_

Words = dict[str, dict[str, tuple[str, ...]]]

_FITTINGS: dict[str, tuple[str, ...]] = {
    "fittings_length": (N_("Fittings, as a length"),),
    "fittings_diameters": (
        N_("Fittings, in diameters"),
        N_("The sum of their equivalent lengths, as L/D."),
    ),
    "fittings_k": (N_("Fittings, sum of K"),),
}

_EQUATIONS: dict[str, tuple[str, ...]] = {
    "head_polynomial": (
        N_("Head equation"),
        N_("A; B; C of H = A + BQ + CQ², for all the stages."),
    ),
    "efficiency_polynomial": (
        N_("Efficiency equation"),
        N_("A; B; C of η = A + BQ + CQ², as a fraction or in %."),
    ),
}

BENCH: Words = {
    "bench": {
        "name": (N_("Name of the bench"), N_("It appears in the list of runs and in reports."))
    },
    "report": {
        "laboratory": (N_("Laboratory"),),
        "logo": (N_("Laboratory's logo"), N_("A PNG or JPEG picture, for the top of page 1.")),
        "operator": (N_("Usual operator"),),
        "client": (N_("Client"),),
        "remarks": (N_("Remarks"),),
    },
    "site": {
        "altitude": (N_("Altitude"), N_("Gives the atmospheric pressure if you do not know it.")),
        "atmospheric_pressure": (
            N_("Atmospheric pressure"),
            N_("The local one, not the sea-level figure of weather reports."),
        ),
        "gravity": (N_("Gravity"),),
    },
    "water": {
        "temperature": (N_("Water temperature"), N_("Used when no channel measures it.")),
        "density": (N_("Density"),),
        "vapour_pressure": (N_("Vapour pressure"), N_("Absolute, if not water's. For NPSH.")),
    },
    "taps": {
        "suction_reference": (N_("What the suction gauge reads"),),
        "suction_bore": (N_("Suction bore, D1"), N_("Inside diameter at the tap.")),
        "discharge_bore": (N_("Discharge bore, D2"), N_("Inside diameter at the tap.")),
        "height_difference": (
            N_("Height difference, Δz"),
            N_("Discharge gauge above the suction gauge or tank level; negative if below."),
        ),
        "suction_height": (
            N_("Suction height, zs"),
            N_("Suction gauge or tank level above the impeller; negative if below. For NPSH."),
        ),
        "bore_tolerance": (N_("Tolerance of the bores"), N_("Counts in the uncertainty.")),
        "height_tolerance": (N_("Tolerance of the heights"), N_("Counts in the uncertainty.")),
        "loss_k": (
            N_("Pipe loss coefficient, K"),
            N_("Of the pipes between the gauges, or of a well's riser: f·L/D plus fittings."),
        ),
    },
    "pump": {
        "model": (N_("Make and model"),),
        "serial_number": (N_("Serial number"),),
        "impeller": (N_("Impeller diameter"),),
        "rated_speed": (N_("Rated speed"),),
        "rated_flow": (N_("Rated flow"),),
        "rated_head": (N_("Rated head"),),
        "stages": (N_("Stages"),),
    },
    "catalogue": {
        "points": (
            N_("Catalogue points"),
            N_("Copy the columns from a spreadsheet, with their headings and units."),
        ),
        "head_coefficients": (
            N_("Head coefficients"),
            N_("gH/(ω²D²) against Q/(ωD³), constant first, with semicolons between."),
        ),
        "efficiency_coefficients": (
            N_("Efficiency coefficients"),
            N_("Efficiency as a fraction against Q/(ωD³), constant first."),
        ),
        "speed": (N_("Catalogue speed"), N_("If not the rated speed.")),
        "impeller": (N_("Catalogue impeller"), N_("If not the one fitted.")),
        "min_flow": (N_("Valid from"),),
        "max_flow": (N_("Valid up to"),),
        **_EQUATIONS,
        "flow_unit": (N_("Unit of Q"), N_("In the equations, such as m³/h or L/s.")),
        "head_unit": (N_("Unit of H"),),
        "impellers": (N_("Impeller"),),
    },
    "impellers": {
        "diameter": (N_("Impeller diameter"),),
        **_EQUATIONS,
        "max_flow": (N_("Valid up to"),),
    },
    "motor": {
        "model": (N_("Make and model"),),
        "rated_power": (N_("Rated power"), N_("At the shaft, as on the plate.")),
        "rated_speed": (N_("Rated speed"), N_("At full load, such as 3540 rpm, not 3600.")),
        "rated_voltage": (N_("Rated voltage"), N_("Of the connection in use.")),
        "rated_current": (N_("Rated current"), N_("Of the connection in use.")),
        "rated_frequency": (
            N_("Rated frequency"),
            N_("Left blank, 50 or 60 Hz by the rated speed."),
        ),
        "poles": (N_("Poles"), N_("At 60 Hz: 2 near 3500 rpm, 4 near 1750 rpm.")),
        "phases": (N_("Supply"), N_("Left blank, it is told from the plate and the readings.")),
        "efficiency_class": (N_("Efficiency class"), N_("Used when no efficiencies are given.")),
        "efficiency": (N_("Motor efficiency"),),
        "loss_tolerance": (N_("Tolerance of its losses"), N_("Counts in the uncertainty.")),
        "load": (N_("At {load} % load"),),
    },
    "cable": {
        "length": (N_("Cable length"), N_("One way, from the meter or the drive to the motor.")),
        "cross_section": (N_("Cross-section"), N_("Of one conductor.")),
        "material": (N_("Conductor"),),
        "loss": (N_("Loss in the cable"), N_("In place of its length and cross-section.")),
    },
    "transmission": {
        "type": (N_("Coupling"),),
        "ratio": (
            N_("Speed ratio, motor to pump"),
            N_("The motor's speed over the pump's. Read speed and torque at the pump."),
        ),
        "efficiency": (N_("Transmission efficiency"), N_("Left blank, a typical one is assumed.")),
    },
    "drive": {
        "model": (N_("Make and model"),),
        "efficiency": (N_("Drive efficiency"), N_("Power is taken as measured at its input.")),
        "rated_power": (N_("Rated power"), N_("Of the drive, if not the motor's.")),
        "instrument": (N_("Connected as"), N_("Add the drive under Instruments first.")),
        "allow_control": (
            N_("Let pumpbench command the drive"),
            N_("It still has to be armed in each test. Keep an emergency stop within reach."),
        ),
        "min_frequency": (N_("Lowest frequency"),),
        "max_frequency": (N_("Highest frequency"),),
        "ramp_time": (N_("Ramp time"),),
        "direction": (
            N_("Direction of rotation"),
            N_("As the drive names it. Left blank, a drive set anticlockwise is not armed."),
        ),
    },
    "limits": {
        "shutoff_time": (
            N_("Longest time at shut-off"),
            N_("A closed valve heats the pump. Needs a connected flow meter."),
        ),
        "shutoff_flow": (N_("Shut-off is below"), N_("Needed if the pump has no rated flow.")),
        "guard_timeout": (
            N_("Longest silence of a guard"),
            N_("How long a guard channel may go without a reading."),
        ),
    },
    "guarantee": {
        "flow": (N_("Guaranteed flow"),),
        "head": (N_("Guaranteed head"),),
        "speed": (N_("At the speed"),),
        "density": (N_("For the density"),),
        "efficiency": (N_("Guaranteed efficiency"),),
        "power": (N_("Guaranteed power"),),
        "npsh3": (N_("Guaranteed NPSH3"),),
        "overall": (
            N_("Of pump and motor together"),
            N_("Efficiency and power are at the supply, not at the shaft."),
        ),
        "grade": (N_("ISO 9906 grade"), "1U, 1E, 1B, 2B, 2U, 3B"),
    },
    "system": {
        "static_head": (N_("Static head"), N_("The delivery level above the source level.")),
        "pipes": (N_("Pipe"),),
        "friction": (N_("Friction formula"),),
        "flow": (N_("Flow at a known point"), N_("With its head, in place of the pipes.")),
        "head": (N_("Head at that point"),),
        "pump_level": (
            N_("Booster: level of the pump"),
            N_("The levels and pressures take the place of the static head."),
        ),
        "critical_level": (
            N_("Level of the critical point"),
            N_("The place in the network where pressure first runs short."),
        ),
        "service_pressure": (N_("Service pressure"), N_("What the critical point must have.")),
        "suction_pressure": (N_("Suction pressure"), N_("What reaches the booster.")),
        "discharge_pressure": (
            N_("Discharge pressure"),
            N_("Read at the known flow. With the next, it gives K."),
        ),
        "critical_pressure": (N_("Pressure at the critical point"), N_("Read at the same time.")),
    },
    "pipes": {
        "length": (N_("Length"),),
        "bore": (N_("Inside diameter"),),
        "nominal_size": (
            N_("Nominal size"),
            N_("Such as 1 1/2 in or DN40, in place of the inside diameter."),
        ),
        "schedule": (N_("Wall schedule"), N_("Such as 40 or 80.")),
        "fittings": (
            N_("Fittings, by name"),
            N_("One on each line, such as “3 elbow 90”, “gate valve” or “foot valve”."),
        ),
        "roughness": (N_("Roughness"),),
        "hazen_williams": (N_("Hazen-Williams C"), N_("Used in place of the roughness.")),
        **_FITTINGS,
    },
    "suction_line": {
        "lift": (
            N_("Suction lift"),
            N_("The suction gauge above the water level; negative if below."),
        ),
        "length": (N_("Length"),),
        "bore": (N_("Inside diameter"), N_("If not that of the suction tap.")),
        **_FITTINGS,
    },
}
