// The rows that show the audio thread's work to be bounded. Each is a ratio of two times in one
// run.
#pragma once

namespace tapegraph::tools::bench {

/// moving/MACHINE/RATE: the cost with a control automated, against that with it at rest.
void add_moving_controls();

/// reload/...: the worst callback during a reload, against a steady one.
void add_reloads();

}  // namespace tapegraph::tools::bench
