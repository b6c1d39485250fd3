// A peak filter: the bilinear transform of (s^2 + s A/q + 1) / (s^2 + s/(A q) + 1), A^2 the gain.
declare description "A prototype of the head_bump node";

frequency = hslider("frequency [unit:Hz] [tooltip:The centre of the bump]", 60, 10, 2000, 1);
gain = hslider("gain [unit:dB] [tooltip:Its height]", 2, -24, 24, 0.1);
q = hslider("q [tooltip:Its sharpness]", 1.5, 0.1, 20, 0.1);

rate = fconstant(int fSamplingFreq, <math.h>);
w = 2 * 3.141592653589793 * frequency / rate;
height = pow(10, gain / 40);
width = sin(w) / (2 * q);

zeros(x) = (1 + width * height) * x - 2 * cos(w) * x' + (1 - width * height) * x'';
poles(y, x) = (x + 2 * cos(w) * y - (1 - width / height) * y') / (1 + width / height);

process = zeros : poles ~ _;
