// What speeds are multiples of.
#pragma once

namespace tapegraph::tools::bench {

/// The processor seconds that one second of stereo at 16 x 48 kHz costs when the DAFx-19 paper's
/// hysteresis is solved the plain way: RK4, in double, one channel and one sample at a time, with
/// the library's tanh. The best of three runs.
double baseline_cost();

}  // namespace tapegraph::tools::bench
