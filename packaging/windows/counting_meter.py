"""A simulated flow meter on a pseudo-terminal, for try.sh: `counting_meter.py LINK`.

It reads 1, 2, 3 m3/h and so on, ten times a second, so that a lost reading shows as a gap.
"""

import os
import sys
import time
import tty
from itertools import count
from pathlib import Path

if __name__ == "__main__":
    meter, port = os.openpty()
    tty.setraw(port)
    Path(sys.argv[1]).symlink_to(os.ttyname(port))
    for flow in count(1):
        os.write(meter, f"Q={flow} m3/h\r\n".encode())
        time.sleep(0.1)
