// Two pressure transducers and a pulse flow meter, for pumpbench. For an Arduino Uno or Nano.
// NOT TRIED ON A BOARD. Compare each channel with a gauge and a bucket before you trust it.
//
//   A0  suction transducer, 0.5 to 4.5 V      Feed both from the board's 5 V pin, and put 100 kohm
//   A1  discharge transducer, 0.5 to 4.5 V    from each input to GND, so that a cut wire reads 0.
//   D2  flow meter, open collector or 5 V pulses
//
// Five times a second it sends the volts, the pulses so far, and an NMEA checksum:
//
//   $0.912,2.347,10234*3C

const int SUCTION_PIN = A0;
const int DISCHARGE_PIN = A1;
const int PULSE_PIN = 2;
const unsigned long PERIOD_MS = 200;  // whole cycles of both 50 and 60 Hz, so that hum averages out

// The transducers follow their supply, as the converter does, so its true voltage cancels.
const float VOLTS_PER_STEP = 5.0 / 1024;
const float LOWEST_VOLTS = 0.3;
const float HIGHEST_VOLTS = 4.7;

volatile uint32_t pulses = 0;

void countPulse() { pulses++; }

int readInput(int pin) {
  analogRead(pin);  // the first reading after a change of input keeps some of the other's charge
  return analogRead(pin);
}

// A transducer past its span, or with a cut wire, must not look like a pressure.
void writeVolts(float steps, char *text) {
  float volts = (steps + 0.5) * VOLTS_PER_STEP;
  if (volts < LOWEST_VOLTS) {
    strcpy(text, "nan");
  } else if (volts > HIGHEST_VOLTS) {
    strcpy(text, "+OL");
  } else {
    dtostrf(volts, 1, 3, text);
  }
}

void setup() {
  Serial.begin(115200);
  pinMode(PULSE_PIN, INPUT_PULLUP);
  attachInterrupt(digitalPinToInterrupt(PULSE_PIN), countPulse, FALLING);
}

void loop() {
  uint32_t suctionSum = 0, dischargeSum = 0, count = 0;
  unsigned long start = millis();
  while (millis() - start < PERIOD_MS) {
    suctionSum += readInput(SUCTION_PIN);
    dischargeSum += readInput(DISCHARGE_PIN);
    count++;
  }

  noInterrupts();  // the count is four bytes, and a pulse could change it halfway through
  unsigned long total = pulses;
  interrupts();

  char suction[8], discharge[8], body[32], line[40];
  writeVolts((float)suctionSum / count, suction);
  writeVolts((float)dischargeSum / count, discharge);
  snprintf(body, sizeof body, "%s,%s,%lu", suction, discharge, total);

  byte checksum = 0;
  for (char *letter = body; *letter; letter++) checksum ^= *letter;
  snprintf(line, sizeof line, "$%s*%02X", body, checksum);
  Serial.println(line);
}
