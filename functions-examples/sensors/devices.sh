#!/bin/sh
# Plays three freezers that report every second. One is well, one has its door open, and one keeps losing power.
set -eu

# report DEVICE DEGREES: sends a reading that is within a degree of that.
report() {
  mosquitto_pub -h 127.0.0.1 -p 1883 -q 1 -t "freezers/$1" -m "{\"celsius\": $2.$((second * 7 % 10))}"
}

second=0
while true; do
  report dairy -19
  report fish -9
  if [ $((second % 20)) -lt 2 ]; then report gelato -22; fi
  second=$((second + 1))
  sleep 1
done
