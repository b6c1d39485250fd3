# A NAB tape on a deck that is set for IEC: more deep bass, and less treble.
player.replay.curve: iec
