#include <fmt/core.h>

#include "tools/cli/commands.hpp"
#include "tools/cli/json.hpp"
#include "tools/cli/progress.hpp"

namespace tapegraph::cli {

int render_command(const Context& context, RenderJob job) {
  ProgressBar bar;
  job.progress = [&](double done, std::optional<double> total) { bar.show(done, total, "s"); };
  const RenderResult result = render(job, context.registry);
  bar.erase();

  print_diagnostics(result.diagnostics);
  if (context.json) print_render_json(job, result);
  switch (result.status) {
    case RenderResult::Status::bad_graph:
      return exit_bad_usage;
    case RenderResult::Status::warned:
    case RenderResult::Status::warned_about_file:
      fmt::print(stderr, "tapegraph: nothing was written, because of --strict\n");
      return result.status == RenderResult::Status::warned ? exit_failed : exit_bad_file;
    case RenderResult::Status::done:
      break;
  }
  if (!context.json) {
    const AudioFormat& format = result.format;
    fmt::print("{}: {:.2f} s, {} Hz, {} {}, {}, peak {:.1f} dBFS\n", job.output,
               static_cast<double>(format.frames.value_or(0)) / format.rate, format.rate,
               format.channels, format.channels == 1 ? "channel" : "channels", format.describe(),
               to_db(result.peak));
  }
  return exit_done;
}

}  // namespace tapegraph::cli
