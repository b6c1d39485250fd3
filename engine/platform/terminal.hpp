// The standard streams, and the terminal behind them.
#pragma once

#include <cstdio>
#include <optional>
#include <string>

namespace tapegraph::platform {

/// In columns; `usual` if the terminal does not say. 0 if the stream goes to no terminal.
std::size_t terminal_width(std::FILE* stream, std::size_t usual = 80);
/// Whether a shell has put this process in the background.
bool is_in_background();
/// What has arrived on standard input, without waiting. Nothing once the input has ended.
std::optional<std::string> read_available_input();

/// While this lives, standard error goes nowhere. ALSA and JACK print a hundred lines about every
/// device that they probe, and the MP3 decoder prints its own view of a bad file.
class MutedErrors {
 public:
  /// A program sets this. In a library nothing is muted, as the stream is its host's.
  static inline bool allowed = false;

  /// With `hold`, other threads wait to print, so that their messages are not lost.
  explicit MutedErrors(bool hold = false);
  MutedErrors(const MutedErrors&) = delete;
  MutedErrors& operator=(const MutedErrors&) = delete;
  ~MutedErrors();

 private:
  bool holds_;
  int saved_ = -1;
};

}  // namespace tapegraph::platform
