# A power analyser for pyvisa-sim. Its reading is the example in Yokogawa's WT1600 manual.
spec: "1.1"
devices:
  analyser:
    eom:
      GPIB INSTR: {q: "\n", r: "\n"}
      USB INSTR: {q: "\n", r: "\n"}
      TCPIP INSTR: {q: "\n", r: "\n"}
    error: ERROR
    dialogues:
      - {q: "*IDN?", r: "YOKOGAWA,WT333E,SIMULATED,0"}
      - {q: "*CLS"}
      - {q: ":COMM:HEAD OFF"}
      - {q: ":NUM:FORM ASC"}
      - {q: ":STAT:FILT1 FALL"}
      - {q: ":NUM:NORM:NUM 3"}
      - {q: ":NUM:NORM:ITEM1 P,SIGMA"}
      - {q: ":NUM:NORM:ITEM2 U,SIGMA"}
      - {q: ":NUM:NORM:ITEM3 I,2"}
      - {q: ":STAT:ERR?", r: '0,"No error"'}
      - {q: ":STAT:EESR?", r: "1"}
      - {q: ":COMM:WAIT 1"}
      - {q: ":NUM:NORM:VAL?", r: "104.75E+00,105.02E+00,-0.38E+00"}
      - {q: ":INP:POV?", r: "0"}
      - {q: "MUTE?"}
resources:
  GPIB::1::INSTR: {device: analyser}
  USB::0x0B21::0x0025::SIMULATED::INSTR: {device: analyser}
  TCPIP::127.0.0.1::INSTR: {device: analyser}
