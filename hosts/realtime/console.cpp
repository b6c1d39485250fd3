#include "hosts/realtime/console.hpp"

#include <algorithm>
#include <array>
#include <chrono>
#include <thread>

#include "engine/platform/terminal.hpp"
#include "engine/text/literal.hpp"
#include "engine/text/words.hpp"

namespace tapegraph::realtime {
namespace {

constexpr std::size_t most_pending = 1 << 16;  // bytes

std::string_view take_word(std::string_view& text, std::string_view ends) {
  const std::string_view word = text.substr(0, text.find_first_of(ends));
  text = trim(text.substr(word.size()));
  return word;
}

}  // namespace

Result<LiveCommand> parse_command(std::string_view line) {
  constexpr std::array<std::string_view, 6> names{"set",  "unset",  "bypass",
                                                  "next", "status", "quit"};
  if (line.starts_with("\xEF\xBB\xBF")) line.remove_prefix(3);
  line = trim(line);
  if (line.empty() || line.starts_with('#')) return LiveCommand{};
  const std::string word = lower(take_word(line, " \t"));
  const auto* const found = std::find(names.begin(), names.end(), word);
  if (found == names.end())
    return Failure{"there is no command " + quote(word) + suggest(word, names)};

  LiveCommand command{static_cast<LiveCommand::Kind>(found - names.begin() + 1)};
  if (command.kind == LiveCommand::Kind::set) {
    const bool joined = line.find('=') < line.find_first_of(" \t");  // as on the command line
    command.setting.name = take_word(line, " \t=");
    command.setting.value = trim(line.substr(joined ? 1 : 0));
    if (command.setting.name.empty() || command.setting.value.empty())
      return Failure{"write 'set NAME VALUE'"};
  } else if (command.kind == LiveCommand::Kind::unset) {
    command.setting.name = take_word(line, " \t");
    if (command.setting.name.empty() || !line.empty()) return Failure{"write 'unset NAME'"};
  } else if (!line.empty()) {
    command.on = parse_switch(line);
    if (command.kind != LiveCommand::Kind::bypass)
      return Failure{quote(word) + " takes nothing after it"};
    if (!command.on) return Failure{"write 'bypass', 'bypass on' or 'bypass off'"};
  }
  return command;
}

void LineReader::wait(int milliseconds) {
  const auto end = std::chrono::steady_clock::now() + std::chrono::milliseconds(milliseconds);
  while (!ended_ && pending_.size() < most_pending) {
    const std::optional<std::string> bytes = platform::read_available_input();
    if (bytes == "") break;
    ended_ = !bytes;
    pending_ += bytes.value_or("\n");
  }
  std::this_thread::sleep_until(end);
}

std::optional<std::string> LineReader::next_line() {
  const std::size_t end = pending_.find('\n');
  if (end == std::string::npos && pending_.size() < most_pending) return std::nullopt;
  std::string line = pending_.substr(0, end);
  pending_.erase(0, line.size() + 1);
  return line;
}

}  // namespace tapegraph::realtime
