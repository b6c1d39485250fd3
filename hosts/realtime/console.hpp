// Typed commands for a session.
#pragma once

#include "engine/patch.hpp"

namespace tapegraph::realtime {

struct LiveCommand {
  enum class Kind : std::uint8_t { nothing, set, unset, bypass, next, status, quit };

  Kind kind = Kind::nothing;
  Setting setting{{}, {}, "set"};  // for `unset`, only its name
  std::optional<bool> on{};        // for `bypass`; without it, the other way
};

Result<LiveCommand> parse_command(std::string_view line);

/// Lines from standard input, without ever waiting longer than asked.
class LineReader {
 public:
  /// Takes in what arrives during that time. After the input has ended, it only sleeps.
  void wait(int milliseconds);
  std::optional<std::string> next_line();

 private:
  bool ended_ = false;
  std::string pending_;
};

}  // namespace tapegraph::realtime
