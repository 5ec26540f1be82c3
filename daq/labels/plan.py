"""Label and help of each key of a plan, by table."""

from daq.i18n import N_
from daq.labels.bench import Words

PLAN: Words = {
    "plan": {
        "name": (N_("Name of the plan"),),
        "zeroing": (N_("Zero the gauges first"), N_("With the pump stopped.")),
        "capture": (N_("A point is taken"),),
        "flow_tolerance": (N_("Flow tolerance"), N_("As a share of the largest flow.")),
        "sweeps": (N_("Sweeps"),),
    },
    "steadiness": {
        "window": (N_("Averaging time"), N_("Readings must be steady for this long.")),
        "drift": (N_("Largest drift"), N_("Leave empty for the usual limit.")),
        "scatter": (N_("Largest scatter"), N_("Leave empty for the usual limit.")),
    },
    "sweeps": {
        "label": (N_("Label"), N_("Names a condition, such as “new impeller”.")),
        "arrangement": (N_("Pumps"), N_("For a bench with two pumps.")),
        "frequencies": (N_("Frequencies"), N_("With semicolons between: 60; 50; 40.")),
        "speeds": (N_("Shaft speeds"), N_("With semicolons between: 3500; 3000; 2500.")),
        "flows": (N_("Flows"), N_("With semicolons between: open; 10; 7.5; 5; closed.")),
        "scale_flows": (
            N_("Scale the flows with speed"),
            N_("They are then those of the first frequency or speed."),
        ),
        "positions": (N_("Number of valve positions"), N_("You choose each one during the test.")),
        "npsh": (
            N_("NPSH steps"),
            N_("For a cavitation test: at each flow, the suction is throttled to each of these."),
        ),
        "repeats": (N_("Times to run the sweep"),),
    },
}
