// What a render is asked to do, and the one table of options that the command, job lists and suites
// share.
#pragma once

#include "hosts/offline/side_inputs.hpp"
#include "hosts/offline/stream.hpp"
#include "hosts/offline/taps.hpp"

namespace tapegraph {

struct RenderJob {
  struct Piece {
    AudioSource input;
    AudioSink output;
  };

  Patch patch{};
  AudioSource input{};
  AudioSink output{};
  std::size_t block = Stream::chunk;
  double tail = 0;  // seconds
  SampleFormat format = SampleFormat::same;
  std::optional<double> normalize{};  // the peak wanted, in dBFS; with `match_loudness`, the most
  std::vector<SideFile> side_inputs{};
  std::vector<TapRequest> taps{};
  std::optional<bool> dither{};  // by default, if the output has fewer bits than the input
  bool strict = false;           // after a warning, write nothing
  bool automatic_tail = false;
  bool loop = false;
  bool match_loudness = false;
  bool true_peak = false;
  std::optional<double> rate{};  // of the output
  std::optional<double> quality{};
  std::optional<double> kilobits{};
  std::optional<double> vu{};  // the drive is chosen so that the loud passages read this
  std::size_t threads = 1;
  /// They follow `input` on the same tape, with no gap.
  std::vector<Piece> later_pieces{};
  /// The seconds rendered so far, and in all if that is known.
  std::function<void(double, std::optional<double>)> progress{};
  Probe* probe = nullptr;  // in place of taps

  [[nodiscard]] std::vector<Piece> pieces() const;
  /// What is wrong with this mix of options, for a plan of so many passes, or nothing.
  [[nodiscard]] std::string conflict(std::size_t passes = 1) const;
};

struct RenderOption {
  Param param;
  std::string_view value_name;  // for the help; empty for a switch
  void (*apply)(RenderJob&, double value);

  /// Returns what is wrong with the text, or nothing.
  std::string set(RenderJob& job, std::string_view text) const;
};

std::span<const RenderOption> render_options();

}  // namespace tapegraph
