# Its sound, with less of its hum and flutter.
wobble: 0.3
noise: 0.3
