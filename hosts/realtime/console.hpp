// Typed commands for a session.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "engine/text/result.hpp"

namespace tapegraph::realtime {

struct LiveCommand {
  enum class Kind : std::uint8_t { nothing, set, unset, bypass, next, status, quit };

  Kind kind = Kind::nothing;
  std::string name{};  // for `set` and `unset`
  std::string value{};
  std::optional<bool> on{};  // for `bypass`; without it, the other way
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
