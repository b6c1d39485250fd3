# A head with sharp edges whose largest bump is at 45 Hz at 15 ips, where
# "Analogue Tape Simulation in MATLAB" (University of Sydney, 2020) found that of a J37 model.
replay.length: 6 mm
replay.rounding: 0 %
record.lowest: 5 Hz
