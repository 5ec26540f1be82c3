"""The live picture of the rig."""

from gui.live.rig.picture import RigPicture as RigPicture
from gui.live.rig.readouts import Practice as Practice
