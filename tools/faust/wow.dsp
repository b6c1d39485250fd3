// The speed error of one part that turns out of true: depth cos(2 pi rate t + phase).
declare description "A prototype of the wow node";
declare tapegraph_output "control";

turns_a_second = hslider("rate [unit:Hz] [tooltip:Turns a second]", 0.6, 0, 200, 0.01);
depth = hslider("depth [unit:%] [tooltip:The peak speed error]", 0.05, 0, 100, 0.01) / 100;
phase = hslider("phase [unit:deg] [tooltip:Of the cosine, at the first frame]", 0, -360, 360, 1) / 360;

rate = fconstant(int fSamplingFreq, <math.h>);
fraction(x) = x - floor(x);
turns = (+(turns_a_second / rate) : fraction) ~ _ : mem;

process = depth * cos(2 * 3.141592653589793 * (turns + phase));
