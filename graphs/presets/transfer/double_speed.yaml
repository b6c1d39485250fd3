# An octave up and half as long.
record_speed: 7.5 ips
replay_speed: 15 ips
