// The offline host: a file or memory through a machine, in memory that does not grow with the
// length.
#pragma once

#include "hosts/offline/render_job.hpp"
#include "hosts/rate_converter.hpp"

namespace tapegraph {

struct RenderResult {
  enum class Status : std::uint8_t {
    done,
    bad_graph,
    warned,    // and the job is strict
    bad_file,  // it could not be used, or a strict job was warned about it
  };

  /// Of a render that threw this.
  static Status status_of(const std::exception& failure) {
    return dynamic_cast<const UsageError*>(&failure) != nullptr ? Status::bad_graph
                                                                : Status::bad_file;
  }

  Status status = Status::done;
  std::vector<Diagnostic> diagnostics;  // the compiler's, then the render's warnings
  Target target;                        // from the input
  AudioFormat format;                   // of the first output
  std::uint64_t seed = 0;
  std::uint64_t track = 0;
  std::size_t latency = 0;  // the frames that were taken out
  double peak = 0;          // before clamping
  std::uint64_t clipped = 0;
  std::vector<Incident> incidents;
  std::vector<Meter> meters;
  std::optional<Setting> drive;  // that was chosen for the job's `vu`
};

/// Throws `FileError`, `UsageError`, `GraphError` and `Cancelled`, and then leaves no file.
RenderResult render(const RenderJob& job);
/// With a plan that is compiled already, in place of the job's patch. It goes on from where it is.
RenderResult render(Plan& plan, const RenderJob& job);

/// A plain render in memory: the result has no latency, and the length of the input or its replay.
Audio run(Plan& plan, const Audio& input, std::size_t block = Stream::chunk,
          Probe* probe = nullptr);
/// The same, but returns the output of one node, at its own rate.
Audio tap(Plan& plan, const Audio& input, const std::string& node);

/// "'reels': the tape reached the end of its 'range' (12 times, from about 3.4 s)".
std::string describe(const Incident& incident);

}  // namespace tapegraph
